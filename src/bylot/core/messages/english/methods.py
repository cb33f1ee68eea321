"""Messages about methods, their options and their plans."""
