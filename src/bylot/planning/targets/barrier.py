"""Minimise a smooth convex function under linear equations and bounds, by a logarithmic barrier.

HiGHS solves linear and quadratic programs only. No result rests on this file's accuracy: the gap
that is reported is proved from the gradient at the chances that are really used.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.progress import Run
from bylot.planning.targets.objectives import Objective

_MOST_STEPS = 60  # For each weight of the barrier.


@dataclass(frozen=True, slots=True)
class Region:
    """Points with `matrix` × point = `right`, strictly between `low` and `high`."""

    matrix: Any
    """A sparse array."""
    right: FloatArray
    low: FloatArray
    high: FloatArray
    care: FloatArray
    """The barrier's weight on each variable."""
    chances: int
    """The objective is a function of this many first variables."""


def minimise(
    objective: Objective, region: Region, point: FloatArray, first: float, last: float, run: Run
) -> FloatArray:
    """Follow the central path from a gap of about `first` to one of about `last`."""
    gap = max(first, last)
    while True:
        weight = gap * objective.unit(objective.value(point[: region.chances])) / region.care.sum()
        point = _centre(objective, region, point, weight, 1e-9 if gap == last else 1.0, run)
        if gap == last:
            return point
        gap = max(gap / 8, last)


def _centre(
    objective: Objective, region: Region, point: FloatArray, weight: float, slack: float, run: Run
) -> FloatArray:
    count = region.chances
    matrix = region.matrix
    bounded = np.isfinite(region.high)
    care = weight * region.care

    def total(point: FloatArray) -> float:
        room = np.log(point - region.low) + np.log(np.where(bounded, region.high - point, 1.0))
        return objective.value(point[:count]) - float((care * room).sum())

    for _ in range(_MOST_STEPS):
        run.check()
        below = 1 / (point - region.low)
        above = 1 / (region.high - point)
        shape = objective.shape(point[:count])
        slope = care * (above - below)
        bend = care * (below**2 + above**2)
        slope[:count] += shape.slope
        bend[:count] += shape.bend
        flats = np.zeros((len(point), shape.flats.shape[1]))
        flats[:count] = shape.flats
        step, reduced = _newton(matrix, region.right - matrix @ point, slope, bend, flats)
        promised = -float((reduced * step).sum())
        if not promised > slack * weight:
            break
        pace = min(1.0, 0.95 / max(float((-step * below).max()), float((step * above).max()), 1e-9))
        before = total(point)
        # What the step spends on mending the equations is not held against it.
        mending = float(((slope - reduced) * step).sum()) + 1e-14 * (abs(before) + 1)
        while total(point + pace * step) > before - pace * (0.1 * promised - mending):
            pace /= 2
            if pace < 1e-6:
                return point
        point = point + pace * step
    return point


def _newton(
    matrix: Any, residual: FloatArray, slope: FloatArray, bend: FloatArray, flats: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Newton's step by the Schur complement, and the slope less its part along the equations."""
    from scipy.linalg import lu_factor, lu_solve

    rows = len(residual)
    give = 1 / bend
    scaled = flats * give[:, None]
    corner = flats.T @ scaled - np.eye(flats.shape[1])
    side = matrix @ scaled
    normal = (matrix.multiply(give) @ matrix.T).toarray()
    # The equations may depend on each other.
    normal[np.diag_indices(rows)] += 1e-13 * normal.diagonal() + 1e-300
    schur = np.block([[normal, side], [side.T, corner]])
    norms = 1 / np.sqrt(np.append(normal.diagonal(), np.ones(len(corner))))
    factors = lu_factor(schur * norms * norms[:, None], check_finite=False)
    step = -slope * give
    reduced = slope.copy()
    along = np.zeros(len(corner))
    for _ in range(3):  # Each round removes most of the last one's rounding error.
        error = np.append(matrix @ step - residual, flats.T @ step + along)
        change = lu_solve(factors, error * norms, check_finite=False) * norms
        push = matrix.T @ change[:rows]
        step = step - give * (push + flats @ change[rows:])
        reduced = reduced + push
        along = along + change[rows:]
    return step, reduced
