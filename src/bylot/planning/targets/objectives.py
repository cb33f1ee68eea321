"""Smooth convex measures of unfairness, as functions of each profile's chance.

The formulas are over people: π has a chance for each of the n people who are in some valid panel,
and there are k seats. These include the `seated` people whom presolve took out, with a chance of 1.
"""

from typing import NamedTuple, Protocol

import numpy as np

from bylot.core.arrays import FloatArray, IntArray

POWER = 100
"""p of Goldilocks."""


class Derivatives(NamedTuple):
    """A gradient, and the Hessian ``diag(diagonal) - low_rank @ low_rank.T``."""

    gradient: FloatArray
    diagonal: FloatArray
    low_rank: FloatArray


class Objective(Protocol):
    """A convex function to minimise."""

    def value(self, chances: FloatArray) -> float: ...
    def derivatives(self, chances: FloatArray) -> Derivatives: ...
    def unit(self, value: float) -> float:
        """The difference in value that counts as a gap of 1."""


class Nash:
    """Minus the logarithm of the Nash welfare, the geometric mean of the chances.

    Notes
    -----
    ``f(π) = -(1/n) * sum of log π[i]``. A gap of g proves that no geometric mean is more than
    exp(g) times this one.
    """

    def __init__(self, sizes: IntArray, seated: int) -> None:
        self._shares = sizes / (sizes.sum() + seated)

    def value(self, chances: FloatArray) -> float:
        return -float((self._shares * np.log(np.maximum(chances, 1e-300))).sum())

    def derivatives(self, chances: FloatArray) -> Derivatives:
        gradient = -self._shares / chances
        return Derivatives(gradient, -gradient / chances, np.empty((len(chances), 0)))

    def unit(self, value: float) -> float:
        return 1.0


class Goldilocks:
    """A smooth measure of how far the highest and the lowest chance are from k/n.

    Notes
    -----
    ``f(π) = (n/k) * ‖π‖ₚ + (k/n) * ‖1/π‖ₚ``, with p = `POWER`. A gap is a share of f.
    """

    def __init__(self, sizes: IntArray, seated: int, size: int) -> None:
        self._sizes = np.append(sizes, seated) if seated else sizes
        self._even = (size + seated) / (sizes.sum() + seated)

    def _norm(self, chances: FloatArray, sign: int) -> tuple[float, FloatArray]:
        """The term in π ** sign, and each profile's share of its p-th power."""
        logs = np.zeros(len(self._sizes))
        logs[: len(chances)] = np.log(np.maximum(chances, 1e-300))
        logs = sign * (logs - np.log(self._even))
        powers = self._sizes * np.exp(POWER * (logs - logs.max()))
        norm = np.exp(logs.max()) * powers.sum() ** (1 / POWER)
        return float(norm), powers[: len(chances)] / powers.sum()

    def value(self, chances: FloatArray) -> float:
        top, _ = self._norm(chances, 1)
        bottom, _ = self._norm(chances, -1)
        return top + bottom

    def derivatives(self, chances: FloatArray) -> Derivatives:
        top, highs = self._norm(chances, 1)
        bottom, lows = self._norm(chances, -1)
        gradient = (top * highs - bottom * lows) / chances
        diagonal = ((POWER - 1) * top * highs + (POWER + 1) * bottom * lows) / chances**2
        low_rank = np.column_stack([top**0.5 * highs, bottom**0.5 * lows]) / chances[:, None]
        return Derivatives(gradient, diagonal, (POWER - 1) ** 0.5 * low_rank)

    def unit(self, value: float) -> float:
        return value


class Distance:
    """Half the squared Euclidean distance from people's targets.

    Notes
    -----
    ``f(π) = sum of (π[i] - target[i])² / 2``. A gap is a share of f + 0.001, since f may be 0.
    """

    def __init__(self, sizes: IntArray, targets: FloatArray) -> None:
        self._sizes = sizes.astype(np.float64)
        self._targets = targets

    def value(self, chances: FloatArray) -> float:
        return float((self._sizes * (chances - self._targets) ** 2).sum()) / 2

    def derivatives(self, chances: FloatArray) -> Derivatives:
        gradient = self._sizes * (chances - self._targets)
        return Derivatives(gradient, self._sizes, np.empty((len(chances), 0)))

    def unit(self, value: float) -> float:
        return 1e-3 + value
