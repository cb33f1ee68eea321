import itertools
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
)

from bylot.core.errors import TimeLimitError
from bylot.core.progress import Run
from bylot.procedure.tries.plan import Axis, Stage, TriesPlan

GRID = list(
    itertools.product(
        ["none", "fitted", "random"],
        ["equal", "weighted"],
        ["alone", "rejected", "folded"],
        ["unsorted", "sorted"],
    )
)


@pytest.mark.parametrize("case", GRID, ids="-".join)
def test_panels_follow_the_law_whatever_the_tilt_weights_and_households(case):
    tilt, weighting, households, order = case
    seed = GRID.index(case)
    rng = random.Random(seed)
    coded, panels = small_problem(seed, households != "alone")
    sort_feature = rng.randrange(coded.features) if order == "sorted" else None
    free = [value for value in range(coded.values) if coded.feature_of[value] != sort_feature]
    plan = tilted_plan(
        coded,
        tilt,
        random_weights(coded, seed) if weighting == "weighted" else None,
        seed,
        sort_feature=sort_feature,
        seats_modulus=rng.choice([0, 0, 2, 3]),
        axes=tuple(axis_for(coded, value, rng.random() < 0.5) for value in rng.sample(free, 3)),
        fold_households=households == "folded",
    )
    assert fit(build(coded, plan), panels) > SIGNIFICANCE


@pytest.mark.parametrize("seed", range(3))
def test_the_same_test_fails_on_a_sampler_with_a_ten_percent_bias(seed):
    coded, panels = small_problem(seed)
    chances = np.bincount(np.ravel(panels), minlength=coded.people) / len(panels)
    favoured = np.abs(chances - 0.5).argmin()
    weights = tuple(11 if person == favoured else 10 for person in range(coded.people))
    biased = build(coded, tilted_plan(coded, weights=weights, sort_feature=0))
    assert p_value(draw(biased, PANELS), law(panels)) < SIGNIFICANCE


@pytest.mark.parametrize("wrapped", [False, True], ids=["whole", "wrapped"])
@pytest.mark.parametrize("sort_feature", [None, 0, 1])
def test_every_split_between_table_and_rejection_follows_the_law(sort_feature, wrapped):
    rows = [(0, 0), (0, 0), (0, 1), (0, 2), (0, 1), (1, 0), (1, 1), (1, 2), (0, 0)]
    coded = make_coded(rows, [[(1, 3), (1, 2)], [(1, 2), (0, 1), (1, 2)]], 4)
    panels = all_panels(coded)
    plan = TriesPlan(0.75, (0.75, 1.5, 1.25, 0.625, 2.0), sort_feature, 3 * wrapped, chunk=8192)
    free = [value for value in range(coded.values) if coded.feature_of[value] != sort_feature]
    for length in range(len(free) + 1):
        for values in itertools.combinations(free, length):
            axes = tuple(axis_for(coded, value, wrapped) for value in values)
            engine = build(coded, replace(plan, axes=axes))
            assert fit(engine, panels, 15_000) > SIGNIFICANCE, axes


def test_a_table_that_ignores_the_number_of_seats_still_follows_the_law():
    coded, panels = small_problem(1)
    assert fit(build(coded, tilted_plan(coded, seats_modulus=1)), panels, 20_000) > SIGNIFICANCE


def test_successive_panels_are_independent():
    coded, panels = small_problem(2)
    drawn = draw(build(coded, tilted_plan(coded, sort_feature=0)), PANELS)
    pairs = np.hstack([drawn[::2], drawn[1::2] + coded.people])
    both = [(*a, *(person + coded.people for person in b)) for a in panels for b in panels]
    assert p_value(pairs, law(both)) > SIGNIFICANCE


@pytest.mark.parametrize("stages", [(), (Stage(3, 600, 255 / 256),)], ids=["plain", "splitting"])
def test_one_seed_gives_the_same_panels_on_1_2_and_5_threads(stages):
    coded = medium_problem(1)
    plan = tilted_plan(coded, sort_feature=0, stages=stages, chunk=64)
    drawn = [draw(build(coded, plan, threads), 50, threads=threads) for threads in (1, 2, 5)]
    assert drawn[0].tolist() == drawn[1].tolist() == drawn[2].tolist()


def test_fewer_panels_are_the_start_of_more():
    coded, _ = small_problem(3)
    engine = build(coded, tilted_plan(coded, chunk=64))
    assert draw(engine, 7).tolist() == draw(engine, 100)[:7].tolist()


def test_purposes_seeds_chunks_and_plans_share_no_stream():
    coded, _ = small_problem(3)
    plan = tilted_plan(coded, sort_feature=0, chunk=1024)
    engine = build(coded, plan)
    other = build(coded, replace(plan, fold_households=True))
    uses = [("try", "0", 0), ("pilot", "0", 0), ("try", "1", 0), ("try", "0", 1)]
    chunks = [*(engine.chunk(*use) for use in uses), other.chunk(*uses[0])]
    assert len({chunk.tobytes() for chunk in chunks}) == len(chunks)


def test_a_search_that_cannot_succeed_ends_at_the_time_limit():
    coded = make_coded([(0, 0), (1, 1), (0, 0), (1, 1)], [[(1, 1), (1, 1)], [(2, 2), (0, 0)]], 2)
    engine = build(coded, TriesPlan(1.0, (1.0,) * 4))
    with pytest.raises(TimeLimitError):
        list(engine.panels(1, "try", "1", Run(1, 0.02), 0.5))


@pytest.mark.parametrize(
    "choices",
    [
        {"axes": (Axis(0, 2),)},
        {"axes": (Axis(0, 0), Axis(0, 0))},
        {"axes": (Axis(0, 0),), "sort_feature": 0},
        {"axes": (Axis(0, 0),), "stages": (Stage(1, 0, 0.5),)},
        {"stages": (Stage(0, 100, 1.01),)},
    ],
    ids=["short-modulus", "axis-twice", "sorted-axis", "settled-stage", "growing-decay"],
)
def test_a_plan_that_would_change_the_law_is_refused(choices):
    coded = make_coded([(person % 2,) for person in range(8)], [[(1, 3), (1, 3)]], 4)
    with pytest.raises(ValueError, match=r"\w"):
        build(coded, TriesPlan(1.0, (2.0, 1.0), **choices))
