"""From a method's name to its law, and one sampler for every law."""
