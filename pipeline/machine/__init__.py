"""Routes for sweeping machines."""
