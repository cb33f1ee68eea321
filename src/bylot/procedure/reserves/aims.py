"""What a panel needs of its reserves (sections "Gains" and "Aims"). No seed is used here."""

import math
from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded

_UNITS = 2.0**30  # Gains are whole numbers of units, so that their sums and their ties are exact.
_LIKENESS = 1 / 16  # The worth of being like the panel, beside that of keeping its quotas.
_UNAVAILABLE = -(2**40)  # Below every gain.


@dataclass(frozen=True, slots=True, eq=False)
class Aims:
    """The best numbers of reserves for each feature, taken by itself."""

    low: IntArray
    high: IntArray
    """The two differ only where values tie for the last places."""
    middle: FloatArray
    """The numbers when those places are shared evenly."""


def gains_of(coded: Coded, seats: IntArray, count: int) -> IntArray:
    """Return what the reserve number j + 1 of each value v is worth, at `[v, j]`.

    Notes
    -----
    Suppose that as many members withdraw as there are reserves. A value then loses about m, its
    seats scaled by count ÷ size, and we take that loss to be Poisson. With s seats above its
    minimum and r reserves, it can keep that minimum if it loses at most r + s. Of those cases,
    Erlang's loss formula B(r + s, m) gives the share that need the last reserve. It is large for a
    value at its minimum, and falls slowly for a small group, whose losses are the least sure.

    A maximum is a minimum for all the other values together, and a reserve for this value is one
    fewer for them. So their gain is taken off. A small term with s = 0 keeps the reserves like the
    panel where no quota is at stake.
    """
    mean = seats * count / coded.size
    others_mean = (coded.size - seats) * count / coded.size
    own = _erlang_loss(mean, coded.size + count)
    others = _erlang_loss(others_mean, coded.size + count)
    numbers = np.arange(1, count + 1)
    for_minimum = np.take_along_axis(own, (seats - coded.low)[:, None] + numbers, axis=1)
    for_maximum = np.take_along_axis(others, (coded.high - seats)[:, None] + numbers[::-1], axis=1)
    gains = (for_minimum - for_maximum) + own[:, numbers] * _LIKENESS
    return np.floor(gains * _UNITS).astype(np.int64)


def _erlang_loss(mean: FloatArray, last: int) -> FloatArray:
    """P(X = j | X ≤ j) for Poisson laws with these means, and each j up to `last`."""
    loss = np.ones((len(mean), last + 1))
    for number in range(1, last + 1):
        lost = mean * loss[:, number - 1]
        loss[:, number] = lost / (number + lost)
    return loss


def aims_of(coded: Coded, gains: IntArray, available: IntArray) -> Aims:
    """Give each feature's places to its highest gains, with at most `available` for a value."""
    count = gains.shape[1]
    gains = np.where(np.arange(count) < available[:, None], gains, _UNAVAILABLE)
    features = range(coded.features)
    last = np.array([np.sort(gains[coded.feature_of == f], axis=None)[-count] for f in features])
    low = (gains > last[coded.feature_of, None]).sum(axis=1)
    tied = (gains == last[coded.feature_of, None]).sum(axis=1)
    share = (count - np.bincount(coded.feature_of, low)) / np.bincount(coded.feature_of, tied)
    return Aims(low, low + tied, low + tied * share[coded.feature_of])


def minima_of(coded: Coded, seats: IntArray, gains: IntArray) -> IntArray:
    """The fewest reserves that each value should have, whoever is left in the pool.

    That is its aim less the aim's square root, which is about what chance takes off. A value that
    one withdrawal would break keeps at least one.
    """
    count = gains.shape[1]
    aims = aims_of(coded, gains, np.where(seats > 0, count, 0)).low
    minima = aims - np.array([math.isqrt(aim) for aim in aims.tolist()])
    return np.where((seats == coded.low) & (aims == 1), 1, minima)
