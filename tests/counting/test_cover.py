"""Cover against a sum over every set of withdrawals."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, is_valid, make_coded, problem_of, random_coded

import bylot
from bylot.counting import cover as module
from bylot.counting.cover import simulate
from bylot.counting.subset_search import has_panel

TOWN = random_coded(3, people=14, size=5)
MEMBERS = np.array(all_panels(TOWN)[0])
RESERVES = np.setdiff1d(np.arange(14), MEMBERS)[:4]


def exact_cover(coded, members, reserves, rate):
    total = 0
    for lost in range(len(members) + 1):
        for staying in itertools.combinations(members, len(members) - lost):
            newcomers = itertools.combinations(reserves, lost)
            if any(is_valid(coded, staying + new) for new in newcomers):
                total += rate**lost * (1 - rate) ** len(staying)
    return total


def test_the_search_finds_a_panel_just_when_there_is_one():
    problems = [random_coded(seed, people=10, feasible=False) for seed in range(300)]
    truths = [bool(all_panels(coded)) for coded in problems]
    assert [has_panel(coded, 10_000) for coded in problems] == truths
    assert 30 < sum(truths) < 270


@pytest.mark.parametrize("rate", [0.15, 0.4])
@pytest.mark.parametrize("shared", [False, True])
def test_the_interval_holds_the_exact_cover(rate, shared):
    homes = np.arange(14)
    if shared:
        homes[RESERVES[:3]] = MEMBERS[:3]
    coded = replace(TOWN, households=homes)
    found = simulate(coded, MEMBERS, RESERVES, rate, "1")
    assert found.low < exact_cover(coded, MEMBERS, RESERVES, rate) < found.high < found.low + 0.07
    assert (found.simulations, found.undecided) == (1000, 0)


def test_the_solver_settles_what_the_search_leaves_as_the_search_would(monkeypatch):
    monkeypatch.setattr(module, "_SIMULATIONS", 40)
    by_search = simulate(TOWN, MEMBERS, RESERVES, 0.3, "1")
    monkeypatch.setattr(module, "has_panel", lambda *_: None)
    assert simulate(TOWN, MEMBERS, RESERVES, 0.3, "1") == by_search


def test_an_undecided_case_is_never_counted_as_covered(monkeypatch):
    monkeypatch.setattr(module, "has_panel", lambda *_: None)
    monkeypatch.setattr(module, "_solved", lambda _: (None, 1000))
    found = simulate(TOWN, MEMBERS, RESERVES, 0.15, "1")
    assert (found.estimate, found.low, found.high) == (0, 0, 1)
    assert found.undecided == found.simulations < 1000


def test_a_seat_that_was_left_empty_need_not_be_filled():
    coded = make_coded([[0], [1], [1]], [[(1, 1), (1, 1)]], 2)
    assert simulate(coded, np.array([1]), np.array([2]), 0.5, "1").estimate == 1


def test_a_bad_rate_and_another_pool_are_refused():
    problem = problem_of(TOWN)
    draw = bylot.prepare(problem).draw("1", reserves=2)
    for result, rate, code in [
        (draw, 15, "bad-rate"),
        (draw, float("nan"), "bad-rate"),
        (replace(draw, reserves=("nobody",)), 0.15, "other-problem"),
    ]:
        with pytest.raises(bylot.InputError) as caught:
            bylot.cover(problem, result, rate=rate)
        assert caught.value.faults[0].code == code
