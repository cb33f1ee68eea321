import functools
import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, make_coded
from procedure.tries.handmade import (
    SIGNIFICANCE,
    acceptance_factor,
    axis_for,
    build,
    draw,
    fit,
    random_weights,
    tilted_plan,
    unsettled,
    weight,
)

from bylot.planning.tries.importance import log_total
from bylot.procedure.tries import layers
from bylot.procedure.tries.plan import Axis, Stage, TriesPlan

GROUPS = 4
HOMES = "aaabbbccddeefg"
PANELS = 20_000


@functools.cache
def spread_problem(seed):
    """Households of two and three, scattered over the values of feature 0."""
    rng = random.Random(seed)
    bounds = [[(1, 2), (0, 2), (1, 1), (1, 2)], [(2, 3), (2, 3)], [(1, 2), (1, 3), (1, 2)]]
    while True:
        rows = [[rng.randrange(len(values)) for values in bounds] for _ in HOMES]
        coded = make_coded(rows, bounds, 5, rng.sample(HOMES, len(HOMES)))
        if coded.counts().all() and 25 <= len(panels := all_panels(coded)) <= 60:
            return coded, panels


def plan_with_bits(coded, seed, lanes, **choices):
    order = tuple(random.Random(seed).sample(range(GROUPS), GROUPS))
    encoding = {"sort_feature": 0, "fold_households": True, "lanes": lanes, "sort_order": order}
    return tilted_plan(coded, "fitted", random_weights(coded, seed), seed, **encoding, **choices)


def twin_units(coded, plan):
    """A label for each person, of which the table seats one at most. No bit is numbered here."""
    homes = coded.households.tolist()
    groups = coded.codes[:, 0].tolist()
    members = {home: [p for p in range(coded.people) if homes[p] == home] for home in sorted(homes)}
    steps = {}
    for home, people in members.items():
        turns = [plan.sort_order.index(groups[person]) for person in people]
        if min(turns) < max(turns):
            steps[home] = range(min(turns), max(turns))
    followed = []
    for home in sorted(
        steps, key=lambda h: -sorted(weight(coded, plan, p) for p in members[h])[-2]
    ):
        if all(sum(s in steps[other] for other in followed) < plan.lanes for s in steps[home]):
            followed.append(home)
    return [(h, None if h in followed else group) for h, group in zip(homes, groups, strict=True)]


@pytest.mark.parametrize("lanes", [0, 1, 2, 5])
@pytest.mark.parametrize("seed", range(4))
def test_the_total_counts_the_sets_that_seat_no_followed_household_twice(seed, lanes):
    coded, _ = spread_problem(seed)
    plan = plan_with_bits(coded, seed, lanes, axes=(Axis(4, 0),))
    units = twin_units(coded, plan)
    rows = coded.codes.tolist()
    weights = [weight(coded, plan, person) for person in range(coded.people)]
    expected = 0.0
    for people in itertools.combinations(range(coded.people), coded.size):
        if len({units[person] for person in people}) == coded.size:
            seats = [value for person in people for value in rows[person]]
            acceptance_factors = math.prod(
                acceptance_factor(coded, plan, value, seats.count(value)) for value in range(6)
            )
            expected += acceptance_factors * math.prod(weights[person] for person in people)
    expected /= np.prod(1 + np.bincount(coded.households * GROUPS + coded.codes[:, 0], weights))
    total = math.exp(log_total(build(coded, plan).main.proposal.table))
    assert expected < total < expected * (1 + 1e-5)


def random_engine(seed, lanes, splitting):
    rng = random.Random(seed)
    coded, panels = spread_problem(seed)
    values = rng.sample(unsettled(coded, 0, []), seed % 2)
    axes = tuple(axis_for(coded, value, rng.random() < 0.5) for value in values)
    stages = []
    while splitting and (left := unsettled(coded, 0, values)):
        values.append(rng.choice(left))
        stages.append(Stage(values[-1], 30 * (len(stages) == 0), 255 / 256))
    choices = {"axes": axes, "stages": tuple(stages), "rare_axes": rng.randint(0, len(axes))}
    plan = plan_with_bits(coded, seed, lanes, seats_modulus=rng.choice([0, 3]), **choices)
    return build(coded, plan), panels


@pytest.mark.parametrize("splitting", [False, True], ids=["plain", "splitting"])
@pytest.mark.parametrize("lanes", [1, 2, 5])
@pytest.mark.parametrize("seed", range(2))
def test_panels_follow_the_law_with_household_bits(seed, lanes, splitting):
    engine, panels = random_engine(seed, lanes, splitting)
    assert fit(engine, panels, PANELS) > SIGNIFICANCE


def test_the_main_branch_and_a_rare_one_both_supply_panels_with_household_bits():
    engine, panels = random_engine(0, 1, splitting=True)
    masses = engine.masses
    owned = []
    for branch in (0, 1):
        engine.masses = masses * (np.arange(len(masses)) == branch)
        owned.append({frozenset(panel) for panel in draw(engine, 2000).tolist()})
    assert sorted(map(sorted, [*owned[0], *owned[1]])) == sorted(map(sorted, panels))


def test_the_same_test_fails_when_a_bit_is_not_cleared_for_its_next_household(monkeypatch):
    sound = layers._outer_moves

    def broken(half, maps, bit_states):
        return sound(half, maps._replace(clears=maps.clears * (maps.sets > 0)), bit_states)

    monkeypatch.setattr(layers, "_outer_moves", broken)
    monkeypatch.setattr(layers, "_free_bits", lambda _, people: np.zeros(len(people) + 1, np.int64))
    engine, panels = random_engine(0, 1, splitting=False)
    assert fit(engine, panels, PANELS) < SIGNIFICANCE


def chain_of_pairs(groups):
    """Each group has one seat and two people, each of whom lives with one of another group."""
    labels = random.Random(0).sample(range(groups), groups)
    rows = [(labels[(person + 1) // 2 % groups],) for person in range(2 * groups)]
    homes = [person // 2 for person in range(2 * groups)]
    return make_coded(rows, [[(1, 1)] * groups], groups, homes), tuple(labels)


def test_two_bits_follow_a_ring_of_thirty_households_so_that_every_try_succeeds():
    coded, order = chain_of_pairs(30)
    plan = TriesPlan(
        1.0, (1.0,) * 30, 0, 1, fold_households=True, chunk=256, lanes=2, sort_order=order
    )
    panels = build(coded, plan).chunk("try", "1", 0)
    assert len(panels) == 256
    assert {frozenset(panel) for panel in panels.tolist()} == {
        frozenset(range(first, 60, 2)) for first in (0, 1)
    }


@pytest.mark.parametrize(
    "change",
    [
        {"lanes": -1},
        {"lanes": 11},
        {"fold_households": False},
        {"sort_feature": None, "sort_order": ()},
        {"sort_order": (0, 1, 2)},
        {"sort_order": (0, 1, 2, 2)},
        {"sort_order": (0, 1, 2, 4)},
    ],
    ids=str,
)
def test_bits_or_an_order_that_make_no_sense_are_refused(change):
    coded, _ = spread_problem(0)
    with pytest.raises(ValueError, match=r"lanes|order"):
        build(coded, replace(plan_with_bits(coded, 0, 1), **change))
