"""Users, passwords and tokens, as both the API and the command line manage them."""
