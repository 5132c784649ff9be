"""Step-by-step directions for sweepers, truck drivers and the machine."""
