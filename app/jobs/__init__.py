"""Long work, done outside the request by any number of workers that share only the database."""
