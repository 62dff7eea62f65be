"""Readers. Each format becomes a `Sheet` of cells, and one path makes that a basis."""
