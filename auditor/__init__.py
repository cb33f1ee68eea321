"""A second verifier of bylot's results. README.md says how to run it."""
