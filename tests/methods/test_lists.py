from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, is_valid, law, make_coded, p_value, problem_of
from procedure.tries.handmade import SIGNIFICANCE, medium_problem, random_weights, small_problem
from procedure.walk.walking import Walking, fix_plan, islands

import bylot


def rows(panels):
    return [[int(person) for person in panel] for panel in panels]


def thinned_fit(sampler, coded, weights=None):
    """Every 5th panel leaves neighbours of one chain far enough apart for a chi-square test."""
    panels = np.concatenate(list(sampler.stream(20_000, "1").places()))
    return p_value(panels[::5], law(all_panels(coded), weights))


@pytest.mark.parametrize("approximate", [False, True])
def test_a_tuned_walk_has_the_law_of_its_weights_and_households(approximate):
    coded, _ = small_problem(4, True)
    weights = random_weights(coded, 1)
    sampler = Walking(coded, weights, approximate)
    assert thinned_fit(sampler, coded, weights) > SIGNIFICANCE
    assert not sampler.warnings


EDGES = {
    "islands": (islands(), None),
    "one seat": (make_coded([(0,), (0,), (1,)], [[(0, 1)] * 2], 1), [1, 2, 3]),
    "no binding quota": (make_coded([(0,), (1,)] * 4, [[(0, 3)] * 2], 3), None),
    "a seat for every household": (
        make_coded([(0,), (1,)] * 4 + [(0,)], [[(1, 2)] * 2], 3, "aaabbbccc"),
        None,
    ),
    "weights from 1 to a trillion": (
        make_coded([(person // 4,) for person in range(8)], [[(2, 3), (1, 2)]], 4),
        [scale * n for scale in (1, 250_000_000_000) for n in (1, 2, 3, 4)],
    ),
}


@pytest.mark.parametrize("name", EDGES)
def test_a_tuned_walk_has_the_exact_law_in_edge_cases(name):
    coded, weights = EDGES[name]
    sampler = Walking(coded, weights)
    assert thinned_fit(sampler, coded, weights) > SIGNIFICANCE
    assert not sampler.warnings


def test_even_a_stuck_walk_gives_each_place_in_the_list_the_exact_law(monkeypatch):
    fix_plan(monkeypatch, 1e-30, 1)
    coded = islands()
    weights = [1, 2, 1, 3, 2, 2, 1, 4]
    sampler = Walking(coded, weights)
    lasts = [panel for seed in range(100) for panel in sampler.sample(32, str(seed))[16:]]
    assert p_value(rows(lasts), law(all_panels(coded), weights)) > SIGNIFICANCE


def test_a_stuck_walk_keeps_to_its_plan_and_warns(monkeypatch):
    fix_plan(monkeypatch, 1e-30, 5)
    sampler = Walking(islands())
    panels = sampler.sample(2000, "1")
    (warning,) = sampler.warnings
    assert "mixed poorly" in warning
    assert "--independent" in warning
    assert (len(panels), panels.exact, panels.independent) == (2000, True, False)
    assert panels.effective_size < 100


@pytest.mark.parametrize("approximate", [False, True])
def test_one_seed_gives_one_list_on_1_2_and_5_threads(approximate):
    coded = medium_problem(1, people=40, size=8, values=(3, 2, 2), homes=30)
    lists = [Walking(coded, None, approximate, threads).sample(1100, "1") for threads in (1, 2, 5)]
    assert lists[0] == lists[1] == lists[2]
    assert all(is_valid(coded, panel) for panel in rows(lists[0]))


def test_a_list_depends_on_its_seed_and_not_on_earlier_calls():
    coded, _ = small_problem(4, True)
    used = Walking(coded)
    other = used.sample(100, "2")
    used.chances("1", panels=100)
    used.sample(50, "1", independent=True)
    assert used.sample(100, "1") == Walking(coded).sample(100, "1")
    assert used.sample(100, "1").panels != other.panels


def test_the_order_of_rows_does_not_change_a_walk():
    problem = problem_of(small_problem(4, True)[0])
    parts = {name: getattr(problem, name)[::-1] for name in ("ids", "codes", "households")}
    forwards, backwards = (
        bylot.prepare(each, approximate=True, threads=1).sample(50, "1")
        for each in (problem, replace(problem, **parts))
    )
    assert [panel[::-1] for panel in backwards] == list(forwards)


def test_a_list_shorter_than_the_number_of_chains_has_its_length():
    coded, _ = small_problem(4, True)
    sampler = Walking(coded)
    for count in (1, 2, 15, 17):
        panels = sampler.sample(count, "1")
        assert len(panels) == count
        assert 1 <= panels.effective_size <= count
    assert not sampler.warnings


@pytest.mark.parametrize("approximate", [False, True])
def test_results_are_approximate_when_asked_and_say_so(approximate):
    options = {"approximate": True} if approximate else {}
    sampler = bylot.prepare(problem_of(small_problem(4)[0]), threads=1, **options)
    results = sampler.draw("1"), sampler.sample(20, "1"), sampler.chances("1", panels=20)
    assert [result.exact for result in results] == [not approximate] * 3
    assert results[1].independent == (not approximate)


def test_approximate_panels_cannot_be_had_as_independent_ones():
    sampler = bylot.prepare(problem_of(islands()), approximate=True, threads=1)
    with pytest.raises(bylot.InputError, match="not independent"):
        sampler.sample(5, "1", independent=True)


@pytest.mark.parametrize("count", [1, 100_000])
def test_running_out_of_time_names_the_hard_quotas_and_only_offers_to_approximate(count):
    people = [(person % 2, person // 2 % 2, person // 4 % 3) for person in range(96)]
    coded = make_coded(people, [[(0, 24)] * 2, [(0, 24)] * 2, [(8, 8)] * 3], 24)
    sampler = bylot.prepare(problem_of(coded), threads=1)
    with pytest.raises(bylot.TimeLimitError, match=r'are "f02 v\d+".*--approximate'):
        sampler.sample(count, "1", time_limit=0)
