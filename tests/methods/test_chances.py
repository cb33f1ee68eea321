import numpy as np
import pytest
from oracle import all_panels, law, make_coded, problem_of, random_coded
from procedure.tries.handmade import random_weights, small_problem
from procedure.walk.walking import Walking, fix_plan, islands, true_chances
from scipy.stats import beta

import bylot
from bylot.methods.chances import estimate_chances
from bylot.planning.walk.diagnostics import InclusionCounts
from bylot.procedure.presolve import presolve


def covered(chances, truth):
    return (chances.low - 1e-12 <= truth) & (truth <= chances.high + 1e-12)


def intervals(groups, panels, chains=0):
    attendance = InclusionCounts(groups, len(panels), chains)
    attendance.add(np.array(panels))
    return estimate_chances(attendance, attendance.diagnose())


def test_independent_panels_give_unlike_people_jeffreys_intervals():
    rows = [(person // 3, person % 3) for person in range(9)]
    coded = make_coded(rows, [[(1, 2), (0, 1), (0, 2)], [(0, 1), (1, 3), (0, 2)]], 3)
    sampler = bylot.prepare(problem_of(coded), threads=1)
    chances = sampler.chances("1", panels=400, independent=True)
    panels = sampler.sample(400, "1", independent=True)
    seats = np.array([sum(person in panel for panel in panels) for person in chances.ids])
    assert chances.estimate == pytest.approx(seats / 400)
    assert chances.low == pytest.approx(beta.ppf(0.025, seats + 0.5, 400.5 - seats))
    assert chances.high == pytest.approx(beta.ppf(0.975, seats + 0.5, 400.5 - seats))
    assert (chances.panels, chances.effective_size, chances.exact) == (400, 400, True)


@pytest.mark.parametrize("independent", [False, True])
def test_intervals_cover_the_enumerated_chances_19_times_in_20(independent):
    coded, panels = small_problem(4, True)
    weights = random_weights(coded, 1)
    truth = true_chances(law(panels, weights), coded.people)
    sampler = Walking(coded, weights)
    hits = [
        covered(sampler.chances(str(seed), panels=400, independent=independent), truth)
        for seed in range(80)
    ]
    assert 0.91 < np.mean(hits, axis=0)[(truth > 1e-9) & (truth < 1 - 1e-9)].mean() < 0.985


@pytest.mark.parametrize("count", [1, 2, 3, 5, 20, 100])
def test_intervals_of_large_groups_cover_however_few_the_panels(count):
    rng = np.random.RandomState(count)
    groups = np.arange(1000) // 100
    hits = []
    for _ in range(100):
        panels = [rng.permutation(1000)[:200] for _ in range(count)]
        _, low, high = intervals(groups, panels)
        hits.append((low <= 0.2) & (high >= 0.2))
    assert np.mean(hits) > 0.925


def test_a_walk_that_never_moves_gives_wide_intervals_to_groups_too():
    _, low, high = intervals(np.arange(20) // 10, [[0, 1, 2, 10]] * 5000, chains=16)
    assert (high - low).min() > 0.7


@pytest.mark.parametrize("approximate", [False, True])
def test_alike_people_share_one_estimate_which_is_sharp_in_a_stratified_pool(approximate):
    coded = make_coded([(0,)] * 10 + [(1,)] * 5, [[(2, 2), (3, 3)]], 5)
    sampler = Walking(coded, approximate=approximate)
    chances = sampler.chances("1", panels=1000)
    assert chances.estimate == pytest.approx([2 / 10] * 10 + [3 / 5] * 5)
    assert len(set(zip(chances.low, chances.high, strict=True))) == 2
    assert 0 < (chances.high - chances.low).min() <= (chances.high - chances.low).max() < 0.005
    assert not sampler.warnings


def test_people_with_other_weights_or_housemates_get_their_own_estimates():
    coded = make_coded([(0,)] * 6, [[(2, 2)]], 2, "aabcde")
    weights = [1, 1, 1, 1, 3, 3]
    estimate = Walking(coded, weights).chances("1", panels=4000).estimate
    assert np.array_equal(estimate[::2], estimate[1::2])
    assert estimate == pytest.approx(true_chances(law(all_panels(coded), weights), 6), abs=0.02)


def test_certain_people_are_named_and_the_merely_unseen_get_an_upper_bound():
    hidden = unseen = 0
    for seed in range(30):
        coded = random_coded(seed, 7 + seed % 5, 2 + seed % 4, 3 + seed % 2, seed % 3 == 0)
        truth = true_chances(law(all_panels(coded)), coded.people)
        never = truth == 0
        always = truth > 1 - 1e-9
        chances = bylot.prepare(problem_of(coded), threads=1).chances("1", panels=2)
        assert list(map(int, chances.never)) == np.flatnonzero(never).tolist()
        assert list(map(int, chances.always)) == np.flatnonzero(always).tolist()
        assert np.array_equal(chances.high == 0, never)
        assert np.array_equal(chances.low == 1, always)
        assert (chances.high[~never & (chances.estimate == 0)] > 0.5).all()
        hidden += (never | always)[presolve(coded).people].any()
        unseen += (~never & (chances.estimate == 0)).any()
    assert hidden
    assert unseen


def test_a_slow_walk_goes_further_between_panels_until_it_mixes(monkeypatch):
    fix_plan(monkeypatch, 0.3, 1)
    sampler = Walking(small_problem(4)[0])
    listed = sampler.sample(4000, "1")
    assert len(sampler.warnings) == 1
    assert sampler.chances("1", panels=4000).effective_size > 3 * listed.effective_size
    assert len(sampler.warnings) == 1


def test_a_stuck_walk_warns_and_widens_its_intervals_until_they_cover(monkeypatch):
    fix_plan(monkeypatch, 1e-30, 5)
    sampler = Walking(islands())
    chances = sampler.chances("1", panels=2000)
    (warning,) = sampler.warnings
    assert "widened" in warning
    assert chances.effective_size < 20
    assert (chances.high - chances.low).min() > 0.15
    assert covered(chances, 1 / 4).all()
