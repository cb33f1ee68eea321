"""The exact engine: tilt, count, split, reject. `docs/method.md` says why it is exact."""
