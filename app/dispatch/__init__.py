"""The foreman's changes to one date of a published plan: stored, re-planned and shown."""
