from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from direct import knotted
from oracle import all_panels, make_coded, random_coded

from bylot.core.errors import TimeLimitError
from bylot.core.progress import Run
from bylot.solver import branch_and_bound, pricing
from bylot.solver.branch_and_bound import BranchAndBound
from bylot.solver.highs import improve
from bylot.solver.listing import every_panel
from bylot.solver.model import PanelModel

SMALL = [make(n, households=n % 2 == 1) for make in (random_coded, knotted) for n in range(8)]


@cache
def columns(number):
    panels = np.array(all_panels(SMALL[number]), np.int64).reshape(-1, SMALL[number].size)
    return PanelModel(SMALL[number]).profile_of[panels]


@pytest.mark.parametrize("limit", [{}, {"_MOST_ROWS": 0}, {"_DEEPEST": 2}], ids=str)
def test_pricing_finds_no_panel_only_if_none_is_worth_more(limit, monkeypatch):
    for name, value in limit.items():  # These leave the work to HiGHS, at once or half way.
        monkeypatch.setattr(branch_and_bound, name, value)
    random = np.random.default_rng(0)
    for number, coded in enumerate(SMALL):
        model = PanelModel(coded)
        count = len(model.program.most)
        for prices in (random.normal(size=count), random.integers(2, size=count) * 1.0):
            best = prices[columns(number)].sum(axis=1).max(initial=-99)
            for threshold in (best - 1.5, best - 1e-5, best + 1e-5):
                found = pricing.best_panels(model, prices, threshold, Run(1), "")
                worths = prices[model.profile_of[found.panels]].sum(axis=1)
                assert (len(worths) > 0) == (-99 < best > threshold)
                assert (worths > threshold).all()
                assert found.bound >= best - 1e-9
                assert len(worths) or found.bound <= threshold + 1e-9


def crowded(seed):
    """Exact quotas on many features, so that few panels are valid and the tree is deep."""
    random = np.random.default_rng(seed)
    rows = random.integers(3, size=(45, 6))
    seats = [np.bincount(column, minlength=3).tolist() for column in rows[:12].T]
    bounds = [[(count, count) for count in feature] for feature in seats]
    rules = PanelModel(make_coded(rows.tolist(), bounds, 12)).program
    return replace(rules, costs=random.normal(size=len(rules.most)))


def least_cost(program):
    return min(program.costs @ numbers for numbers in improve(program, 99.0, Run(1), "").solutions)


@pytest.mark.parametrize("seed", [0, 2])
def test_the_branch_and_bound_proves_the_optimum_that_highs_finds(seed):
    program = crowded(seed)
    least = least_cost(program)
    for cutoff, any_found in ((least + 1e-6, True), (least - 1e-6, False)):
        search = BranchAndBound(program, cutoff)
        search.advance(10**6, Run(1), "")
        assert search.finished
        assert search.nodes_used > 10
        assert bool(search.solutions) == any_found
        assert search.bound == pytest.approx(min(least, cutoff), abs=1e-9)


def test_an_unfinished_search_has_a_true_bound_and_can_go_on(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "_WORK_A_CALL", 1)
    program = crowded(0)
    least = least_cost(program)
    search = BranchAndBound(program, least - 1e-6)
    search.advance(5, Run(1), "")
    assert (search.nodes_used, search.finished) == (5, False)
    assert -np.inf < search.bound < least - 1e-3
    search.advance(10**6, Run(1), "")
    assert search.finished


def test_the_branch_and_bound_stops_at_the_time_limit():
    with pytest.raises(TimeLimitError):
        BranchAndBound(crowded(0), 99.0).advance(10**6, Run(1, time_limit=0), "")


@pytest.mark.parametrize("coded", SMALL)
def test_the_list_has_every_valid_panel_once(coded):
    listed = every_panel(coded, 10**6, 10**6, Run(1))
    assert list(map(tuple, listed.tolist())) == sorted(all_panels(coded))


def test_a_list_that_outgrows_its_limits_is_given_up():
    coded = make_coded([[0]] * 12, [[(5, 5)]], 5)
    assert len(every_panel(coded, 10**6, 792, Run(1))) == 792
    assert every_panel(coded, 10**6, 791, Run(1)) is None
    assert every_panel(coded, 10, 792, Run(1)) is None
