"""Fair chances: targets, column generation and fitted weights."""
