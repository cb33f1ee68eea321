import math

import pytest
from oracle import all_panels, make_coded, problem_of, random_coded

import bylot


def held_out(coded, method, panels=4000):
    problem = problem_of(coded)
    comparison = bylot.compare(problem, [method], seed="1", panels=panels, held_out=True)
    found = {each.feature: each.measures["probability"] for each in comparison.of("held-out")}
    return [(found[name], comparison.uniform[name]) for name in problem.features]


@pytest.mark.parametrize("method", ["maxent", "leximin", "fair-leximin", "legacy"])
def test_with_the_only_feature_held_out_the_probability_is_hypergeometric(method):
    ((found, uniform),) = held_out(make_coded([[0]] * 6 + [[1]] * 4, [[(2, 2), (2, 2)]], 4), method)
    assert uniform == math.comb(6, 2) * math.comb(4, 2) / math.comb(10, 4)
    assert abs(found.value - uniform) < found.high - found.low < 0.04


def test_under_maxent_it_is_a_ratio_of_counts():
    coded = random_coded(5, people=12, size=4)
    for feature, (found, uniform) in enumerate(held_out(coded, "maxent")):
        others = coded.only([other for other in range(3) if other != feature])
        truth = len(all_panels(coded)) / len(all_panels(others))
        assert abs(found.value - truth) <= found.high - found.low < 0.04
        assert uniform == len(all_panels(coded.only([feature]))) / math.comb(12, 4)


def test_an_explicit_distribution_is_computed_where_dealing_cannot_matter():
    copies = make_coded([[0, 0], [0, 0], [1, 1], [1, 1]], [[(1, 1), (1, 1)]] * 2, 2)
    assert [found for found, _ in held_out(copies, "leximin")] == [bylot.Measure(1, 1, 1)] * 2


def test_leximin_is_proved_never_to_meet_quotas_that_only_an_unfair_panel_meets():
    # The last quotas ask for persons 0 and 1. But 2 and 3 can each sit only with one of those two,
    # so equal chances need both of those panels half of the time.
    rows = [[0, 0, 0, 0], [1, 1, 0, 0], [1, 0, 1, 1], [0, 1, 1, 1]]
    bounds = [[(1, 1), (1, 1)], [(0, 2), (0, 2)], [(0, 2), (0, 1)], [(2, 2), (0, 0)]]
    coded = make_coded(rows, bounds, 2)
    assert held_out(coded, "leximin")[3][0] == bylot.Measure(0, 0, 0)
    assert held_out(coded, "maxent")[3][0].value == pytest.approx(1 / 3, abs=0.03)
