"""The service around the planner: command line, REST API, database and jobs."""
