"""A plan's figures and warnings, worked out from its contents."""
