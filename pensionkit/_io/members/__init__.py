"""From cells to a member list."""
