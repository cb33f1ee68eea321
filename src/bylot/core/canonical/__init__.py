"""Canonical form, digests and random streams. Frozen, like `bylot.procedure`."""
