"""A model of how many more tries succeed when quotas are wider.

Notes
-----
Under the tilt, a value's count has about a normal law, with the mean m and the variance V. So the
panels that give it z seats are in proportion to exp(−θ × z − (z − m)² ÷ 2V). Multiply these over a
feature's values, and sum over the ways to share out the seats within their quotas. That sum over
its largest term is the feature's *volume*: the number of ways that matter.

Rejection passes in proportion to the volume, until nearly everything passes. If a feature with d
free counts costs c, and its volume grows by the factor r, its new cost is taken to be

    d ÷ 2 × log(1 + (exp(2c ÷ d) − 1) ÷ r^(2 ÷ d)).
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.planning.tries.tilt import Tilt, fit_tilt

_LEAST_VARIANCE = 0.25
_LEAST_GAIN = 0.01
"""For each seat. A feature that gains less is left alone."""


class Step(NamedTuple):
    """Wider quotas, and how they differ from those that the steps began with."""

    coded: Coded
    seats: int
    gain: float
    """The logarithm of how many times as many tries should succeed."""


class _Move(NamedTuple):
    """New quotas for one feature."""

    low: IntArray
    high: IntArray
    seats: int
    cost: float


def widening_steps(coded: Coded, widest: Coded, costs: FloatArray) -> Iterator[Step]:
    """Ever wider quotas, each time by the move that gains most for each seat.

    Parameters
    ----------
    coded : Coded
        A problem that has a valid panel.
    widest : Coded
        The same with the quotas that no step may pass.
    costs : FloatArray
        About −log of the share of tries that each value's quota lets through.
    """
    tilt = fit_tilt(coded, np.zeros(coded.people), coded.households, np.ones(coded.values))
    features = [_Feature(coded, widest, tilt, costs, number) for number in range(coded.features)]
    step = Step(coded, 0, 0.0)
    while (feature := max(features, key=lambda feature: feature.rate)).rate >= _LEAST_GAIN:
        move = feature.next_move
        low = step.coded.low.copy()
        high = step.coded.high.copy()
        low[feature.values] = move.low
        high[feature.values] = move.high
        gain = step.gain + feature.cost - move.cost
        step = Step(replace(coded, low=low, high=high), step.seats + move.seats, gain)
        yield step
        feature.advance(move)


class _Feature:
    """One feature's cost as its quotas widen, and its best next move."""

    def __init__(
        self, coded: Coded, widest: Coded, tilt: Tilt, costs: FloatArray, number: int
    ) -> None:
        self.values = np.flatnonzero((coded.feature_of == number) & (widest.high > 0))
        values = self.values
        self._size = coded.size
        self._floor = widest.low[values]
        self._ceiling = widest.high[values]
        self._by_theta = np.argsort(tilt.theta[values], kind="stable").tolist()
        counts = np.arange(coded.size + 1)
        variances = np.maximum(tilt.covariance.diagonal()[values, None], _LEAST_VARIANCE)
        self._logs = -((counts - tilt.mean[values, None]) ** 2) / (2 * variances)
        self._logs -= tilt.theta[values, None] * counts
        self._free = max(len(values) - 1, 1)
        first = _Move(coded.low[values], coded.high[values], 0, float(costs[values].sum()))
        self._excess = math.expm1(2 * first.cost / self._free)
        self._first_volume = self._log_volume(first.low, first.high)
        self.advance(first)

    @property
    def rate(self) -> float:
        """The next move's gain for each seat."""
        return self._rate_of(self.next_move)

    def advance(self, move: _Move) -> None:
        """Make this move, and find the next."""
        self.cost = move.cost
        moves = self._moves(move.low, move.high) if move.cost >= _LEAST_GAIN else ()
        self.next_move = max(moves, key=self._rate_of, default=move)

    def _rate_of(self, move: _Move) -> float:
        return (self.cost - move.cost) / max(move.seats, 1)

    def _moves(self, low: IntArray, high: IntArray) -> Iterator[_Move]:
        """One seat on one bound, or a seat that may pass between two values.

        The second is all that helps exact quotas, and helps most where the two θ are nearest.
        """
        units = np.eye(len(low), dtype=np.int64)
        nothing = np.zeros(len(low), np.int64)
        changes = [(unit, nothing) for unit in units] + [(nothing, unit) for unit in units]
        for first, second in pairwise(self._by_theta):
            changes += [(units[first], units[second]), (units[second], units[first])]
        for fall, rise in changes:
            if (low - fall >= self._floor).all() and (high + rise <= self._ceiling).all():
                growth = self._log_volume(low - fall, high + rise) - self._first_volume
                cost = self._free / 2 * math.log1p(self._excess / math.exp(2 * growth / self._free))
                yield _Move(low - fall, high + rise, int(fall.sum() + rise.sum()), cost)

    def _log_volume(self, low: IntArray, high: IntArray) -> float:
        spare = self._size - int(low.sum())
        rows = [logs[a : b + 1] for logs, a, b in zip(self._logs, low, high, strict=True)]
        rises = np.sort(np.concatenate([np.diff(row) for row in rows]))[::-1]
        if not 0 < spare < len(rises):
            return 0.0
        # The rows are concave, so the largest term takes the largest rises. With the last of
        # those as the price of a seat, it is at the peak of every row.
        ways = np.ones(1)
        for row in rows:
            priced = row - rises[spare - 1] * np.arange(len(row))
            ways = np.convolve(ways, np.exp(priced - priced.max()))[: spare + 1]
        return math.log(ways[spare])
