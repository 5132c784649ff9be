"""Kerbs, blocks, and the graphs that sweepers walk and trucks drive."""
