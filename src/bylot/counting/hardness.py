"""Which features remove the most panels."""

import numpy as np

from bylot.core.canonical.coded import Coded
from bylot.planning.tries.normal_approximation import NormalApproximation
from bylot.planning.tries.tilt import fit_tilt


def features_by_hardness(coded: Coded) -> list[int]:
    """The features, each the one that seems to leave the fewest panels after those before it."""
    order: list[int] = []
    left = list(range(coded.features))
    while len(left) > 1:
        order.append(min(left, key=lambda feature: _log_count(coded.only([*order, feature]))))
        left.remove(order[-1])
    return order + left


def _log_count(coded: Coded) -> float:
    """The normal approximation of the logarithm of the number of panels."""
    tilt = fit_tilt(coded, np.zeros(coded.people), np.arange(coded.people))
    theta = tilt.theta[:-1]
    bell = NormalApproximation(coded, tilt)
    total = -np.log1p(-np.minimum(tilt.chances, 1 - 1e-15)).sum() - coded.size * tilt.theta[-1]
    total -= (theta * np.where(theta > 0, coded.low, coded.high)).sum()
    costs = [bell.enforce(int(value))[0] for value in np.flatnonzero(coded.counts())]
    return float(total - sum(costs) - 0.5 * np.log1p(2 * np.pi * bell.seats_variance))
