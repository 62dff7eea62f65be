"""What the formulas share, above a Basis: a member's states, and the recursion."""
