"""Routes for the trucks that collect the piles."""
