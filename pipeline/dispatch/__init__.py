"""The foreman's morning: short-staffed days and call-outs."""
