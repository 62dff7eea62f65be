"""From cells to a basis."""
