"""The Markov chain of procedure bylot-1, which makes many exact panels out of a few.

FROZEN. The panels that a problem, weights, a `WalkPlan`, the starts and a seed give may never
change. That fixes the order of all arithmetic and of all random choices. Names, comments and speed
may improve. Each constant is marked *frozen* if it decides a panel, and *speed only* if it cannot.
No constant of either kind bears on the law of a walk from exact starts.

The specification is docs/reference/procedure-walk.md. Read in its order:

==============  ============  ===========================================================
Module          Section       What it gives
==============  ============  ===========================================================
``plan``        The opening   What a plan fixes, and the key of the streams
``neighbours``  "Neighbours"  A symmetric graph of the swaps to propose
``chain``       "A step"      One Metropolis-Hastings chain, and why it is reversible
``walker``      "Chains"      Where chains start, and why each panel that is kept is exact
==============  ============  ===========================================================

The argument has three parts. The wanted law gives a valid panel a probability in proportion to Π μ
over its members.

1. A step is reversible for a weight W on sets of people, and W = Π μ on valid panels (``chain``).
2. So the chain, watched only on valid panels, is reversible for the wanted law (``walker``).
3. A chain that starts with that law therefore has it at every fixed visit (``walker``).

None of them needs the chain to mix. Mixing decides only how correlated the panels are. All of them
need every run to be seen to its end. The bound on rounding in `tries` covers the starts alone: the
walk adds a relative error of a few roundings a feature in each step (``chain``).
"""
