"""Messages about users' files."""
