"""The order of the features and values that leaves the stages most to gain.

A stage can move seats only within cells, and every earlier feature makes the cells smaller. A cell
whose two parts have the variances s₁ and s₂ gives its stage about s₁ × s₂ ÷ (s₁ + s₂).
"""

from functools import cache
from itertools import pairwise

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded

_ENVELOPE = 0.4
"""Over √V, about what a stage's curve adds to log of the envelope's mass."""
_PASSES = 4
"""Of swaps between neighbouring features."""


def _stage_gain(variances: FloatArray, widths: IntArray) -> FloatArray:
    """About log of how many times as many tries a stage passes as rejection on its quota would."""
    gains: FloatArray = np.maximum(0.5 * np.log(2 * np.pi * variances / widths**2 + 0.6), 0.0)
    return gains


def choose_order(coded: Coded, chances: FloatArray) -> tuple[int, ...]:
    """All the values, feature by feature, given each person's chance under the tilt."""
    spreads = chances * (1 - chances)
    widths = coded.high - coded.low + 1
    totals = np.bincount(coded.codes.ravel(), np.repeat(spreads, coded.features), coded.values)
    # Small values go first, which leaves the rest of their feature in large cells.
    rising = np.argsort(totals, kind="stable")
    values = [rising[coded.feature_of[rising] == feature] for feature in range(coded.features)]
    ranks = np.zeros(coded.values, np.int64)
    for own in values:
        ranks[own] = np.arange(len(own))

    @cache
    def cells_of(features: frozenset[int]) -> IntArray:
        if not features:
            return np.zeros(coded.people, np.int64)
        last = max(features)
        keys = cells_of(features - {last}) * coded.values + coded.codes[:, last]
        return np.unique(keys, return_inverse=True)[1]

    @cache
    def gain(earlier: frozenset[int], feature: int) -> float:
        own = values[feature]
        cells = cells_of(earlier)
        keys = cells * len(own) + ranks[coded.codes[:, feature]]
        parts = np.bincount(keys, spreads, (cells.max() + 1) * len(own)).reshape(-1, len(own))
        tails = np.cumsum(parts[:, ::-1], axis=1)[:, ::-1]
        variances = (parts[:, :-1] * tails[:, 1:] / np.maximum(tails[:, :-1], 1e-300)).sum(axis=0)
        gains = _stage_gain(variances, widths[own[:-1]])
        if earlier:
            gains = np.maximum(gains - _ENVELOPE / np.sqrt(variances + 1e-9), 0.0)
        return float(gains.sum())

    def total_gain(features: list[int]) -> float:
        return sum(gain(frozenset(features[:place]), f) for place, f in enumerate(features))

    features = sorted(range(coded.features), key=lambda feature: -gain(frozenset(), feature))
    for _ in range(_PASSES):
        before = features
        for first, second in pairwise(range(coded.features)):
            swapped = [
                *features[:first],
                features[second],
                features[first],
                *features[second + 1 :],
            ]
            features = max(features, swapped, key=total_gain)
        if features == before:
            break
    return tuple(int(value) for feature in features for value in values[feature])
