"""Messages on why no panel exists, and what to change."""
