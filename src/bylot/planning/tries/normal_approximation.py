"""A normal approximation of the quota counts, from which the planner guesses what each costs."""

import math

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.planning.tries.tilt import Tilt

_LEAST_VARIANCE = 0.08  # Keeps the bell of a count that is already fixed wider than its rounding.


class NormalApproximation:
    """The joint law of the counts given the number of seats and the quotas enforced so far."""

    def __init__(self, coded: Coded, tilt: Tilt) -> None:
        self._mean = tilt.mean.copy()
        self._covariance = tilt.covariance.copy()
        self._counts = coded.low[:, None] + np.arange((coded.high - coded.low).max() + 1)
        theta = tilt.theta[:-1, None]
        edges = np.where(theta > 0, coded.low[:, None], coded.high[:, None])
        inside = self._counts <= coded.high[:, None]
        self._gates = inside * np.exp(-np.abs(theta * (self._counts - edges)))
        self.seats_variance = float(self._covariance[-1, -1])
        self._observe(coded.values, coded.size, 0.0)

    def copy(self) -> "NormalApproximation":
        twin = object.__new__(NormalApproximation)
        twin.__dict__.update(self.__dict__)
        return twin

    @property
    def variances(self) -> FloatArray:
        return np.maximum(self._covariance.diagonal()[:-1], _LEAST_VARIANCE)

    @property
    def gate_sums(self) -> FloatArray:
        """Σ g over each quota."""
        sums: FloatArray = self._gates.sum(axis=1)
        return sums

    def _shares(self, values: slice) -> FloatArray:
        mean = self._mean[:-1][values, None]
        variance = self.variances[values, None]
        ripple = 2 * np.exp(-2 * math.pi**2 * variance) * np.cos(2 * math.pi * mean)
        whole = np.sqrt(2 * math.pi * variance) * (1 + ripple)
        negative = np.exp(-((mean + np.arange(1, 6)) ** 2) / (2 * variance)).sum(axis=1)[:, None]
        bell = np.exp(-np.minimum((self._counts[values] - mean) ** 2 / (2 * variance), 300.0))
        shares: FloatArray = bell * self._gates[values] / np.maximum(whole - negative, whole / 4)
        return shares

    def costs(self) -> FloatArray:
        """−log of the mean of each g: what rejecting on that value next would cost."""
        costs: FloatArray = np.maximum(-np.log(self._shares(slice(None)).sum(axis=1)), 0.0)
        return costs

    def enforce(self, value: int) -> tuple[float, float]:
        """Condition on a quota. Return its cost and the variance that its count keeps."""
        shares = self._shares(slice(value, value + 1))[0]
        counts = self._counts[value]
        total = float(shares.sum())
        mean = float((shares * counts).sum()) / total
        variance = float((shares * (counts - mean) ** 2).sum()) / total
        self._observe(value, mean, variance)
        return max(-math.log(total), 0.0), variance

    def _observe(self, value: int, mean: float, variance: float) -> None:
        before = self._covariance[value, value]
        slopes = self._covariance[value] / max(before, _LEAST_VARIANCE)
        self._mean = self._mean + slopes * (mean - self._mean[value])
        narrowing = max(before - variance, 0.0)
        self._covariance = self._covariance - slopes[:, None] * slopes * narrowing
