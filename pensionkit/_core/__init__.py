"""What the formulas share: checks, one year of a member's life, and the recursion."""
