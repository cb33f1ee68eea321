"""Read, check and write users' files."""
