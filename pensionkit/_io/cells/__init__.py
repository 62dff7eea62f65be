"""From bytes to cells. Nothing here knows of a basis or a member."""
