"""Sharing jobs among vehicles with shifts and loads."""
