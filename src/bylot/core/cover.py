"""How well a panel's reserves cover it."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Cover:
    """The share of simulated withdrawals that the reserves alone make good, from `cover`.

    Attributes
    ----------
    estimate : float
        The share in which some of the reserves were found to fill every vacant seat, so that every
        quota is met again.
    low, high : float
        Its 95% interval. The upper end allows that the `undecided` were covered too.
    rate : float
        The probability with which each member withdrew, whatever the others did.
    simulations : int
        How many were made.
    undecided : int
        Those in which the search gave up. The estimate counts them as not covered.

    Examples
    --------
    >>> draw = bylot.prepare(problem).draw(seed="1", reserves=13)
    >>> found = bylot.cover(problem, draw)
    >>> found.rate, found.simulations, found.low < found.estimate < found.high
    (0.15, 1000, True)
    """

    estimate: float
    low: float
    high: float
    rate: float
    simulations: int
    undecided: int
