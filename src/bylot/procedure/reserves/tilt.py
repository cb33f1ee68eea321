"""Weights that steer tries towards the aims (section "The tilt").

A weight is a product over the person's values, so two sets with the same counts weigh the same.
The law needs no more than that, however well or badly the weights are fitted.
"""

import math

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded

_ROUNDS = 32
_LARGEST_FACTOR = 4096.0
_PADDING = 0.125  # It keeps odds finite where nobody or everybody is wanted.
_LARGEST_BASE = 2.0**400  # Beyond any product of factors, times the number of people.
_HALVINGS = 24


def tilted_weights(
    candidates: Coded, aims: FloatArray, floors: IntArray, reach: float
) -> FloatArray:
    """Each candidate's weight, by proportional fitting of the expected counts to the aims.

    For the sake of its aim, a value's factor stays between 1 ÷ `reach` and `reach`. It goes higher
    only to bring the count up to its floor. So a short reach gives up aims that conflict.
    """
    people = candidates.counts()
    wanted = (aims + _PADDING) / (people - aims + _PADDING)
    needed = (floors + _PADDING) / (people - floors + _PADDING)
    factors = np.ones(candidates.values)
    base = _base(candidates, np.ones(candidates.people))
    weights = np.full(candidates.people, base)
    for _ in range(_ROUNDS):
        for feature, column in enumerate(candidates.codes.T):
            counts = np.bincount(column, _chances(candidates, weights), candidates.values)
            odds = (counts + _PADDING) / (people - counts + _PADDING)
            moved = np.clip(factors * (wanted / odds), 1 / reach, reach)
            moved = np.minimum(np.maximum(moved, factors * (needed / odds)), _LARGEST_FACTOR)
            weights = weights * (moved / factors)[column]
            factors = np.where(candidates.feature_of == feature, moved, factors)

    # Made afresh, since the proof counts the roundings in a weight.
    weights = np.ones(candidates.people)
    for column in candidates.codes.T:
        weights = weights * factors[column]
    return weights * _base(candidates, weights)


def _chances(candidates: Coded, weights: FloatArray) -> FloatArray:
    """Each candidate's chance, if each household took a place by itself."""
    homes = candidates.households
    return weights / (1.0 + np.bincount(homes, weights))[homes]


def _base(candidates: Coded, weights: FloatArray) -> float:
    """The multiple of the weights at which half a place too few is expected to be taken."""
    low = 1 / _LARGEST_BASE
    high = _LARGEST_BASE
    for _ in range(_HALVINGS):
        middle = math.sqrt(low * high)
        # `cumsum` adds in order, which `sum` does not.
        if np.cumsum(_chances(candidates, weights * middle))[-1] < candidates.size - 0.5:
            low = middle
        else:
            high = middle
    return high
