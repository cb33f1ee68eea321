"""How people's chances are spread: a strip plot's marks, and the figures that go with it.

A template draws the marks, and not Matplotlib as in `strips`. Its import would be most of the
time that a report takes, and its lettering would shrink with the picture on a phone.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.results import Chances

_GOLDEN = (math.sqrt(5) - 1) / 2
_MOST_POINTS = 2_000
_STRETCHES = 200


class Point(NamedTuple):
    chance: float
    low: float
    high: float
    target: float | None
    height: float
    """From 0 to 1. It only keeps people of similar chance apart."""

    @property
    def unsure(self) -> bool:
        return self.low < self.high


@dataclass(frozen=True, slots=True)
class Spread:
    points: tuple[Point, ...]
    """Everyone, or in a large pool a selection that has the same spread."""
    lowest: Point
    """Of the people whose chance is above 0."""
    highest: Point
    quartiles: tuple[float, float]
    never: int
    unseen: int
    """How many were in no sampled panel, although they are not proved to have no chance."""
    always: int


def spread(chances: Chances) -> Spread:
    """The marks and figures of these chances."""
    estimate = chances.estimate
    order = np.argsort(estimate, kind="stable")

    def point(person: int, rank: int = 0) -> Point:
        target = None if chances.target is None else float(chances.target[person])
        return Point(
            chance=float(estimate[person]),
            low=float(chances.low[person]),
            high=float(chances.high[person]),
            target=target,
            height=(0.5 + rank * _GOLDEN) % 1,
        )

    shown = order[_ranks_to_show(estimate[order])].tolist()
    quarter = len(order) // 4
    return Spread(
        points=tuple(point(person, rank) for rank, person in enumerate(shown)),
        lowest=point(int(order[np.count_nonzero(estimate == 0)])),
        highest=point(int(order[-1])),
        quartiles=(float(estimate[order[quarter]]), float(estimate[order[-1 - quarter]])),
        never=int((chances.high == 0).sum()),
        unseen=int(((estimate == 0) & (chances.high > 0)).sum()),
        always=int((chances.low == 1).sum()),
    )


def ticks(*spreads: Spread) -> list[float]:
    """Up to six round chances, from 0 to past every mark."""
    widest = max(max(p.high, p.target or 0) for each in spreads for p in each.points)
    unit = 10.0 ** math.floor(math.log10(widest / 5))
    step = next(unit * times for times in (1, 2, 5, 10) if widest <= 5.000001 * unit * times)
    return [round(step * place, 12) for place in range(math.ceil(widest / step - 1e-6) + 1)]


def _ranks_to_show(rising: FloatArray) -> IntArray:
    """Evenly spaced ranks, and one from each stretch of the axis so that no outlier is lost."""
    if len(rising) <= _MOST_POINTS:
        return np.arange(len(rising))
    even = np.linspace(0, len(rising) - 1, _MOST_POINTS - _STRETCHES).round().astype(np.int64)
    firsts = np.searchsorted(rising, np.linspace(0, rising[-1], _STRETCHES, endpoint=False))
    return np.array(sorted({*even.tolist(), *firsts.tolist()}), np.int64)
