"""Legal routes for trucks and the sweeping machine."""
