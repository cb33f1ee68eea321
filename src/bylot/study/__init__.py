"""The metrics and experiments by which methods are compared."""
