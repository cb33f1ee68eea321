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
    weights: FloatArray
    """The barrier's weight on each variable."""
    arguments: int
    """The objective is a function of this many first variables."""


def minimise(
    objective: Objective,
    region: Region,
    point: FloatArray,
    first_gap: float,
    last_gap: float,
    run: Run,
) -> FloatArray:
    """Return a point of the region at which the objective is nearly least.

    Parameters
    ----------
    objective : Objective
        The function f.
    region : Region
        The constraints.
    point : ndarray of float
        Where to start. It must be strictly within the bounds, but need not meet the equations.
    first_gap, last_gap : float
        The gaps, in the objective's unit, at which to join and to leave the central path.
    run : Run
        The deadline.

    Notes
    -----
    The central path's point for a weight μ minimises, subject to the equations::

        f(x) - μ * sum of weights[i] * (log(x[i] - low[i]) + log(high[i] - x[i]))

    where an infinite bound has no term. There f is above its minimum by about μ times the sum of
    the weights. That gap is divided by 8 in each round, and only the last round is solved closely.
    """
    gap = max(first_gap, last_gap)
    while True:
        unit = objective.unit(objective.value(point[: region.arguments]))
        weight = gap * unit / region.weights.sum()
        tolerance = 1e-9 if gap == last_gap else 1.0
        point = _centre(objective, region, point, weight, tolerance, run)
        if gap == last_gap:
            return point
        gap = max(gap / 8, last_gap)


def _centre(
    objective: Objective,
    region: Region,
    point: FloatArray,
    weight: float,
    tolerance: float,
    run: Run,
) -> FloatArray:
    """Take damped Newton steps until the decrement is at most `tolerance` times the weight."""
    count = region.arguments
    matrix = region.matrix
    bounded = np.isfinite(region.high)
    weights = weight * region.weights

    def penalised(point: FloatArray) -> float:
        logs = np.log(point - region.low) + np.log(np.where(bounded, region.high - point, 1.0))
        return objective.value(point[:count]) - float((weights * logs).sum())

    for _ in range(_MOST_STEPS):
        run.check()
        below = 1 / (point - region.low)
        above = 1 / (region.high - point)
        derivatives = objective.derivatives(point[:count])
        gradient = weights * (above - below)
        diagonal = weights * (below**2 + above**2)
        gradient[:count] += derivatives.gradient
        diagonal[:count] += derivatives.diagonal
        low_rank = np.zeros((len(point), derivatives.low_rank.shape[1]))
        low_rank[:count] = derivatives.low_rank
        residual = region.right - matrix @ point
        step, reduced = _newton_step(matrix, residual, gradient, diagonal, low_rank)
        decrement = -float((reduced * step).sum())
        if not decrement > tolerance * weight:
            break
        overshoot = max(float((-step * below).max()), float((step * above).max()), 1e-9)
        step_size = min(1.0, 0.95 / overshoot)
        before = penalised(point)
        # What the step spends on restoring the equations is not held against it.
        allowance = float(((gradient - reduced) * step).sum()) + 1e-14 * (abs(before) + 1)
        least_rate = 0.1 * decrement - allowance
        while penalised(point + step_size * step) > before - step_size * least_rate:
            step_size /= 2
            if step_size < 1e-6:
                return point
        point = point + step_size * step
    return point


def _newton_step(
    matrix: Any,
    residual: FloatArray,
    gradient: FloatArray,
    diagonal: FloatArray,
    low_rank: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """Return Newton's step, and the gradient less its part along the equations.

    Notes
    -----
    With A the matrix and the Hessian H = diag(diagonal) - low_rank @ low_rank.T, it solves::

        H @ step + A.T @ duals = -gradient
        A @ step = residual

    by the Schur complement of the diagonal, whose size is A's rows plus the low rank. The second
    result is gradient + A.T @ duals.
    """
    from scipy.linalg import lu_factor, lu_solve

    rows = len(residual)
    inverse = 1 / diagonal
    scaled = low_rank * inverse[:, None]
    corner = low_rank.T @ scaled - np.eye(low_rank.shape[1])
    side = matrix @ scaled
    normal = (matrix.multiply(inverse) @ matrix.T).toarray()
    # The equations may depend on each other.
    normal[np.diag_indices(rows)] += 1e-13 * normal.diagonal() + 1e-300
    schur = np.block([[normal, side], [side.T, corner]])
    norms = 1 / np.sqrt(np.append(normal.diagonal(), np.ones(len(corner))))
    factors = lu_factor(schur * norms * norms[:, None], check_finite=False)
    step = -gradient * inverse
    reduced = gradient.copy()
    along = np.zeros(len(corner))
    for _ in range(3):  # Each round removes most of the last one's rounding error.
        error = np.append(matrix @ step - residual, low_rank.T @ step + along)
        change = lu_solve(factors, error * norms, check_finite=False) * norms
        correction = matrix.T @ change[:rows]
        step = step - inverse * (correction + low_rank @ change[rows:])
        reduced = reduced + correction
        along = along + change[rows:]
    return step, reduced
