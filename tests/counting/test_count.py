import math
from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, make_coded, problem_of
from procedure.tries.handmade import medium_problem, small_problem
from scipy.stats import binom

import bylot
from bylot.core.progress import Run
from bylot.counting import count as counting
from bylot.counting import estimate, populations
from bylot.counting.exact.count import exact_count
from bylot.planning.tree.planner import TreePlanner
from bylot.planning.tries.planner import Planner
from bylot.procedure.presolve import presolve


@pytest.fixture
def hasty(monkeypatch):
    """Never count exactly, and stop weighing as early as a hard pool would."""
    monkeypatch.setattr(counting, "exact_count", lambda *_: None)
    monkeypatch.setattr(estimate, "_LEAST_SEAT_STAGES", 0)
    monkeypatch.setattr(estimate, "_CHUNK_SEAT_STAGES", 2e4)


@pytest.mark.parametrize("households", [False, True])
def test_a_small_count_is_exact_and_equals_enumeration(households):
    coded, panels = small_problem(0, households)
    count = bylot.count(problem_of(coded), threads=1)
    assert (count.exact, count.count, count.seed) == (True, len(panels), None)
    assert count.log10_low == count.log10 == count.log10_high == math.log10(len(panels))


@pytest.mark.usefixtures("hasty")
@pytest.mark.parametrize("homes", [None, 16], ids=["alone", "households"])
def test_estimates_are_within_a_tenth_and_cover_the_count_19_times_in_20(homes):
    scores = []
    for number in range(4):
        coded = medium_problem(number, people=24, size=8, values=(3, 2, 2, 3, 2, 3), homes=homes)
        # The integer count shares no code with the engine, and is tested against enumeration.
        known = math.log10(exact_count(coded, Run(1)))
        planner = Planner(presolve(coded).coded, None, lambda _: None)
        for seed in range(20):
            digits, margin = estimate.estimate_count(planner, str(seed), Run(1, 300))
            assert margin <= 0.1
            scores.append(1.96 * (digits - known) / margin)
    assert np.sum(np.abs(scores) > 1.96) <= binom.isf(1e-4, len(scores), 0.05)
    assert abs(np.mean(scores)) < 5 / math.sqrt(len(scores))
    assert 0.6 < np.std(scores) < 1.4


@pytest.mark.parametrize("homes", [None, 16], ids=["alone", "households"])
def test_the_trees_intervals_cover_the_count_19_times_in_20(homes, monkeypatch):
    monkeypatch.setattr(populations, "_USUAL_SEATS", 0)  # As few particles as a hard pool gets.
    monkeypatch.setattr(populations, "_PARTICLES", range(2, 5_001))
    scores = []
    for number in range(4):
        coded = medium_problem(number, people=24, size=8, values=(3, 2, 2, 3, 2, 3), homes=homes)
        known = math.log10(exact_count(coded, Run(1)))
        left = presolve(coded).coded
        forecast = TreePlanner(left, None).forecast(Run(1))
        for seed in range(30):
            digits, margin = populations.estimate_by_populations(left, forecast, str(seed), Run(1))
            assert margin <= 0.1
            scores.append(1.96 * (digits - known) / margin)
    assert np.sum(np.abs(scores) > 1.96) <= binom.isf(1e-4, len(scores), 0.05)
    assert abs(np.mean(scores)) < 5 / math.sqrt(len(scores))
    assert 0.6 < np.std(scores) < 1.4


@pytest.mark.usefixtures("hasty")
@pytest.mark.parametrize("procedure", ["bylot-1", "bylot-2"])
def test_an_estimate_says_that_it_is_one_and_its_seed_repeats_it_on_any_threads(procedure):
    coded = medium_problem(1, people=60, size=12, values=(2, 3, 2))
    first, *others = (
        bylot.count(problem_of(coded), seed="0", procedure=procedure, threads=threads)
        for threads in (1, 2, 5)
    )
    assert others == [first, first]
    assert (first.exact, first.count, first.seed) == (False, None, "0")
    assert first.log10 - 0.1 <= first.log10_low < first.log10_high <= first.log10 + 0.1
    assert first.log10 == pytest.approx(math.log10(exact_count(coded, Run(1))), abs=0.2)


@pytest.mark.usefixtures("hasty")
@pytest.mark.parametrize("procedure", ["bylot-1", "bylot-2"])
def test_an_estimate_for_strata_covers_the_product_of_binomials(procedure):
    coded = make_coded(
        [(person % 3,) for person in range(900)], [[(10, 10), (5, 5), (85, 85)]], 100
    )
    known = math.log10(math.prod(math.comb(300, seats) for seats in (10, 5, 85)))
    count = bylot.count(problem_of(coded), seed="1", procedure=procedure, threads=1)
    assert abs(count.log10 - known) < 2.5 * (count.log10_high - count.log10)


@pytest.mark.usefixtures("hasty")
@pytest.mark.parametrize("procedure", ["bylot-1", "bylot-2"])
def test_an_estimate_with_households_alone_covers_its_closed_form(procedure):
    coded = make_coded([(0,)] * 120, [[(0, 30)]], 30, [person // 3 for person in range(120)])
    count = bylot.count(problem_of(coded), [], seed="1", procedure=procedure, threads=1)
    known = math.log10(math.comb(40, 30) * 3**30)
    assert abs(count.log10 - known) < 2.5 * (count.log10_high - count.log10)


@pytest.mark.parametrize("households", [False, True])
def test_each_step_counts_the_panels_that_meet_the_features_so_far(households):
    coded, _ = small_problem(1, households)
    steps = bylot.count_steps(problem_of(coded), threads=1)
    order = steps[-1].features
    assert sorted(order) == ["f00", "f01", "f02"]
    assert [step.features for step in steps] == [order[:end] for end in range(4)]
    for step in steps:
        kept = np.isin(coded.feature_of, [int(name[1:]) for name in step.features])
        opened = replace(coded, low=coded.low * kept, high=np.where(kept, coded.high, coded.size))
        assert step.count == len(all_panels(opened))


def test_steps_start_with_the_hardest_feature():
    rows = [(person % 2, int(person < 8), person // 2 % 2) for person in range(60)]
    coded = make_coded(rows, [[(0, 10), (0, 10)], [(4, 4), (6, 6)], [(5, 5), (5, 5)]], 10)
    assert bylot.count_steps(problem_of(coded), threads=1)[-1].features == ("f01", "f02", "f00")


def test_an_unknown_feature_is_refused_by_name():
    with pytest.raises(bylot.InputError, match='no feature "height"'):
        bylot.count(problem_of(small_problem(0)[0]), ["height"])


@pytest.mark.usefixtures("hasty")
def test_an_estimate_ends_at_the_time_limit():
    with pytest.raises(bylot.TimeLimitError):
        bylot.count(problem_of(medium_problem(1)), time_limit=0)
