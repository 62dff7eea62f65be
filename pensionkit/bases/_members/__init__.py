"""Member lists, read with the basis reader's parts, but a whole column at a time."""
