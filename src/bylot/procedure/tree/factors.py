"""The factors that cancel a branch's tilt, scaled for its stages. Specification: "Factors".

Notes
-----
A value with z seats has the factor g(z) = exp(θ × (e − z)) in its quota, and 0 outside, where e is
the end of the quota that makes g at most 1. When r seats are left for a value and the later ones of
its feature, its stage aims at

    G(z) = g(z) × L′(r − z) ÷ (L(r) × c),

where L is the value's *lookahead*, L′ that of the next value, and c a constant. The last value's L
is its g. Over a feature's stages the lookaheads telescope, which leaves Π g over a constant.

So L may be anything positive. It is chosen to make the mean h of G at most H. Fold G and the law of
z onto the residues modulo M, which can only raise h. If the characteristic function of z is at most
exp(−V × ω) in modulus at each of the M angles x = 2πt ÷ M, then Parseval's identity gives

    h ≤ B(V) = mean over x of |Ĝ(x)| × exp(−V × ω(x)).

B is a sum of exponentials, so log B is convex, and lies under its chords. It also falls. So B ≤ H
at the knots proves B ≤ H everywhere. Alternatively h ≤ max G, and H ≥ 1. L(r) × c is the least
divisor that passes one of these two tests.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.kernels import inner, kernel
from bylot.procedure.tree.cells import Order
from bylot.procedure.tree.curves import Curves
from bylot.procedure.tree.exponential import exps
from bylot.procedure.tree.limits import MOST_KNOTS

_MARGIN = 1 + 2.0**-20
"""Frozen. It covers rounding, and the slack of `variances`: at most 2⁻²⁹ × M of the bound."""

_LEAST_DIVISOR = 2.0**-100
"""Frozen. Raising a divisor is harmless, and this one does not magnify an underflow by much."""


class Factors(NamedTuple):
    """One branch's arrays over the positions of the plan's order."""

    ends: IntArray
    """e."""
    factor: FloatArray
    """g, for each count from 0 to k."""
    lookahead: FloatArray
    """L, for each r from 0 to k. It is at most 1, and 0 if the quotas cannot take r seats."""
    scale: FloatArray
    """c. It is 1 for a value with no stage."""


def find_factors(order: Order, curves: Curves, tilt: FloatArray, size: int) -> Factors:
    """The factors for this θ of each position."""
    ends = np.where(tilt > 0, order.low, order.high)
    counts = np.arange(size + 1)
    inside = (counts >= order.low[:, None]) & (counts <= order.high[:, None])
    factor = np.zeros(inside.shape)
    factor[inside] = exps((tilt[:, None] * (ends[:, None] - counts))[inside])
    factors = Factors(ends, factor, factor * order.is_last[:, None], np.ones(len(tilt)))
    _fill_lookaheads(order, curves, factors, np.empty(size + 1), np.empty(MOST_KNOTS))
    return factors


@kernel
def _fill_lookaheads(
    order: Order, curves: Curves, factors: Factors, shape: FloatArray, bounds: FloatArray
) -> None:
    size = len(shape) - 1
    least_after = 0
    most_after = 0
    for position in range(len(order.value) - 1, order.first_stage - 1, -1):
        low = order.low[position]
        high = order.high[position]
        if order.is_last[position]:
            least_after = low
            most_after = high
            continue
        largest = _LEAST_DIVISOR
        for left in range(least_after + low, min(most_after + high, size) + 1):
            first = max(low, left - most_after)
            width = min(high, left - least_after) - first + 1
            for place in range(width):
                count = first + place
                later = factors.lookahead[position + 1, left - count]
                shape[place] = factors.factor[position, count] * later
            divisor = _least_divisor(curves, position, shape, width, bounds)
            factors.lookahead[position, left] = divisor
            largest = max(largest, divisor)
        for left in range(size + 1):
            factors.lookahead[position, left] /= largest
        factors.scale[position] = largest
        least_after += low
        most_after += high


@inner
def _least_divisor(
    curves: Curves, position: int, shape: FloatArray, width: int, bounds: FloatArray
) -> float:
    """The least number by which `shape` must be divided for its mean to be at most H."""
    divisor = 0.0
    for place in range(width):
        divisor = max(divisor, shape[place])
    if curves.lines[position]:
        points = curves.points[position]
        for knot in range(MOST_KNOTS):
            bounds[knot] = 0.0
        for angle in range(points):
            real = 0.0
            imaginary = 0.0
            for place in range(width):
                phase = place * angle % points
                real += shape[place] * curves.cosine[position, phase]
                imaginary += shape[place] * curves.sine[position, phase]
            modulus = np.sqrt(real * real + imaginary * imaginary)
            for knot in range(MOST_KNOTS):
                bounds[knot] += modulus * curves.damping[position, knot, angle]
        highest = 0.0
        for knot in range(MOST_KNOTS):
            highest = max(highest, bounds[knot])
        divisor = min(divisor, highest / points)
    return max(divisor * _MARGIN, _LEAST_DIVISOR)
