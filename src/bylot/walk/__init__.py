"""Many panels from a few: a Markov chain, its tuning and its diagnostics."""
