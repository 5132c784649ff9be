"""The planner as a library: no web server and no database."""
