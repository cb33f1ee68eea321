"""A fair method that draws from a list of its face's panels."""

from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, law, make_coded, p_value, problem_of, random_coded
from planning.weights.most_random import most_random, reachable_targets
from records.town import listing

import bylot
from bylot.procedure.plan import StoredPlan

CODED = random_coded(2, households=True)
PANELS = all_panels(CODED)
TARGETS = reachable_targets(PANELS, CODED.people, 2, None)


@pytest.fixture
def sampler(monkeypatch):
    monkeypatch.setattr("bylot.planning.weights.fit.list_panels", lambda *_: None)
    problem = problem_of(CODED)
    with listing():
        return bylot.prepare(problem, "fair", targets=dict(zip(problem.ids, TARGETS, strict=True)))


def test_its_law_is_the_most_random_with_the_target_chances(sampler):
    assert len(sampler.draw("1").plan._data["law"]["panels"]) == len(PANELS)
    drawn = np.array([list(map(int, panel)) for panel in sampler.sample(20_000, "1")])
    assert p_value(drawn, most_random(PANELS, TARGETS)) > 1e-6
    assert p_value(drawn, law(PANELS)) < 1e-6


def test_a_stored_list_replays_but_may_not_repeat_a_panel_or_break_a_quota(sampler):
    draw = sampler.draw("1")
    stored = StoredPlan.parse(draw.plan._data)
    assert bylot.prepare(sampler.problem, plan=draw.plan).draw("1") == draw
    first, *rest = stored.law["panels"]
    for panels, sign in (([first, first, *rest], "each once"), ([(*first[:-1], 99)], "quotas")):
        plan = replace(stored, law=stored.law | {"panels": panels}).sealed()
        with pytest.raises(bylot.InputError, match=sign):
            bylot.prepare(sampler.problem, plan=plan)


def test_a_list_that_favours_one_of_several_alike_people_shows_in_the_chances(monkeypatch):
    monkeypatch.setattr("bylot.planning.weights.fit.list_panels", lambda *_: None)
    problem = problem_of(make_coded([[0]] * 4, [[(2, 2)]], 2))
    with listing():
        stored = StoredPlan.parse(bylot.prepare(problem, "fair-leximin").draw().plan._data)
    plan = replace(stored, law=stored.law | {"panels": [(0, 1), (0, 2), (0, 3)]}).sealed()
    chances = bylot.prepare(problem, plan=plan).chances("1").estimate
    assert chances == pytest.approx([1, 1 / 3, 1 / 3, 1 / 3], abs=0.03)
