"""Exponentials and long products, with the same bits on every machine.

See "Exponentials" in procedure-tree.md, and `scaled_product` in "Weights".
"""

import math
from collections.abc import Iterable

LOG_2 = 0.6931471805599453
COEFFICIENTS = [1 / math.factorial(j) for j in range(14)]
U = 512
"""Variances are whole numbers of 512ths."""


def split_exp(x: float) -> tuple[float, int]:
    """r and n, where r × 2ⁿ is the exponential of x."""
    n = math.floor(x / LOG_2 + 0.5)
    q = x - n * LOG_2
    r = COEFFICIENTS[13]
    for j in range(12, -1, -1):
        r = r * q + COEFFICIENTS[j]
    return r, n


def exp(x: float) -> float:
    try:
        return math.ldexp(*split_exp(x))
    except OverflowError:
        return math.inf


def scaled_product(numbers: Iterable[float]) -> tuple[float, int]:
    """r and n, where r × 2ⁿ is the product."""
    r = 1.0
    n = 0
    for number in numbers:
        r, exponent = math.frexp(r * number)
        n += exponent
    return r, n
