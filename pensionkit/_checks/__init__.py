"""What a Basis and the formulas accept. Nothing here knows of a Basis."""
