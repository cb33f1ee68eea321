"""The plan's curves as arrays, and the bound H. Specification: "Curves"."""

import math
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.kernels import inner
from bylot.procedure.tree.cells import Order
from bylot.procedure.tree.exponential import exp, exps
from bylot.procedure.tree.limits import MOST_KNOTS, MOST_POINTS
from bylot.procedure.tree.plan import Curve
from bylot.procedure.tries.rejection_bound import cos

VARIANCE_UNITS = 512
"""Frozen. A cell's variance is a whole number of these parts of 1, so that sums are exact. A power
of two scales without error, and with this one, rounding down costs about a tenth of the tries."""

_MOST_DECAY = 12.0
"""Frozen. V × ω at the last knot. To prove more would gain little, and fail for large cells."""


class Curves(NamedTuple):
    """Arrays over the positions, and one more place for the cells that no value divides."""

    lines: IntArray
    """How many lines the stage has. With none, it has no curve, and the rest is 0."""
    height: FloatArray
    slope: FloatArray
    """Of each line."""
    steepest: FloatArray
    """s: the largest slope."""
    power: FloatArray
    points: IntArray
    cosine: FloatArray
    sine: FloatArray
    """Of the angle 2πt ÷ M, for each t under M."""
    decay: FloatArray
    """ω of each angle: 1 − cosine, or less. A characteristic function is held under exp(−V × ω)."""
    damping: FloatArray
    """`damping[position, knot, t]` is exp(−V × ω) ÷ H at that knot."""


def tabulate_curves(curves: tuple[Curve, ...], order: Order) -> Curves:
    """The arrays for these curves."""
    rows = len(order.value) + 1
    table = Curves(
        lines=np.zeros(rows, np.int64),
        height=np.zeros((rows, MOST_KNOTS - 1)),
        slope=np.zeros((rows, MOST_KNOTS - 1)),
        steepest=np.zeros(rows),
        power=np.zeros(rows),
        points=np.zeros(rows, np.int64),
        cosine=np.zeros((rows, MOST_POINTS)),
        sine=np.zeros((rows, MOST_POINTS)),
        decay=np.zeros((rows, MOST_POINTS)),
        damping=np.zeros((rows, MOST_KNOTS, MOST_POINTS)),
    )
    position_of = np.argsort(order.value)
    for curve in curves:
        position = position_of[curve.value]
        heights, slopes = zip(*curve.lines(), strict=True)
        table.lines[position] = len(slopes)
        table.height[position, : len(slopes)] = heights
        table.slope[position, : len(slopes)] = slopes
        table.steepest[position] = max(slopes)
        table.power[position] = curve.power

        points = curve.points
        angles = np.arange(points, dtype=np.float64) * (2 * math.pi / points)
        cosines = cos(angles)
        table.points[position] = points
        table.cosine[position, :points] = cosines
        table.sine[position, :points] = cos(angles - math.pi / 2)
        rates = np.clip(1 - cosines, 0.0, _MOST_DECAY / curve.variances[-1])
        table.decay[position, :points] = rates
        logs = -np.outer(curve.variances, rates) - np.array(curve.heights)[:, None]
        table.damping[position, : len(logs), :points] = exps(logs)
    return table


@inner
def log_bound(curves: Curves, position: int, variance: int) -> float:
    """log H: the highest of 0 and the stage's lines, at a variance in `VARIANCE_UNITS`."""
    highest = 0.0
    for line in range(curves.lines[position]):
        highest = max(highest, _on_line(curves, position, line, variance))
    return highest


@inner
def envelope_acceptance(curves: Curves, variances: IntArray) -> float:
    """Π H ÷ the envelope, for a try with these variances. It is at most 1.

    The envelope is 1 + Σ exp(m × line) ÷ m, over the lines of all the stages.
    """
    log_product = 0.0
    envelope = 1.0
    for position in range(len(variances)):
        power = curves.power[position]
        log_product += log_bound(curves, position, variances[position])
        for line in range(curves.lines[position]):
            envelope += exp(power * _on_line(curves, position, line, variances[position])) / power
    return exp(log_product) / envelope


@inner
def _on_line(curves: Curves, position: int, line: int, variance: int) -> float:
    return float(
        curves.height[position, line] - curves.slope[position, line] * (variance / VARIANCE_UNITS)
    )
