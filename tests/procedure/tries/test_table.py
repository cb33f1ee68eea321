import itertools
import math
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from oracle import make_coded
from procedure.tries.handmade import (
    acceptance_factor,
    axis_for,
    build,
    draw,
    medium_problem,
    random_weights,
    small_problem,
    tilted_plan,
    unsettled,
    weight,
)
from scipy.stats import binomtest

from bylot.planning.tries.importance import log_total
from bylot.procedure.tries.plan import Axis, TriesPlan


def twin_total(coded, plan, sets):
    """Σ of Π w × Π g over those sets that the table can give, divided by Π (1 + Σ w) over units."""
    rows = coded.codes.tolist()
    feature = plan.sort_feature
    weights = [weight(coded, plan, person) for person in range(coded.people)]
    units = list(range(coded.people))
    if plan.fold_households:
        groups = [None if feature is None else row[feature] for row in rows]
        units = list(zip(coded.households.tolist(), groups, strict=True))
    left = unsettled(coded, feature, [axis.value for axis in plan.axes])
    held = [value for value in range(coded.values) if value not in left]
    total = 0.0
    for people in sets:
        if len({units[person] for person in people}) == coded.size:
            seats = Counter(value for person in people for value in rows[person])
            acceptance_factors = math.prod(
                acceptance_factor(coded, plan, value, seats[value]) for value in held
            )
            total += acceptance_factors * math.prod(weights[person] for person in people)
    sums = Counter()
    for unit, share in zip(units, weights, strict=True):
        sums[unit] += share
    return total / math.prod(1 + share for share in sums.values())


def random_table(seed):
    rng = random.Random(seed)
    coded, panels = small_problem(seed, seed % 2 == 1)
    feature = rng.choice([None, 0, 1, 2])
    free = [value for value in range(coded.values) if coded.feature_of[value] != feature]
    axes = tuple(Axis(value, 0) for value in rng.sample(free, rng.randint(0, len(free))))
    choices = {"sort_feature": feature, "axes": axes, "fold_households": seed % 4 == 1}
    return coded, panels, tilted_plan(coded, "random", random_weights(coded, seed), seed, **choices)


def total_of(engine):
    return math.exp(log_total(engine.main.proposal.table))


@pytest.mark.parametrize("seed", range(24))
def test_the_total_is_its_twins_rounded_up(seed):
    coded, _, plan = random_table(seed)
    expected = twin_total(coded, plan, itertools.combinations(range(coded.people), coded.size))
    assert expected < total_of(build(coded, plan)) < expected * (1 + 1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_tries_succeed_at_the_valid_share_of_a_wrapped_table(seed):
    coded, panels, plan = random_table(seed)
    everything = replace(plan, axes=tuple(Axis(value, 0) for value in range(coded.values)))
    axes = tuple(axis_for(coded, axis.value, wrapped=True) for axis in plan.axes)
    engine = build(coded, replace(plan, axes=axes, seats_modulus=2, chunk=10_000))
    share = twin_total(coded, everything, panels) / total_of(engine)
    successes = sum(len(engine.chunk("try", "1", number)) for number in range(10))
    assert binomtest(successes, 100_000, share).pvalue > 1e-6


def test_a_total_beyond_the_range_of_doubles_matches_its_closed_form():
    groups = 100
    members = 60
    seats = 3
    rows = [(person // members,) for person in range(groups * members)]
    coded = make_coded(rows, [[(seats, seats)] * groups], groups * seats)
    engine = build(
        coded, TriesPlan(0.5, (1.0,) * groups, sort_feature=0, seats_modulus=1, chunk=64)
    )
    expected = groups * math.log(math.comb(members, seats) * 0.5**seats / 1.5**members)
    assert expected < -1000
    assert log_total(engine.main.proposal.table) == pytest.approx(expected, abs=1e-4)
    assert len(engine.chunk("try", "1", 0)) == 64


def test_a_large_table_and_its_panels_do_not_depend_on_the_threads_that_fill_it():
    coded = medium_problem(2, people=60, size=20)
    axes = (Axis(3, 0), Axis(5, 0), Axis(7, 7), Axis(10, 0))
    plan = tilted_plan(coded, sort_feature=0, axes=axes, seats_modulus=7, chunk=256)
    alone = build(coded, plan)
    table = alone.main.proposal.table
    steps = np.diff(table.layers.offset)[:-1] * np.diff(table.layers.first_option)
    assert steps.max() > 1.5e6
    for threads in (2, 5):
        shared = build(coded, plan, threads)
        assert np.array_equal(shared.main.proposal.table.entries, table.entries)
        assert np.array_equal(draw(shared, 20, threads=threads), draw(alone, 20))
