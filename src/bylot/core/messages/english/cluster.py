"""Messages about clusters and their workers."""
