"""What builds the book. The formulas need none of it."""
