import functools
import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, law, make_coded, p_value
from procedure.tries.handmade import (
    PANELS,
    SIGNIFICANCE,
    axis_for,
    build,
    draw,
    fit,
    medium_problem,
    random_weights,
    small_problem,
    tilted_plan,
    unsettled,
    weight,
)
from scipy.stats import norm

from bylot.core.errors import InternalError
from bylot.core.progress import Run
from bylot.planning.tries.variance_thresholds import add_stages
from bylot.procedure.tries.branches import build_proposal
from bylot.procedure.tries.cells import VARIANCE_UNITS
from bylot.procedure.tries.plan import Axis, Stage, TriesPlan

DECAY = 255 / 256
GRID = list(
    itertools.product(
        ["equal", "weighted"], ["alone", "rejected", "folded"], ["unsorted", "sorted"], "01"
    )
)


def random_engine(seed, weighting, households, order, axes):
    rng = random.Random(seed)
    coded, panels = small_problem(seed, households != "alone", 12, 5)
    feature = rng.randrange(coded.features) if order == "sorted" else None
    values = rng.sample(unsettled(coded, feature, []), int(axes))
    plan = tilted_plan(
        coded,
        rng.choice(["none", "fitted", "fitted", "random"]),
        random_weights(coded, seed) if weighting == "weighted" else None,
        seed,
        sort_feature=feature,
        seats_modulus=rng.choice([0, 0, 3]),
        axes=tuple(axis_for(coded, value, rng.random() < 0.5) for value in values),
        fold_households=households == "folded",
        rare_axes=rng.randint(0, len(values)),
    )
    stages = []
    while len(stages) < 3 and (left := unsettled(coded, feature, values)):
        values.append(rng.choice(left))
        stages.append(Stage(values[-1], rng.choice([0, 1, 40, 70, 110]), rng.choice([DECAY, 0.98])))
    return build(coded, replace(plan, stages=tuple(stages))), panels


@pytest.mark.parametrize("case", GRID, ids="-".join)
def test_splitting_follows_the_law_with_random_stages_and_thresholds(case):
    first = 20 * GRID.index(case)
    engines = (random_engine(seed, *case) for seed in range(first, first + 20))
    # Some random plans need thousands of tries a panel, which would only make the test slow.
    engine, panels = next(pair for pair in engines if len(pair[0].chunk("pilot", "", 0)) > 300)
    assert fit(engine, panels) > SIGNIFICANCE


def twin_variance(coded, plan, panel, stage):
    """V in units, by listing the ways to fill each occupied cell. The table must hold nothing."""
    *before, value = (entry.value for entry in plan.stages[: stage + 1])
    rows = coded.codes.tolist()
    cells = {}
    for person, row in enumerate(rows):
        cells.setdefault(tuple(earlier in row for earlier in before), []).append(person)
    weights = [weight(coded, plan, person) for person in range(coded.people)]
    return sum(
        cell_variance(
            tuple((weights[person], value in rows[person]) for person in people),
            len(set(people) & set(panel)),
        )
        for people in cells.values()
    )


@functools.cache
def cell_variance(people, seats):
    ways = list(itertools.combinations(people, seats))
    masses = [math.prod(share for share, _ in way) for way in ways]
    counts = np.array([sum(has for _, has in way) for way in ways])
    mean = np.average(counts, weights=masses)
    return VARIANCE_UNITS * np.average((counts - mean) ** 2, weights=masses)


def high_thresholds():
    """A problem, a plan with partners in every stage but the first, and each panel's branch."""
    rows = [(n % 3, n // 2 % 2, n * n // 7 % 2) for n in range(11)]
    coded = make_coded(rows, [[(1, 3), (1, 2), (1, 2)], [(2, 3), (2, 3)], [(3, 3), (2, 2)]], 5)
    stages = (Stage(0, 100, DECAY), Stage(3, 177, DECAY), Stage(5, 162, 0.99))
    plan = TriesPlan(0.875, (0.875, 1.125, 1.0, 1.25, 1.0, 0.75, 1.0), stages=stages, chunk=8192)
    owners = {}
    for panel in all_panels(coded):
        gaps = [twin_variance(coded, plan, panel, n) - stages[n].floor for n in range(3)]
        assert min(map(abs, gaps)) > 4, "rounding could decide who owns this panel"
        owners[panel] = next((n + 1 for n in range(3) if gaps[n] < 0), 0)
    return coded, plan, owners


def test_splitting_is_uniform_when_rare_branches_supply_a_good_share():
    coded, plan, owners = high_thresholds()
    assert 0.3 < np.mean([owner > 0 for owner in owners.values()]) < 0.8
    assert fit(build(coded, plan), list(owners), 2 * PANELS) > SIGNIFICANCE


def test_the_same_test_fails_when_the_rare_branches_are_left_out():
    coded, plan, owners = high_thresholds()
    engine = build(coded, plan)
    engine.masses[1:] = 0
    assert fit(engine, list(owners), 5000) < SIGNIFICANCE


def test_the_same_test_fails_when_the_main_branch_is_ten_percent_too_heavy():
    coded, plan, owners = high_thresholds()
    engine = build(coded, plan)
    engine.masses[0] *= 1.1
    assert fit(engine, list(owners), 2 * PANELS) < SIGNIFICANCE


@pytest.mark.parametrize("branch", [0, 2, 3])
def test_a_branch_gives_the_panels_whose_first_low_variance_is_its_own(branch):
    coded, plan, owners = high_thresholds()
    engine = build(coded, plan)
    engine.masses[np.arange(4) != branch] = 0
    owned = [panel for panel, owner in owners.items() if owner == branch]
    assert p_value(draw(engine, 5000), law(owned)) > SIGNIFICANCE


def test_a_stage_above_its_bound_is_an_error_and_is_never_clipped():
    coded, plan, _ = high_thresholds()
    engine = build(coded, plan)
    engine.bounds[1] *= 0.5
    with pytest.raises(InternalError, match="exceeded its bound"):
        engine.chunk("try", "1", 0)


@pytest.mark.parametrize("homes", [None, 135], ids=["alone", "households"])
def test_chances_among_150_people_agree_between_a_plain_plan_and_splitting(homes):
    coded = medium_problem(3, values=(3, 2, 2, 3), homes=homes)
    count = 12_000
    plain = tilted_plan(coded, sort_feature=0, axes=(Axis(3, 0), Axis(5, 0), Axis(7, 0)))
    start = tilted_plan(coded, sort_feature=0, seats_modulus=5, fold_households=True)
    splitting = add_stages(build_proposal(coded, start, Run(1)), start, [3, 5, 7], 1e5, Run(1))
    assert any(stage.floor > VARIANCE_UNITS for stage in splitting.plan.stages)
    first = np.bincount(draw(build(coded, plain), count).ravel(), minlength=coded.people) / count
    second = np.bincount(draw(splitting, count).ravel(), minlength=coded.people) / count
    mean = (first + second) / 2
    scores = (first - second) / np.sqrt(2 * mean * (1 - mean) / count)
    groups = [scores[coded.has(value)] for value in range(coded.values)]
    assert np.abs(scores).max() < norm.isf(SIGNIFICANCE / coded.people)
    assert all(abs(group.sum()) < 5 * math.sqrt(len(group)) for group in groups)
    assert np.mean(scores**2) < 1.7
