"""Searches and models on plain numbers, which know nothing of streets."""
