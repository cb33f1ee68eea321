"""Smooth convex measures of unfairness, as functions of each profile's chance."""

from typing import NamedTuple, Protocol

import numpy as np

from bylot.core.arrays import FloatArray, IntArray

POWER = 100
"""p of Goldilocks."""


class Shape(NamedTuple):
    """A function near a point. Its Hessian is diag(`bend`) − `flats` × `flats` transposed."""

    slope: FloatArray
    bend: FloatArray
    flats: FloatArray


class Objective(Protocol):
    """Something to minimise."""

    def value(self, chances: FloatArray) -> float: ...
    def shape(self, chances: FloatArray) -> Shape: ...
    def unit(self, value: float) -> float:
        """The difference in value that counts as a gap of 1."""


class Nash:
    """Minus the mean logarithm of people's chances, so a gap is a share of the geometric mean."""

    def __init__(self, sizes: IntArray, seated: int) -> None:
        self._shares = sizes / (sizes.sum() + seated)

    def value(self, chances: FloatArray) -> float:
        return -float((self._shares * np.log(np.maximum(chances, 1e-300))).sum())

    def shape(self, chances: FloatArray) -> Shape:
        slope = -self._shares / chances
        return Shape(slope, -slope / chances, np.empty((len(chances), 0)))

    def unit(self, value: float) -> float:
        return 1.0


class Goldilocks:
    """(n/k)·‖π‖ₚ + (k/n)·‖1/π‖ₚ, over these people and `seated` more whose chance is 1."""

    def __init__(self, sizes: IntArray, seated: int, size: int) -> None:
        self._sizes = np.append(sizes, seated) if seated else sizes
        self._even = (size + seated) / (sizes.sum() + seated)

    def _norm(self, chances: FloatArray, sign: int) -> tuple[float, FloatArray]:
        """One of the two terms, and each profile's share of its p-th power."""
        logs = np.zeros(len(self._sizes))
        logs[: len(chances)] = np.log(np.maximum(chances, 1e-300))
        logs = sign * (logs - np.log(self._even))
        powers = self._sizes * np.exp(POWER * (logs - logs.max()))
        norm = np.exp(logs.max()) * powers.sum() ** (1 / POWER)
        return float(norm), powers[: len(chances)] / powers.sum()

    def value(self, chances: FloatArray) -> float:
        return self._norm(chances, 1)[0] + self._norm(chances, -1)[0]

    def shape(self, chances: FloatArray) -> Shape:
        (top, highs) = self._norm(chances, 1)
        (bottom, lows) = self._norm(chances, -1)
        slope = (top * highs - bottom * lows) / chances
        bend = ((POWER - 1) * top * highs + (POWER + 1) * bottom * lows) / chances**2
        flats = np.column_stack([top**0.5 * highs, bottom**0.5 * lows]) / chances[:, None]
        return Shape(slope, bend, (POWER - 1) ** 0.5 * flats)

    def unit(self, value: float) -> float:
        return value


class Distance:
    """Half the squared Euclidean distance from people's targets."""

    def __init__(self, sizes: IntArray, targets: FloatArray) -> None:
        self._sizes = sizes.astype(np.float64)
        self._targets = targets

    def value(self, chances: FloatArray) -> float:
        return float((self._sizes * (chances - self._targets) ** 2).sum()) / 2

    def shape(self, chances: FloatArray) -> Shape:
        slope = self._sizes * (chances - self._targets)
        return Shape(slope, self._sizes, np.empty((len(chances), 0)))

    def unit(self, value: float) -> float:
        return 1e-3 + value
