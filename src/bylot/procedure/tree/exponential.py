"""exp, from + − × ÷ alone. Specification: "Exponentials"."""

import math

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.kernels import inner, kernel

# All of these are frozen.

_LN_2 = 0.6931471805599453
_DEGREE = 13
"""The series is needed only within ±ln 2 ÷ 2, where the first term left out is under 10⁻¹⁷."""
_COEFFICIENTS = np.array([1 / math.factorial(degree) for degree in range(_DEGREE + 1)])
_OUT_OF_RANGE = 1100
"""2 to this power overflows, and its reciprocal underflows."""
_HALF_POWERS = np.array([2.0 ** (twos - _OUT_OF_RANGE // 2) for twos in range(_OUT_OF_RANGE + 1)])
"""Powers of two, for half of that range. Libraries differ in how their `ldexp` underflows."""


@inner
def scaled_exp(exponent: float) -> tuple[float, int]:
    """Return r and a whole number n with exp(x) = r × 2ⁿ, whatever the size of x.

    The relative error is under (|x| + 4) × 2⁻⁵².
    """
    twos = np.floor(exponent / _LN_2 + 0.5)
    rest = exponent - twos * _LN_2
    total = _COEFFICIENTS[_DEGREE]
    for degree in range(_DEGREE - 1, -1, -1):
        total = total * rest + _COEFFICIENTS[degree]
    return total, int(twos)


@inner
def exp(exponent: float) -> float:
    """exp(x), which is exactly 1 at 0, and may underflow to 0 or overflow to infinity."""
    if exponent == 0:
        return 1.0
    mantissa, twos = scaled_exp(exponent)
    places = max(-_OUT_OF_RANGE, min(twos, _OUT_OF_RANGE)) + _OUT_OF_RANGE
    return float(mantissa * _HALF_POWERS[places // 2] * _HALF_POWERS[places - places // 2])


def exps(exponents: FloatArray) -> FloatArray:
    """`exp` of each number."""
    results = np.array(exponents, np.float64, order="C")
    _exp_in_place(results.reshape(-1))
    return results


@kernel
def _exp_in_place(numbers: FloatArray) -> None:
    for place in range(len(numbers)):
        numbers[place] = exp(numbers[place])


@kernel
def split_exp(exponent: float) -> tuple[float, int]:
    """`scaled_exp`, for Python to call."""
    return scaled_exp(exponent)
