"""A zone cut to a size that can be solved, and what every stage knows of it."""
