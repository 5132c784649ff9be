"""Where carts are emptied."""
