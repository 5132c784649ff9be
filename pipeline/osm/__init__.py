"""Reading OpenStreetMap files, and what their tags mean."""
