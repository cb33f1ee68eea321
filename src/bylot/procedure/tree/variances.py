"""Each cell's variance, and how much of it a branch can prove. Specification: "Variances".

v[y] is the variance of the seats that a cell's first part gets out of y, in the *plain* tree: that
of the main tilt, with no curves. The law rests on nothing about it, except that all branches use
the same numbers.

A law with the characteristic function φ *has the proved variance* u if, at each of M angles,

    |φ| ≤ exp(−u × ω) + ε.

This is tested, so it needs no theory of the weights. Cells divide independently, so their φ
multiply, and none is above 1. A stage's z therefore meets the same bound with the sum of the u, and
with an ε for each of up to 1,000 cells.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IndexArray, IntArray
from bylot.core.kernels import inner, kernel
from bylot.procedure.tree.cells import Cells, Order, cell_law
from bylot.procedure.tree.curves import VARIANCE_UNITS, Curves
from bylot.procedure.tree.exponential import exps

# All of these are frozen.

_LEAST_LIKELY = 2.0**-30
"""Seats with a lower weight than this in the plain tree are not worth a proof, so their proved
variance is 0. That is always safe."""

_SLACK = 2.0**-40
"""ε. Without it, rounding would fail every test of a tiny |φ|. Rounding errs by less than this, so
a true |φ| is within 2ε of its bound, and 1,000 cells are within 2⁻²⁹."""

_STEP = 256
"""exp(−u × ω) is a product of two exponentials, for u's quotient and remainder by this, so that two
short tables hold them all."""


class Variances(NamedTuple):
    """Arrays with the entries that `Cells.offset` gives."""

    variance: IndexArray
    """v, in `VARIANCE_UNITS` and rounded down. It is 0 for a cell that no stage divides."""
    is_likely: BoolArray


class Moduli(NamedTuple):
    """exp(−u × ω), by curve, then by a part of u, then by angle."""

    curve: IntArray
    """Each position's place in the two tables, if it has a curve."""
    coarse: FloatArray
    fine: FloatArray


def no_variances(cells: Cells) -> Variances:
    """Zeros, with which the plain tree is filled."""
    return Variances(np.zeros(cells.offset[-1], np.int32), np.zeros(cells.offset[-1], np.bool_))


def find_variances(order: Order, cells: Cells, plain: FloatArray) -> Variances:
    """v, from the plain tree's weights."""
    variance = no_variances(cells).variance
    staged = np.flatnonzero((cells.level >= order.first_stage) & (cells.level < len(order.value)))
    _fill_variances(cells, plain, staged, variance, np.empty(int(cells.most.max()) + 1))
    return Variances(variance, plain >= _LEAST_LIKELY)


@kernel
def _fill_variances(
    cells: Cells, plain: FloatArray, staged: IntArray, variance: IndexArray, law: FloatArray
) -> None:
    for cell in staged:
        for seats in range(1, cells.most[cell] + 1):
            entry = cells.offset[cell] + seats
            if not plain[entry] > 0:
                continue
            _, ways = cell_law(cells, plain, cell, seats, law, 0)
            mean = 0.0
            for way in range(ways):
                mean += law[way] * way
            squares = 0.0
            for way in range(ways):
                squares += law[way] * (way - mean) * (way - mean)
            # A sum of y yes-or-no variables has at most y ÷ 4. The cap holds for any weights.
            variance[entry] = int(min(squares, seats / 4) * VARIANCE_UNITS)


def tabulate_moduli(curves: Curves, size: int) -> Moduli:
    """The tables for a problem with this many seats."""
    curved = curves.lines > 0
    angles = int(curves.points.max()) // 2 + 1
    decay = curves.decay[curved, None, :angles]
    coarse = np.arange(size * VARIANCE_UNITS // 4 // _STEP + 1) * _STEP / VARIANCE_UNITS
    fine = np.arange(_STEP) / VARIANCE_UNITS
    return Moduli(
        curve=np.cumsum(curved) - 1,
        coarse=exps(-coarse[:, None] * decay),
        fine=exps(-fine[:, None] * decay),
    )


@inner
def proved_variance(
    curves: Curves, moduli: Moduli, position: int, law: FloatArray, ways: int, wanted: int
) -> int:
    """The highest u up to `wanted` that this law is found to have, in `VARIANCE_UNITS`."""
    if ways == 2:  # |φ|² = 1 − 2pq × (1 − cos x) ≤ exp(−2pq × ω), so pq needs no test.
        return min(wanted, int(law[0] * law[1] * VARIANCE_UNITS))
    points = curves.points[position]
    curve = moduli.curve[position]
    proved = wanted
    for angle in range(1, points // 2 + 1):  # The angles beyond π mirror these.
        real = 0.0
        imaginary = 0.0
        phase = 0
        for way in range(ways):
            real += law[way] * curves.cosine[position, phase]
            imaginary += law[way] * curves.sine[position, phase]
            phase += angle
            phase -= points * (phase >= points)
        square = real * real + imaginary * imaginary
        if _passes(moduli, curve, angle, proved, square):
            continue
        failed = proved
        proved = 0  # Every law has this.
        while failed - proved > 1:
            middle = (proved + failed) // 2
            if _passes(moduli, curve, angle, middle, square):
                proved = middle
            else:
                failed = middle
    return proved


@inner
def _passes(moduli: Moduli, curve: int, angle: int, variance: int, square: float) -> bool:
    coarse = moduli.coarse[curve, variance // _STEP, angle]
    bound = coarse * moduli.fine[curve, variance % _STEP, angle] + _SLACK
    return bool(square <= bound * bound)
