import math
import random

import numpy as np
import pytest

from bylot.procedure.tries.cells import VARIANCE_UNITS
from bylot.procedure.tries.plan import power
from bylot.procedure.tries.rejection_bound import RejectionBound


def random_factors(rng, size, centre):
    low = max(0, centre - rng.randint(0, 2))
    high = min(size, centre + rng.choice([0, 1, 2, size]))
    edge = rng.choice([low, high])
    step = rng.choice([1.0, rng.uniform(0.2, 1)])
    return np.array([(low <= n <= high) * step ** abs(n - edge) for n in range(size + 2)])


def law_of_sum(chances):
    law = [1.0]
    for chance in chances:
        law = [a * (1 - chance) + b * chance for a, b in zip([*law, 0], [0, *law], strict=True)]
    return law


@pytest.mark.parametrize("paired", [False, True], ids=["single", "with-partner"])
def test_no_sum_of_coins_exceeds_the_bound_and_some_come_close(paired):
    rng = random.Random(1)
    ratios = []
    for _ in range(500):
        size = rng.choice([1, 2, 3, 5, 8, 20, 60])
        shared = rng.randint(1, size)
        common = rng.random()
        chances = [rng.choice([common, common, rng.random(), 0, 1]) for _ in range(shared)]
        centre = round(sum(chances))
        factors = random_factors(rng, size, centre)
        partner = random_factors(rng, size, shared - centre) if paired else None
        h = sum(
            chance * factors[count] * (partner[shared - count] if paired else 1)
            for count, chance in enumerate(law_of_sum(chances))
        )
        variance = sum(chance * (1 - chance) for chance in chances)
        bound = RejectionBound(factors, partner).at(int(variance * VARIANCE_UNITS))
        assert h <= bound
        if bound < 0.5:
            ratios.append(h / bound)
    assert max(ratios) > 0.9


@pytest.mark.parametrize("variance", [0, 1, 5, 20])
def test_the_bound_of_an_exact_quota_is_a_bessel_function(variance):
    from scipy.special import i0e

    factors = np.zeros(102)
    factors[40] = 1
    bound = RejectionBound(factors, None).at(variance * VARIANCE_UNITS)
    assert i0e(variance) <= bound <= i0e(variance) * (1 + 1e-6)


def test_powers_by_squaring_match_the_librarys():
    exponents = [0, 1, 2, 255, 256, 10_001]
    expected = [math.pow(0.99, exponent) for exponent in exponents]
    assert power(0.99, np.array(exponents)) == pytest.approx(expected, rel=1e-10, abs=0)
