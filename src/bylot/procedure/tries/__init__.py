"""The exact engine of procedure bylot-1."""
