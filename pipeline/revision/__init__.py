"""Changes to a finished plan: edits by hand, re-plans and single days."""
