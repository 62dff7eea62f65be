"""Users' files, imported on first use."""
