"""A city's own street centreline file, made into the same map as an OpenStreetMap file."""
