"""Fit weights to target chances.

The most random law with the chances π gives a panel a probability in proportion to Π μ over its
members, where θ = log μ minimises the dual log Σ exp(Σ θ over a panel) − θ · π (the paper's section
4, Proposition 4.1). Nothing here is frozen: a plan stores the weights that come out.

`snap` and `face` narrow the problem, and `fit` is the entry to the rest. It takes `newton` steps,
with chances that are exact (`listed`) or estimated (`stochastic`, by `marginals` from `chains`).
Estimated ones start from a `normal_model`, end with `shrinkage` towards it, and stop when the
`error_tracker` is content. docs/explanation/fitting.md describes it.
"""
