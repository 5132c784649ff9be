"""A city's own schedule: read from its file, placed on the map's kerbs, and costed."""
