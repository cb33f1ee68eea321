"""People's chances under `maxent` in a moment, with no panel drawn and no solver."""

from itertools import accumulate

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.form import canonical_form
from bylot.core.problem import Problem
from bylot.infeasible.reasons import plain_reasons
from bylot.planning.tries.tilt import Tilt, fit_tilt

_TOLERANCE = 0.25  # Seats by which a fit may miss a quota that some panel meets.
_TINY = 1e-12


def rough_chances(problem: Problem, feature: str) -> FloatArray | None:
    """Each person's chance, in the pool's order, or None if the quotas seem impossible.

    Notes
    -----
    This is the saddle-point approximation. Households are taken as independent, and are tilted
    until each value's mean count is where the valid panels have it: see `fit_tilt`, with s = 1.
    That is poor for a value with a seat or two, so the chances are then scaled to give each value
    of this `feature` its `_mean_seats`. It is a forecast with no interval, and
    `benchmarks/rough_chances.py` measures its error.
    """
    if plain_reasons(problem):
        return None
    form = canonical_form(problem)
    coded = form.coded
    tilt = fit_tilt(coded, np.zeros(coded.people), coded.households, np.ones(coded.values))
    low = np.append(coded.low, coded.size) - _TOLERANCE
    high = np.append(coded.high, coded.size) + _TOLERANCE
    if ((tilt.mean < low) | (tilt.mean > high)).any():
        return None
    column = form.feature_order.index(problem.features.index(feature))
    values = np.flatnonzero(coded.feature_of == column).tolist()
    factors = np.ones(coded.values)
    seats = _mean_seats([_count_law(coded, tilt, value) for value in values], coded.size)
    if np.isfinite(seats).all():
        factors[values] = seats / np.maximum(tilt.mean[values], _TINY)
    chances = np.empty(coded.people)
    chances[form.person_order] = np.minimum(tilt.chances * factors[coded.codes[:, column]], 1.0)
    return chances


def _count_law(coded: Coded, tilt: Tilt, value: int) -> FloatArray:
    """The weight of each count z within the value's quota, given the other features' tilts.

    It is the binomial with the tilted count's mean and variance, times exp(−θ z).
    """
    mean = max(tilt.mean[value], _TINY)
    chance = np.clip(1 - tilt.covariance[value, value] / mean, _TINY, 1 - _TINY)
    before = np.arange(coded.high[value])
    ratios = np.maximum(mean / chance - before, _TINY) / (before + 1) * chance / (1 - chance)
    logs = np.append(0.0, np.cumsum(np.log(ratios) - tilt.theta[value]))
    logs[: coded.low[value]] = -np.inf
    weights: FloatArray = np.exp(logs - logs.max())
    return weights


def _mean_seats(laws: list[FloatArray], size: int) -> FloatArray:
    """The means of independent counts with these weights, given that they sum to `size`."""

    def added(total: FloatArray, law: FloatArray) -> FloatArray:
        weights = np.convolve(total, law)[: size + 1]
        return weights / max(float(weights.max()), np.finfo(np.float64).tiny)

    nothing = np.append(1.0, np.zeros(size))
    before = list(accumulate(laws, added, initial=nothing))
    after = list(accumulate(reversed(laws), added, initial=nothing))[::-1]
    means = []
    for place, law in enumerate(laws):
        weights = law * added(before[place], after[place + 1])[::-1][: len(law)]
        total = weights.sum()
        means.append((weights * np.arange(len(law))).sum() / total if total > 0 else np.nan)
    return np.array(means)
