"""What all vehicles share: where they can go, and their paths between jobs."""
