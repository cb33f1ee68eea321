"""A normal approximation of the quota counts, from which the planner guesses what each costs."""

import copy
import math
from typing import NamedTuple, Self

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.planning.tries.tilt import Tilt

_LEAST_VARIANCE = 0.08  # Keeps the density of a count that is already fixed wider than rounding.
_NEGATIVE_COUNTS = 5  # How many of them are taken out of the density's sum.
_LARGEST_EXPONENT = 300.0  # Keeps every allowed count's density positive.


class Enforced(NamedTuple):
    """What enforcing a quota came to."""

    cost: float
    variance: float
    """What its count keeps."""


class NormalApproximation:
    """The joint law of the counts, given the number of seats and the quotas enforced so far.

    Notes
    -----
    This is assumed density filtering. The law starts with the tilt's mean m and covariance C. To
    enforce a quota, its count's density is multiplied by g, and replaced by a normal one with the
    same mean m′ and variance v′. The other counts follow by regression, with b = C[z] ÷ C[z, z]::

        m ← m + b × (m′ − m[z])
        C ← C − b bᵀ × (C[z, z] − v′)
    """

    def __init__(self, coded: Coded, tilt: Tilt) -> None:
        self._mean = tilt.mean.copy()
        self._covariance = tilt.covariance.copy()
        self._counts = coded.low[:, None] + np.arange((coded.high - coded.low).max() + 1)
        theta = tilt.theta[:-1, None]
        edges = np.where(theta > 0, coded.low[:, None], coded.high[:, None])
        inside = self._counts <= coded.high[:, None]
        self._acceptance_factors = inside * np.exp(-np.abs(theta * (self._counts - edges)))
        self.seats_variance = float(self._covariance[-1, -1])
        self._condition(coded.values, coded.size, 0.0)

    def copy(self) -> Self:
        """One that can enforce quotas of its own. Arrays are shared, since none is altered."""
        return copy.copy(self)

    @property
    def variances(self) -> FloatArray:
        """Of each value's count."""
        return np.maximum(self._covariance.diagonal()[:-1], _LEAST_VARIANCE)

    @property
    def acceptance_sums(self) -> FloatArray:
        """Σ g over each quota."""
        sums: FloatArray = self._acceptance_factors.sum(axis=1)
        return sums

    def costs(self) -> FloatArray:
        """−log of the mean of each g: what rejecting on that value next would cost."""
        costs: FloatArray = np.maximum(-np.log(self._shares(slice(None)).sum(axis=1)), 0.0)
        return costs

    def enforce(self, value: int) -> Enforced:
        """Condition on this value's quota."""
        (shares,) = self._shares(slice(value, value + 1))
        counts = self._counts[value]
        total = float(shares.sum())
        mean = float((shares * counts).sum()) / total
        variance = float((shares * (counts - mean) ** 2).sum()) / total
        self._condition(value, mean, variance)
        return Enforced(max(-math.log(total), 0.0), variance)

    def _shares(self, values: slice) -> FloatArray:
        """P(z) × g(z) for each allowed count z of these values, with P a discrete normal law."""
        mean = self._mean[:-1][values, None]
        variance = self.variances[values, None]
        # The density's sum over all whole numbers, by the first terms of Poisson summation.
        correction = 2 * np.exp(-2 * math.pi**2 * variance) * np.cos(2 * math.pi * mean)
        whole = np.sqrt(2 * math.pi * variance) * (1 + correction)
        distances = mean + np.arange(1, _NEGATIVE_COUNTS + 1)
        negative = np.exp(-(distances**2) / (2 * variance)).sum(axis=1)[:, None]
        exponents = (self._counts[values] - mean) ** 2 / (2 * variance)
        density = np.exp(-np.minimum(exponents, _LARGEST_EXPONENT))
        total = np.maximum(whole - negative, whole / 4)
        shares: FloatArray = density * self._acceptance_factors[values] / total
        return shares

    def _condition(self, value: int, mean: float, variance: float) -> None:
        before = self._covariance[value, value]
        slopes = self._covariance[value] / max(before, _LEAST_VARIANCE)
        self._mean = self._mean + slopes * (mean - self._mean[value])
        narrowing = max(before - variance, 0.0)
        self._covariance = self._covariance - slopes[:, None] * slopes * narrowing
