"""Sharing blocks among sweepers."""
