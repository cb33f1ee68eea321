"""Fit the tilt that centres tries on the quotas. Any tilt gives the same law.

The fit is Newton's method in plain NumPy. It avoids BLAS, whose last digits depend on the number
of cores, and `scipy.optimize`, whose import takes longer than most draws.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded

SHARP = 0.03
"""The softness for a quota that is left to rejection: nearly the plain term −θ·e."""

_RIDGE = 1e-3  # Keeps θ finite when a quota needs a whole group.
_STIFFEST_RIDGE = 1.0
_LARGEST_THETA = 16.0  # These two keep t and the base within the limits on a plan.
_LARGEST_LOG_BASE = 100
_HARMLESS_CUT = 1.0
_BITS = 8  # Few enough that machines whose `exp` differs nearly always agree on the plan.
_WARM_UP_SOFTNESS = 0.3  # A cold start first solves this smoother problem.
_NEWTON_STEPS = 40
_TOLERANCE = 2e-3  # Of the squared Newton decrement.
_LONGEST_STEP = 3.0  # In any one θ.
_SHORTEST_STEP = 1e-6  # As a share of Newton's step.
_ARMIJO = 0.2  # The share of the predicted fall that a step must achieve.

LARGEST_LOG = 600.0
"""A logarithm is cut to this before `exp`, so that nothing overflows."""


@dataclass(frozen=True, slots=True)
class Tilt:
    """θ = log t, and the moments of the counts. Last come c = log base and the number of seats."""

    theta: FloatArray
    chances: FloatArray
    """Each person's probability of being in a tilted set of any size."""
    mean: FloatArray
    covariance: FloatArray
    objective: float
    """About the logarithm of a bound on the total weight of valid panels."""


def plan_tilt(theta: FloatArray) -> tuple[float, tuple[float, ...]]:
    """exp(c) and each exp(θ) as a plan holds them: short binary fractions, within its limits."""
    *factors, base = (round_to_bits(math.exp(entry), _BITS) for entry in _within_limits(theta))
    return base, tuple(factors)


def _within_limits(theta: FloatArray) -> FloatArray:
    return np.append(
        np.clip(theta[:-1], -_LARGEST_THETA, _LARGEST_THETA),
        np.clip(theta[-1], -_LARGEST_LOG_BASE, _LARGEST_LOG_BASE),
    )


def round_to_bits(number: float, bits: int) -> float:
    """The nearest number with this many significant bits."""
    mantissa, exponent = math.frexp(number)
    return math.ldexp(round(mantissa * 2**bits), exponent - bits)


def fit_tilt(
    coded: Coded,
    log_weights: FloatArray,
    units: IntArray,
    softness: FloatArray | None = None,
    start: Tilt | None = None,
    *,
    seats_only: bool = False,
) -> Tilt:
    """Find the tilt under which sets of people centre on the quotas.

    Parameters
    ----------
    log_weights : FloatArray
        log μ of each person.
    units : IntArray
        A set has at most one person of each.
    softness : FloatArray, optional
        s of each value. By default `SHARP`.
    start : Tilt, optional
        An earlier fit to start from.
    seats_only : bool
        Fit the base alone, and leave every t at 1.

    Notes
    -----
    With w = μ × exp(c + Σ θ over the person's values), this minimises the convex function

        Σ log(1 + Σ w) over units  +  Σ s × log Σ exp(−θ × z ÷ s) over values  −  c × k,

    with a small ridge penalty. The last inner sum is over the quota's counts z. As s falls, a
    value's term becomes −θ × e and its mean count goes to the quota's edge e, which suits
    rejection. At s = 1 the mean goes where valid panels have it, which suits a value that the
    table or a stage settles.
    """
    objective = _Objective(coded, log_weights, units, seats_only)
    theta = objective.centre if start is None else start.theta
    wanted = np.append(np.full(coded.values, SHARP) if softness is None else softness, 1.0)
    for least in (_WARM_UP_SOFTNESS, 0.0) if start is None else (0.0,):
        theta = objective.minimise(theta, np.maximum(wanted, least))
    # Cutting one θ far short would undo the others' balance, so all are drawn in together.
    while (
        np.abs(theta[:-1]).max() > _LARGEST_THETA + _HARMLESS_CUT
        and objective.ridge < _STIFFEST_RIDGE
    ):
        objective.ridge *= 2
        theta = objective.minimise(theta, wanted)
    theta = _within_limits(theta)
    point = objective.evaluate(theta, wanted)
    return Tilt(
        theta=theta,
        chances=point.chances,
        mean=objective.mean(point.chances),
        covariance=objective.covariance(point.chances),
        objective=point.value,
    )


class _Point(NamedTuple):
    """The objective at one θ."""

    value: float
    chances: FloatArray
    count_laws: FloatArray
    """For each quota, the law over its counts z in proportion to exp(−θ × z ÷ s)."""


class _Objective:
    """The function that `fit_tilt` minimises. The seats are one more value, which everyone has."""

    def __init__(
        self, coded: Coded, log_weights: FloatArray, units: IntArray, seats_only: bool
    ) -> None:
        self.codes = np.column_stack([coded.codes, np.full(coded.people, coded.values)])
        self.log_weights = log_weights
        self.units = units
        self.ridge = _RIDGE
        self.shared = np.flatnonzero(np.bincount(units)[units] > 1)
        self.length = coded.values + 1
        self.free = np.append((coded.counts() > 0) & (not seats_only), True)
        low = np.append(coded.low, coded.size)
        high = np.append(coded.high, coded.size)
        self.counts = low[:, None] + np.arange((high - low).max() + 1)
        self.outside = np.where(self.counts > high[:, None], -np.inf, 0.0)
        self.centre = np.zeros(self.length)
        odds = coded.size / max(coded.people - coded.size, 0.5)
        self.centre[-1] = math.log(odds) - log_weights.mean()

    def chances(self, theta: FloatArray) -> tuple[FloatArray, float]:
        """Each person's w ÷ (1 + Σ w over their unit), and Σ log(1 + Σ w) over units."""
        logs = self.log_weights + theta[self.codes].sum(axis=1)
        weights = np.exp(np.minimum(logs, LARGEST_LOG))
        totals = np.bincount(self.units, weights)
        return weights / (1 + totals[self.units]), float(np.log1p(totals).sum())

    def mean(self, chances: FloatArray) -> FloatArray:
        """Of the counts."""
        repeated = np.repeat(chances, self.codes.shape[1])
        return np.bincount(self.codes.ravel(), repeated, self.length).astype(np.float64)

    def covariance(self, chances: FloatArray) -> FloatArray:
        """Of the counts. Units are independent, and the people of one exclude each other."""
        variances = chances * (1 - chances)
        variances[self.shared] = chances[self.shared]
        variances = np.repeat(variances, self.codes.shape[1])
        flat = np.zeros(self.length**2)
        for column in self.codes.T:
            pairs = column[:, None] * self.length + self.codes
            flat += np.bincount(pairs.ravel(), variances, len(flat))
        matrix = flat.reshape(self.length, self.length)
        if len(self.shared):
            homes = np.unique(self.units[self.shared], return_inverse=True)[1]
            means = np.zeros((homes.max() + 1, self.length))
            np.add.at(means, (homes[:, None], self.codes[self.shared]), chances[self.shared, None])
            matrix -= np.einsum("hi,hj->ij", means, means)
        return matrix

    def evaluate(self, theta: FloatArray, softness: FloatArray) -> _Point:
        chances, total = self.chances(theta)
        logs = self.outside - (theta / softness)[:, None] * self.counts
        peaks = logs.max(axis=1)
        shares = np.exp(logs - peaks[:, None])
        sums = shares.sum(axis=1)
        total += (softness * (peaks + np.log(sums))).sum()
        total += self.ridge / 2 * ((theta - self.centre) ** 2).sum()
        return _Point(total, chances, shares / sums[:, None])

    def minimise(self, theta: FloatArray, softness: FloatArray) -> FloatArray:
        """Newton's method from `theta`, with backtracking."""
        point = self.evaluate(theta, softness)
        free = np.flatnonzero(self.free)
        for _ in range(_NEWTON_STEPS):
            targets = (point.count_laws * self.counts).sum(axis=1)
            variances = (point.count_laws * (self.counts - targets[:, None]) ** 2).sum(axis=1)
            gradient = self.mean(point.chances) - targets + self.ridge * (theta - self.centre)
            hessian = self.covariance(point.chances) + np.diag(variances / softness + self.ridge)
            step = np.zeros(self.length)
            step[free] = -_solve(hessian[np.ix_(free, free)], gradient[free])
            decrement = -float((step * gradient).sum())
            if decrement < _TOLERANCE:
                break
            length = min(1.0, _LONGEST_STEP / np.abs(step).max())
            while length > _SHORTEST_STEP:
                trial = self.evaluate(theta + length * step, softness)
                if trial.value <= point.value - _ARMIJO * length * decrement:
                    break
                length /= 2
            else:
                break
            theta = theta + length * step
            point = trial
        return theta


def _solve(matrix: FloatArray, right: FloatArray) -> FloatArray:
    """Gauss–Jordan elimination for a positive definite matrix."""
    rows = np.column_stack([matrix, right])
    for place in range(len(right)):
        pivot = rows[place] / rows[place, place]
        rows -= rows[:, place, None] * pivot
        rows[place] = pivot
    return rows[:, -1]
