"""The bound H on a stage's h, from + − × ÷ and square roots alone, so that it replays anywhere."""

import math

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.procedure.tries.cells import VARIANCE_UNITS


class RejectionBound:
    """H of one stage for any floor.

    The stage's count is a sum of independent yes-or-no variables. With variance V, its
    characteristic function is at most exp(−V·(1 − cos t)), and h is the mean over t of that
    function times the transform of g.
    """

    def __init__(self, gate: FloatArray, partner: FloatArray | None) -> None:
        points = len(gate) - 1
        angles = np.arange(points, dtype=np.float64) * (2 * math.pi / points)
        cosines = _cos(angles)
        sines = _cos(angles - math.pi / 2)
        self._falls = np.maximum(1 - cosines, 0.0)
        counts = np.flatnonzero(gate)
        shapes = gate[None, counts]
        if partner is not None:
            others = np.flatnonzero(partner)
            shared = np.arange(counts[0] + others[0], min(counts[-1] + others[-1] + 1, points))
            rest = shared[:, None] - counts
            shapes = shapes * partner[np.where(rest < 0, points, rest)]
        real, imaginary = np.zeros((2, len(shapes), points))
        for place in range(len(counts)):
            turns = place * np.arange(points) % points
            real += shapes[:, place, None] * cosines[turns]
            imaginary += shapes[:, place, None] * sines[turns]
        self._sizes = np.sqrt(real * real + imaginary * imaginary)
        self._peaks = shapes.max(axis=1)

    def at(self, floor: int) -> float:
        """A number that no h exceeds when the variance is at least `floor` units."""
        terms = self._sizes * _exp_minus(self._falls * (floor / VARIANCE_UNITS))
        means = np.cumsum(terms, axis=1)[:, -1] / terms.shape[1]
        # The margin covers the rounding here and in h itself many times over.
        return float(np.minimum(means, self._peaks).max(initial=0.0)) * (1 + 2.0**-24)


def _cos(angles: FloatArray) -> FloatArray:
    """Taylor's series about π, for angles from −π/2 to 2π."""
    square = (angles - math.pi) * (angles - math.pi)
    total = np.ones(len(angles))
    for order in range(40, 0, -2):
        total = 1 - total * square / (order * (order - 1))
    return -total


def _exp_minus(exponents: FloatArray) -> FloatArray:
    """At least exp(−x) for each x ≥ 0, and close to it."""
    small = np.minimum(exponents, 64.0) / 256
    total = np.ones(len(small))
    for order in range(12, 0, -1):
        total = 1 + total * small / order
    for _ in range(8):
        total = total * total
    return 1 / total
