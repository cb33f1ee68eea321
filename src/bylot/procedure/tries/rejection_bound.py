"""A bound on a stage's h that no try exceeds. Specification: "The rejection bound H".

It uses + − × ÷ and square roots alone, which IEEE 754 defines to the bit.

Notes
-----
h is the mean of G(z), where z is the value's seats and G is its g, times its partner's if any.

1. A dividing cell's seats a have the generating polynomial Σ E₁[a] × E₂[y − a] × s^a. Those of E₁
   and E₂ are products of factors 1 + w × s, with real negative roots alone. So has that of E₂
   with its coefficients reversed. Up to a power of s, ours is the termwise product of these two.
   Maló's theorem says that if two polynomials have real roots alone, and those of one share a sign,
   then their termwise product has real roots alone. No coefficient is negative, so no root is
   positive, and the polynomial is a product of factors 1 − p + p × s. So a is a sum of independent
   yes-or-no variables, and so is z, since the cells divide independently.
2. Such a variable, with probability p, has a characteristic function of squared modulus
   1 − 2p(1 − p)(1 − cos x), and 1 − u ≤ exp(−u). So if z has the variance V = Σ p(1 − p), its own
   has a squared modulus of at most exp(−2V × (1 − cos x)), and a modulus of exp(−V × (1 − cos x)).
3. z lies from 0 to k, so Parseval's identity on the k + 1 points xⱼ = 2πj ÷ (k + 1) is exact. With
   Ĝ the discrete Fourier transform of G,

       h ≤ mean over j of |Ĝ(xⱼ)| × exp(−V × (1 − cos xⱼ)).

The right side falls as V rises, so its value at the threshold F bounds every try with V ≥ F. Also
h ≤ max G. With a partner, G depends on the seats that the two share, and H covers each case.
"""

import math

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.procedure.tries.cells import VARIANCE_UNITS

# All of these are frozen, and are in the section "The rejection bound H".

_MARGIN = 1 + 2.0**-24
"""Covers the rounding here and in h itself, a share of under 10⁻⁹, at no noticeable cost."""

_COSINE_DEGREE = 40
"""Angles are within 3π ÷ 2 of π, where the first term left out is under 10⁻²²."""

_LARGEST_EXPONENT = 64.0
"""A larger x is lowered to this, which only raises exp(−x), and by under 10⁻²⁷."""

_SQUARINGS = 8
"""exp(x) is exp(x ÷ 2⁸) squared this many times, so the series is needed only up to ¼."""

_EXPONENTIAL_DEGREE = 12
"""At ¼, the first term left out is under 10⁻¹⁷. Leaving terms out only raises exp(−x)."""


class RejectionBound:
    """H of one stage, for any threshold.

    Parameters
    ----------
    factors : FloatArray
        g of the stage's value, for counts from 0 to k + 1.
    partner : FloatArray or None
        The same of its partner, if it has one.
    """

    def __init__(self, factors: FloatArray, partner: FloatArray | None) -> None:
        points = len(factors) - 1
        angles = np.arange(points, dtype=np.float64) * (2 * math.pi / points)
        cosines = cos(angles)
        sines = cos(angles - math.pi / 2)
        shapes = _shapes(factors, partner)
        real = np.zeros((len(shapes), points))
        imaginary = np.zeros((len(shapes), points))
        for place in range(shapes.shape[1]):
            phases = place * np.arange(points) % points
            real += shapes[:, place, None] * cosines[phases]
            imaginary += shapes[:, place, None] * sines[phases]
        self._moduli = np.sqrt(real * real + imaginary * imaginary)
        self._one_less_cosines = np.maximum(1 - cosines, 0.0)
        self._maxima = shapes.max(axis=1)

    def at(self, min_variance: int) -> float:
        """Return the rejection bound H.

        A try passes the stage with probability h ÷ H. The law is exact only if h ≤ H.

        Parameters
        ----------
        min_variance : int
            The least variance of the value's seats, in units of ``1 / VARIANCE_UNITS``.

        Returns
        -------
        float
            An upper bound on h for every try with at least that variance.
        """
        terms = self._moduli * _exp_minus(self._one_less_cosines * (min_variance / VARIANCE_UNITS))
        means = np.cumsum(terms, axis=1)[:, -1] / terms.shape[1]  # `sum` has no fixed order.
        return float(np.minimum(means, self._maxima).max(initial=0.0)) * _MARGIN


def cos(angles: FloatArray) -> FloatArray:
    """Taylor's series about π, for angles from −π ÷ 2 to 2π."""
    square = (angles - math.pi) * (angles - math.pi)
    total = np.ones(len(angles))
    for degree in range(_COSINE_DEGREE, 0, -2):
        total = 1 - total * square / (degree * (degree - 1))
    return -total


def _exp_minus(exponents: FloatArray) -> FloatArray:
    """exp(−x) for each x ≥ 0, by Taylor's series. Rounding apart, it errs upwards."""
    small = np.minimum(exponents, _LARGEST_EXPONENT) / 2**_SQUARINGS
    total = np.ones(len(small))
    for degree in range(_EXPONENTIAL_DEGREE, 0, -1):
        total = 1 + total * small / degree
    for _ in range(_SQUARINGS):
        total = total * total
    return 1 / total


def _shapes(factors: FloatArray, partner: FloatArray | None) -> FloatArray:
    """G over the value's quota: one row, or one for each number of seats shared with a partner."""
    counts = np.flatnonzero(factors)
    if partner is None:
        return factors[None, counts]
    impossible = len(factors) - 1
    others = np.flatnonzero(partner)
    paired = np.arange(counts[0] + others[0], min(counts[-1] + others[-1] + 1, impossible))
    rest = paired[:, None] - counts
    shapes: FloatArray = factors[None, counts] * partner[np.where(rest < 0, impossible, rest)]
    return shapes
