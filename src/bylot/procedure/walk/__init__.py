"""The Markov chain of procedure bylot-1."""
