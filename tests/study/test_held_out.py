import itertools
import math

import numpy as np
import pytest
from oracle import all_panels, is_valid, make_coded, problem_of, random_coded

import bylot
from bylot.core.progress import Run
from bylot.counting import count as counting
from bylot.study import counts
from bylot.study.dealing import dealt_probability
from bylot.study.laws import Listed


def held_out(coded, method, panels=4000):
    problem = problem_of(coded)
    comparison = bylot.compare(problem, [method], seed="1", panels=panels, held_out=True)
    found = {each.feature: each.measures["probability"] for each in comparison.of("held-out")}
    return [(found[name], comparison.uniform[name]) for name in problem.features]


@pytest.mark.parametrize("method", ["maxent", "leximin", "fair-leximin", "legacy"])
def test_with_the_only_feature_held_out_the_probability_is_hypergeometric(method):
    ((found, uniform),) = held_out(make_coded([[0]] * 6 + [[1]] * 4, [[(2, 2), (2, 2)]], 4), method)
    assert uniform == math.comb(6, 2) * math.comb(4, 2) / math.comb(10, 4)
    assert abs(found.value - uniform) < found.high - found.low + 1e-12 < 0.04


def test_under_maxent_it_is_a_ratio_of_counts():
    coded = random_coded(5, people=12, size=4)
    for feature, (found, uniform) in enumerate(held_out(coded, "maxent")):
        others = coded.only([other for other in range(3) if other != feature])
        truth = len(all_panels(coded)) / len(all_panels(others))
        assert found.low == found.high == pytest.approx(truth)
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


@pytest.mark.parametrize("method", ["maxent", "leximin"])
def test_a_probability_too_small_for_any_sample_is_resolved(method):
    rare = make_coded([[0]] * 12 + [[1]] * 188, [[(8, 8), (2, 2)]], 10)
    ((found, _),) = held_out(rare, method)
    truth = math.comb(12, 8) * math.comb(188, 2) / math.comb(200, 10)
    assert truth < 1e-9
    assert 0.5 * truth < found.low <= truth * (1 + 1e-9)
    assert 2 * truth > found.high >= truth * (1 - 1e-9)


def test_estimated_counts_give_an_interval_that_holds_the_ratio(monkeypatch):
    monkeypatch.setattr(counting, "exact_count", lambda *_: None)
    monkeypatch.setattr(counts, "_kept", {})
    coded = random_coded(3, people=13, size=5, households=True)
    for feature, (found, _) in enumerate(held_out(coded, "maxent")):
        others = coded.only([other for other in range(3) if other != feature])
        truth = len(all_panels(coded)) / len(all_panels(others))
        assert abs(found.value - truth) < found.high - found.low < 0.05


def test_counts_that_are_too_dear_give_way_to_a_sample_and_leave_no_entropy(monkeypatch):
    monkeypatch.setattr(counting, "exact_count", lambda *_: None)
    monkeypatch.setattr(counts, "_kept", {})
    monkeypatch.setattr(counts, "MOST_SECONDS", 0.0)
    coded = random_coded(3, people=13, size=5, households=True)
    found = bylot.compare(problem_of(coded), ["maxent"], seed="1", panels=2000, held_out=True)
    measured, held, *_ = found.outcomes
    assert "entropy" not in measured.measures
    assert "entropy is missing" in measured.notes[0]
    truth = len(all_panels(coded)) / len(all_panels(coded.only([1, 2])))
    assert held.effective_size == 2000
    assert held.measures["probability"].value == pytest.approx(truth, abs=0.04)


def test_weighted_deals_cover_the_share_of_all_deals_that_meet_the_quotas():
    values = [0, 1, 2, 2, 0, 0, 1, 2, 1, 1, 2, 0, 0, 2]
    quotas = make_coded([[value] for value in values], [[(2, 3), (2, 2), (0, 1)]], 5)
    profiles = np.repeat([0, 1, 2, 3], [4, 4, 4, 2])
    panels = np.array([[0, 1, 4, 5, 8], [0, 8, 9, 10, 12], [4, 5, 6, 12, 13], [0, 1, 2, 3, 4]])
    law = Listed(panels, np.array([0.5, 0.3, 0.15, 0.05]), profiles)
    sets = list(itertools.combinations(range(len(values)), 5))
    truth = 0.0
    for panel, share in zip(panels, law.shares, strict=True):
        deals = [each for each in sets if (profiles[list(each)] == profiles[panel]).all()]
        truth += share * np.mean([is_valid(quotas, each) for each in deals])
    runs = [dealt_probability(quotas, law, 300, str(seed), Run(1))[0] for seed in range(100)]
    assert np.mean([each.value for each in runs]) == pytest.approx(truth, rel=0.02)
    assert sum(each.low <= truth <= each.high for each in runs) >= 90
    assert max(each.high - each.low for each in runs) < truth / 2
