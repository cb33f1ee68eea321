import numpy as np
import pytest
from oracle import all_panels, law, make_coded, p_value, problem_of
from procedure.tries.handmade import PANELS, SIGNIFICANCE, random_weights, small_problem

from bylot.core.progress import Run
from bylot.methods.law_sampler import LawSampler
from bylot.procedure.presolve import presolve
from bylot.procedure.weighted import WeightedLaw


def fit(coded, weights, count, tilt=True):
    reduced = presolve(coded)
    kept = np.array(weights)[reduced.people]
    sampler = LawSampler(
        problem_of(coded), "fair", WeightedLaw(reduced, kept), Run(1, 300), tilt=tilt
    )
    panels = sampler.stream(count, "1", independent=True, time_limit=300)
    return p_value(np.concatenate(list(panels.places())), law(all_panels(coded), weights))


@pytest.mark.parametrize("tilt", [False, True])
@pytest.mark.parametrize("households", [False, True])
def test_a_panel_is_as_likely_as_the_product_of_its_weights(households, tilt):
    coded, _ = small_problem(4, households)
    assert fit(coded, random_weights(coded, 1), PANELS, tilt) > SIGNIFICANCE


@pytest.mark.parametrize("homes", [None, "abcdabefghij"], ids=["alone", "households"])
def test_weights_from_1_to_a_trillion_keep_the_law_where_quotas_seat_the_lightest(homes):
    rows = [(person // 4, person % 2) for person in range(12)]
    coded = make_coded(rows, [[(2, 3), (1, 2), (1, 2)], [(2, 3), (2, 3)]], 5, homes)
    weights = [scale * n for scale in (1, 500_000, 250_000_000_000) for n in (1, 2, 3, 4)]
    assert fit(coded, weights, PANELS) > SIGNIFICANCE


@pytest.mark.parametrize("seed", range(6))
def test_weights_from_1_to_a_trillion_keep_the_law_when_scattered(seed):
    coded, _ = small_problem(seed, seed % 2 == 1)
    scales = np.random.RandomState(seed).choice([1, 10**12 // 6], coded.people)
    assert fit(coded, (scales * random_weights(coded, seed)).tolist(), 5000) > SIGNIFICANCE
