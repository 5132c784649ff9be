"""GPS in the service: taking positions in, matching and erasing them, and what they show."""
