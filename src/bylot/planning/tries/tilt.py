"""Fit the tilt that centres tries on the quotas. Any tilt gives the same law.

The fit is Newton's method in plain NumPy. It avoids BLAS, whose last digits depend on the number
of cores, and `scipy.optimize`, whose import takes longer than most draws.
"""

import math
from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded

SHARP = 0.03
"""The softness for a quota that is left to rejection: nearly the plain term −θ·e."""

_RIDGE = 1e-3  # Keeps θ finite when a quota needs a whole group.
_LARGEST = 16.0
_BITS = 8


@dataclass(frozen=True, slots=True)
class Tilt:
    """θ and the moments of the counts under it. The last entry is c, for the number of seats."""

    theta: FloatArray
    chances: FloatArray
    """Each person's probability of being in a tilted set of any size."""
    mean: FloatArray
    covariance: FloatArray
    objective: float
    """About the logarithm of a bound on the total weight of valid panels."""

    def rounded(self) -> tuple[float, tuple[float, ...]]:
        """exp(c) and each exp(θ) as short binary fractions."""
        *factors, base = (round_to_bits(math.exp(entry), _BITS) for entry in self.theta)
        return base, tuple(factors)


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
    """Minimise Σ log(1 + Σ w) over units, plus s·log Σ exp(−θ·z / s) over each quota's counts z.

    As the softness s falls, a quota's term becomes −θ·e and its mean count goes to the quota's
    edge, which suits rejection. At 1 the mean goes where valid panels have it, which suits a value
    that the table or splitting enforces.
    """
    objective = _Objective(coded, log_weights, units, seats_only)
    theta = objective.centre if start is None else start.theta
    wanted = np.append(np.full(coded.values, SHARP) if softness is None else softness, 1.0)
    for least in (0.3, 0.0) if start is None else (0.0,):
        theta = objective.minimise(theta, np.maximum(wanted, least))
    theta = np.append(np.clip(theta[:-1], -_LARGEST, _LARGEST), np.clip(theta[-1], -100, 100))
    value, chances, _ = objective.evaluate(theta, wanted)
    return Tilt(theta, chances, objective.mean(chances), objective.covariance(chances), value)


class _Objective:
    def __init__(
        self, coded: Coded, log_weights: FloatArray, units: IntArray, seats_only: bool
    ) -> None:
        self.marks = np.column_stack([coded.codes, np.full(coded.people, coded.values)])
        self.log_weights = log_weights
        self.units = units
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
        weights = np.exp(np.minimum(self.log_weights + theta[self.marks].sum(axis=1), 600.0))
        totals = np.bincount(self.units, weights)
        return weights / (1 + totals[self.units]), float(np.log1p(totals).sum())

    def mean(self, chances: FloatArray) -> FloatArray:
        spread = np.repeat(chances, self.marks.shape[1])
        return np.bincount(self.marks.ravel(), spread, self.length).astype(np.float64)

    def covariance(self, chances: FloatArray) -> FloatArray:
        spread = chances * (1 - chances)
        spread[self.shared] = chances[self.shared]
        spread = np.repeat(spread, self.marks.shape[1])
        flat = np.zeros(self.length**2)
        for column in self.marks.T:
            pairs = column[:, None] * self.length + self.marks
            flat += np.bincount(pairs.ravel(), spread, len(flat))
        matrix = flat.reshape(self.length, self.length)
        if len(self.shared):
            homes = np.unique(self.units[self.shared], return_inverse=True)[1]
            means = np.zeros((homes.max() + 1, self.length))
            np.add.at(means, (homes[:, None], self.marks[self.shared]), chances[self.shared, None])
            matrix -= np.einsum("hi,hj->ij", means, means)
        return matrix

    def evaluate(
        self, theta: FloatArray, softness: FloatArray
    ) -> tuple[float, FloatArray, FloatArray]:
        """The objective, people's chances, and each quota's law over its allowed counts."""
        chances, total = self.chances(theta)
        logs = self.outside - (theta / softness)[:, None] * self.counts
        peaks = logs.max(axis=1)
        shares = np.exp(logs - peaks[:, None])
        sums = shares.sum(axis=1)
        total += (softness * (peaks + np.log(sums))).sum()
        total += _RIDGE / 2 * ((theta - self.centre) ** 2).sum()
        return total, chances, shares / sums[:, None]

    def minimise(self, theta: FloatArray, softness: FloatArray) -> FloatArray:
        value, chances, shares = self.evaluate(theta, softness)
        free = np.flatnonzero(self.free)
        for _ in range(40):
            aims = (shares * self.counts).sum(axis=1)
            bends = (shares * (self.counts - aims[:, None]) ** 2).sum(axis=1) / softness
            slope = self.mean(chances) - aims + _RIDGE * (theta - self.centre)
            hessian = self.covariance(chances) + np.diag(bends + _RIDGE)
            step = np.zeros(self.length)
            step[free] = -_solve(hessian[np.ix_(free, free)], slope[free])
            promised = -float((step * slope).sum())
            if promised < 2e-3:
                break
            length = min(1.0, 3.0 / np.abs(step).max())
            while length > 1e-6:
                trial = self.evaluate(theta + length * step, softness)
                if trial[0] <= value - 0.2 * length * promised:
                    break
                length /= 2
            else:
                break
            theta = theta + length * step
            value, chances, shares = trial
        return theta


def _solve(matrix: FloatArray, right: FloatArray) -> FloatArray:
    """Gauss–Jordan elimination for a positive definite matrix."""
    rows = np.column_stack([matrix, right])
    for place in range(len(right)):
        pivot = rows[place] / rows[place, place]
        rows -= rows[:, place, None] * pivot
        rows[place] = pivot
    return rows[:, -1]
