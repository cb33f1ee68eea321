from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from oracle import all_panels, law, make_coded, p_value, random_coded
from procedure.walk.walking import true_chances

from bylot.core.canonical.randomness import stream
from bylot.planning.weights.vacancy_chain import VacancyChain
from bylot.planning.weights.vacancy_parameters import (
    VacancyParameters,
    inexact_first,
    make_bitsets,
    make_part_weights,
)
from bylot.planning.weights.vacancy_tuning import VacancyTuning, suits_vacancies


def uneven_parameters(coded, weights, removal_weight=1.0, thinning=1):
    """Parameters with a different tilt on each value."""
    tilts = np.exp(np.random.RandomState(0).uniform(-0.7, 0.7, coded.values))
    tilted = weights * tilts[coded.codes].prod(axis=1)
    part_weights = make_part_weights(tilted, -np.log(tilts))
    return VacancyParameters(make_bitsets(coded), part_weights, removal_weight, thinning)


def walked(coded, parameters, start, count=3000, steps=1500):
    """About `count` finds, some `steps` apart, and the sums over all."""
    chain = VacancyChain(coded, np.array(start), stream(b"", "test", "", 0))
    out = np.empty((2 * count, coded.size), np.int64)
    chain.advance(parameters, 100 * steps, np.inf, out)
    kept = chain.advance(parameters, count * steps, chain.take_sums().mass / 100, out)
    return np.sort(out[:kept], axis=1), chain.take_sums()


def some_weights(coded):
    return np.random.RandomState(1).uniform(1, 3, coded.people)


@pytest.mark.parametrize("households", [False, True], ids=["alone", "households"])
@pytest.mark.parametrize(("removal_weight", "thinning"), [(0.3, 1), (5.0, 3)])
@pytest.mark.parametrize(("seed", "size"), [(1, 3), (2, 4), (6, 5), (10, 5), (14, 6), (21, 4)])
def test_finds_have_the_weighted_law_under_any_tuning(
    seed, size, removal_weight, thinning, households
):
    coded = random_coded(seed, people=14, size=size, households=households)
    panels = all_panels(coded)
    weights = some_weights(coded)
    coded = inexact_first(coded)
    kept, finds = walked(
        coded, uneven_parameters(coded, weights, removal_weight, thinning), panels[0]
    )
    wanted = law(panels, weights)
    assert p_value(kept, wanted) > 1e-6
    assert finds.seated / finds.mass == pytest.approx(true_chances(wanted, 14), abs=0.012)


def test_a_chain_that_keeps_its_tilt_over_the_minimums_fails():
    coded = random_coded(6, people=14, size=5)
    panels = all_panels(coded)
    weights = some_weights(coded)
    parameters = uneven_parameters(coded, weights)
    untilted = make_part_weights(parameters.part_weights.weights, np.zeros(coded.values))
    parameters = parameters._replace(part_weights=untilted)
    assert p_value(walked(coded, parameters, panels[0])[0], law(panels, weights)) < 1e-9


def test_people_beyond_one_word_and_values_up_to_its_last_bit_count_like_the_first():
    rows = np.random.RandomState(2).randint(8, size=(70, 8))
    bounds = [[(0, 1)] * 8] * 7 + [[(0, 1)] * 7 + [(1, 2)]]
    coded = make_coded(rows.tolist(), bounds, 3, [*range(65), *range(5)])
    panels = all_panels(coded)
    weights = some_weights(coded)
    assert suits_vacancies(coded)
    kept, finds = walked(
        coded, uneven_parameters(coded, weights), panels[0], count=20_000, steps=600
    )
    wanted = law(panels, weights)
    assert p_value(kept, wanted) > 1e-6
    assert finds.seated / finds.mass == pytest.approx(true_chances(wanted, 70), abs=0.01)


@pytest.mark.parametrize("households", [False, True], ids=["alone", "households"])
@pytest.mark.parametrize("before", [59, 62, 70])
@pytest.mark.slow
def test_values_across_the_end_of_a_word_count_like_the_first(before, households):
    narrow = random_coded(6, people=14, size=5, households=households)
    coded = replace(
        narrow,
        codes=np.column_stack([np.arange(14), before + narrow.codes]),
        feature_of=np.append(np.zeros(before, int), 1 + narrow.feature_of),
        low=np.append(np.zeros(before, int), narrow.low),
        high=np.append(np.ones(before, int), narrow.high),
    )
    panels = all_panels(narrow)
    weights = some_weights(coded)
    kept, finds = walked(coded, uneven_parameters(coded, weights), panels[0])
    wanted = law(panels, weights)
    assert p_value(kept, wanted) > 1e-6
    assert finds.seated / finds.mass == pytest.approx(true_chances(wanted, 14), abs=0.012)


def test_only_further_removals_join_panels_that_no_part_with_two_vacancies_joins():
    # Each of one panel's people clashes with all of the other's, in one feature or another.
    rows = [[seat] * 4 for seat in range(4)]
    rows += [[(seat + turn) % 4 for turn in range(4)] for seat in range(4)]
    coded = make_coded(rows, [[(1, 1)] * 4] * 4, 4)
    weights = np.arange(1.0, 9.0) ** 0.3
    panels = all_panels(coded)
    assert panels == [(0, 1, 2, 3), (4, 5, 6, 7)]
    kept = walked(coded, uneven_parameters(coded, weights, 2.0), panels[0])[0]
    assert p_value(kept, law(panels, weights)) > 1e-6
    assert walked(coded, uneven_parameters(coded, weights, 0.0), panels[0], 100)[0].max() == 3


def test_tuning_spreads_the_vacancy_as_if_a_random_member_had_left():
    coded = make_coded(list(product(range(3), range(2))) * 4, [[(2, 2)] * 3, [(3, 3)] * 2], 6)
    weights = np.where(coded.has(0), 300.0, 1.0)
    tuning = VacancyTuning(coded, np.full(24, 0.25))
    chain = VacancyChain(coded, np.arange(6), stream(b"", "test", "", 0))
    shares = []
    for _ in range(25):
        chain.advance(tuning.parameters(weights), 300_000, np.inf, np.empty((0, 6), np.int64))
        finds = chain.take_sums()
        near = tuning.adapt(finds, 0.7)
        shares.append(finds.short / finds.samples)
    assert shares[0][0] < 0.05
    assert near
    assert shares[-1] == pytest.approx([1 / 3] * 3 + [1 / 2] * 2, abs=0.05)
