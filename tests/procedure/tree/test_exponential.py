import math
from decimal import Decimal

import numpy as np
import pytest

from bylot.procedure.tree.exponential import exps, split_exp


def test_exp_is_within_its_stated_error_of_the_library():
    rng = np.random.default_rng(1)
    seams = (np.arange(-1000, 1000) + 0.5) * math.log(2)  # Where the series is stretched furthest.
    spreads = [rng.uniform(-most, most, 2000) for most in (1e-9, 1, 30, 700)]
    exponents = np.concatenate([seams, *spreads])
    errors = np.abs(exps(exponents) / [math.exp(x) for x in exponents] - 1)
    assert (errors <= (np.abs(exponents) + 4) * 2.0**-52).all()


def test_exp_is_1_at_0_and_underflows_and_overflows_quietly():
    exponents = np.array([[0.0, -0.0, -745.0], [-746.0, -1e9, 1e9]])
    assert exps(exponents).tolist() == [[1.0, 1.0, math.exp(-745.0)], [0.0, 0.0, math.inf]]
    assert exps(np.array([709.7, 709.8])).tolist() == [pytest.approx(math.exp(709.7)), math.inf]


@pytest.mark.parametrize("exponent", [-500_000.25, -1234.5, -0.3, 0.0, 2048.0, 496_000.0])
def test_the_split_form_is_as_accurate_beyond_the_range_of_doubles(exponent):
    mantissa, twos = split_exp(exponent)
    ratio = Decimal(mantissa) * Decimal(2) ** twos / Decimal(exponent).exp()
    assert abs(ratio - 1) <= (abs(exponent) + 4) * 2.0**-52
