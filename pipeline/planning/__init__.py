"""The stages in order, from a town and a request to a checked plan."""
