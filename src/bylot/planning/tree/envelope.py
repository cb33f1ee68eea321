"""Choose each stage's curve, so that the branches' masses sum to as little as possible.

With b for a stage's bound on h at its last knot, and B for its branches' masses as a share of the
main branch's, the sum is in proportion to

    Π b × (1 + Σ B),    where Σ 1 ÷ m must be under 1.

Given prices on B and on 1 ÷ m, each stage can choose alone, from a grid of curves.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.planning.tree.discounts import Discounted
from bylot.procedure.tree import limits

_POWERS = np.array([3, 4, 5, 6, 8, 11, 16, 22, 32, 45, 64, 90, 128, 180, 256, 360, 512.0])
_LAST_KNOTS = np.array([0.3, 0.45, 0.6, 0.7, 0.8, 0.87, 0.92, 0.96, 1.0, 1.05, 1.12, 1.25, 1.45])
"""As shares of the mean variance."""
_KNOTS = np.array(
    [
        *((0, 0, inner, 1) for inner in (0, 0.3, 0.45, 0.6, 0.72, 0.85)),
        *(
            (0, share * inner, inner, 1)
            for share, inner in itertools.product((0.35, 0.55, 0.75), (0.55, 0.7, 0.82, 0.92))
        ),
    ]
)
"""As shares of the last knot. Knots that coincide are one."""
_HEIGHT_STEP = 2.0**-10
"""Coarse enough that machines whose `exp` differs nearly always agree on the plan."""

# These three are fitted to the masses of built branches.
_SHORTFALL = 0.02
"""log of the mass that shortfalls add, for each earlier stage and root of a branch's divergence."""
_STEEPNESS = 0.01
"""The charge for s × V, since a steep curve makes other branches' shortfalls dear."""
_BRANCH = 0.004
"""The charge for building a branch."""

_LARGEST_LOG_SHARE = 50.0
_PRICES = 0.9 * 0.75 ** np.arange(12)
"""Of B. The right one is 1 ÷ (1 + Σ B)."""
_DEAREST_POWER = 64.0
"""The price of 1 ÷ m at which no stage takes a curve."""
_BISECTIONS = 12


class Choice(NamedTuple):
    """A stage's curve, without its tilts."""

    points: int
    power: float
    variances: tuple[float, ...]
    heights: tuple[float, ...]
    share: float
    """B, by the model."""


class Candidates(NamedTuple):
    """One stage's grid of curves."""

    points: int
    power: FloatArray
    knots: FloatArray
    heights: FloatArray
    cost: FloatArray
    """log b, and the charges."""
    share: FloatArray
    """B."""

    def choice(self, place: int) -> Choice:
        """The curve at this place in the grid."""
        distinct = np.append(np.diff(self.knots[place]) > 0, True)
        return Choice(
            points=self.points,
            power=float(self.power[place]),
            variances=tuple(self.knots[place, distinct].tolist()),
            heights=tuple(self.heights[place, distinct].tolist()),
            share=float(self.share[place]),
        )


def candidates(discounted: Discounted, factor: FloatArray, earlier_stages: int) -> Candidates:
    """The grid for a stage whose g is `factor` over its quota, from the largest down."""
    mean = discounted.mean[0]
    knots = (mean * _LAST_KNOTS[:, None, None] * _KNOTS).reshape(-1, _KNOTS.shape[1])
    knots = np.round(knots / limits.LEAST_KNOT_GAP) * limits.LEAST_KNOT_GAP
    # Enough angles that folding adds next to nothing to the bound.
    points = min(2 * math.ceil(2.5 * math.sqrt(mean) + len(factor) / 2 + 1.5), limits.MOST_POINTS)
    # The later quotas often rule out one count, and the curve must be steep enough for that.
    narrowed = _log_bounds(knots, factor[: max(len(factor) - 1, 1)], points)
    heights = np.round((narrowed - narrowed[:, -1:]) / _HEIGHT_STEP) * _HEIGHT_STEP
    gaps = np.diff(knots)
    is_line = gaps > 0
    slopes = -np.diff(heights) / np.where(is_line, gaps, 1.0)
    tops = heights[:, :-1] + slopes * knots[:, :-1]

    powers = _POWERS[:, None, None]
    rates = powers * slopes
    known_rates = np.minimum(rates, discounted.rates[-1])
    logs = discounted.log_mass_at(known_rates)
    means = np.interp(known_rates, discounted.rates, discounted.mean)
    divergence = np.maximum(-logs - known_rates * means, 0.0)
    logs += powers * tops + _SHORTFALL * np.sqrt(divergence) * earlier_stages
    shares = (is_line * np.exp(np.minimum(logs, _LARGEST_LOG_SHARE)) / powers).sum(axis=2)
    cost = _log_bounds(knots[:, -1], factor, points)
    cost += _BRANCH * is_line.sum(axis=1) + _STEEPNESS * mean * slopes.max(axis=1)

    sound_lines = (rates == known_rates) & (slopes > 0) & (tops <= limits.HIGHEST_LINE)
    sound = (sound_lines | ~is_line).all(axis=2) & is_line.any(axis=1)
    power, shape = np.nonzero(sound & (knots[:, -1] <= limits.LAST_KNOT))
    return Candidates(
        points, _POWERS[power], knots[shape], heights[shape], cost[shape], shares[power, shape]
    )


def _log_bounds(variances: FloatArray, factor: FloatArray, points: int) -> FloatArray:
    """log of the bound on h at each variance, for this g."""
    angles = np.arange(points) * (2 * np.pi / points)
    moduli = np.abs((factor * np.exp(1j * angles[:, None] * np.arange(len(factor)))).sum(axis=1))
    bounds = (moduli * np.exp(-variances[..., None] * (1 - np.cos(angles)))).mean(axis=-1)
    logs: FloatArray = np.log(bounds)
    return logs


def choose_curves(stages: list[Candidates]) -> list[Choice | None]:
    """The best curve for each stage, or None where a curve would not pay."""
    no_curve = max((len(stage.cost) for stage in stages), default=0)
    cost = np.full((len(stages), no_curve + 1), np.inf)
    cost[:, no_curve] = 0.0
    share = np.zeros(cost.shape)
    reciprocal = np.zeros(cost.shape)
    for row, stage in enumerate(stages):
        cost[row, : len(stage.cost)] = stage.cost
        share[row, : len(stage.cost)] = stage.share
        reciprocal[row, : len(stage.cost)] = 1 / stage.power
    rows = np.arange(len(stages))

    def best_at(price: float) -> IntArray:
        """The choices at the lowest price of 1 ÷ m that keeps their sum under 1."""
        priced = cost + price * share
        best = np.full(len(stages), no_curve)
        low = 0.0
        high = _DEAREST_POWER
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            chosen = np.argmin(priced + middle * reciprocal, axis=1)
            if reciprocal[rows, chosen].sum() < limits.MOST_SHARES:
                best = chosen
                high = middle
            else:
                low = middle
        return best

    def log_mass(chosen: IntArray) -> float:
        return float(cost[rows, chosen].sum() + np.log1p(share[rows, chosen].sum()))

    best = min(map(best_at, _PRICES), key=log_mass)
    return [
        None if place == no_curve else stage.choice(place)
        for stage, place in zip(stages, best.tolist(), strict=True)
    ]
