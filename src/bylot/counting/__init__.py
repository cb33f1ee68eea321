"""Count the valid panels."""
