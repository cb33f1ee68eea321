"""The selection methods, each behind the `Sampler` protocol."""
