"""Files a planner brings besides the map: zones and tables."""
