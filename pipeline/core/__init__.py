"""What every layer uses: errors, messages, units, arcs and progress."""
