"""A published plan at work: its calendar, the crews' links and sheets, and what they report."""
