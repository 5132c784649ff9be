"""The order in which a sweeper works through a beat."""
