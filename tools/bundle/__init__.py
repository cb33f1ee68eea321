"""Build the archive that holds bylot with a Python of its own. See docs/how-to/release.md."""
