"""Find the fairest chances, by column generation.

`optimum` is the entry point. docs/explanation/fairness.md describes the search and what it proves.
"""
