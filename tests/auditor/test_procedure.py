"""The second verifier's engines against bylot's, on hand-made plans that reach every path."""

import itertools
import json
import random
from collections import Counter
from dataclasses import asdict, replace

import numpy as np
import pytest
from oracle import all_panels, make_coded, random_coded
from procedure.tries.handmade import (
    axis_for,
    build,
    medium_problem,
    random_weights,
    tilted_plan,
    unsettled,
)

from auditor import bits, explicit, legacy, listed, narrowing, problems, rules, tries, walk
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.procedure.face import reduce_to_face
from bylot.procedure.greedy import Greedy
from bylot.procedure.listed import ListedLaw
from bylot.procedure.presolve import Reduced, presolve
from bylot.procedure.rounding import round_to_lines
from bylot.procedure.sampling import SampleRequest
from bylot.procedure.tries.descent import descend
from bylot.procedure.tries.plan import Stage
from bylot.procedure.walk.neighbours import find_neighbours
from bylot.procedure.walk.plan import WalkPlan
from bylot.procedure.walk.walker import Walker
from bylot.procedure.weighted import WeightedLaw


def plain(coded):
    parts = coded.households, coded.feature_of, coded.low, coded.high
    values = list(map(tuple, coded.codes.tolist()))
    lists = (part.tolist() for part in parts)
    return problems.Problem(list(range(coded.people)), values, *lists, coded.size)


def stored(plan):
    return json.loads(json.dumps(asdict(plan)))


def same_reduction(reduced, narrow, *arguments):
    """Whether anyone was seated or dropped, once the two are seen to agree."""
    if reduced is None:
        with pytest.raises(rules.Refused):
            narrow(*arguments)
        return False
    rest, seated = narrow(*arguments)
    assert (rest.names, sorted(seated)) == (reduced.people.tolist(), reduced.seated.tolist())
    assert rest.code() == reduced.coded.digest()
    return len(rest.names) < len(arguments[0].names)


def test_presolve_leaves_the_same_problem():
    reduced = 0
    for seed in range(60):
        coded = random_coded(seed, 8 + seed % 7, 3 + seed % 3, 3, seed % 4 > 0, seed % 5 > 0)
        reduced += same_reduction(presolve(coded), narrowing.presolve, plain(coded))
    assert reduced > 20


def test_presolve_passes_over_a_needed_pair_whose_value_is_needed():
    # Person 1 is on no panel, but only the pair of person 0 could show that.
    rows = [[0, 0], [0, 1], [0, 1], [0, 1], [1, 0], [1, 0], [1, 0]]
    coded = make_coded(rows, [[(2, 2), (1, 1)], [(2, 2), (1, 1)]], 3, "aabbcde")
    assert not any(1 in panel for panel in all_panels(coded))
    assert not same_reduction(presolve(coded), narrowing.presolve, plain(coded))


def test_faces_leave_the_same_problem():
    narrowed = filled = 0
    for seed in range(40):
        coded = presolve(random_coded(seed, 11, 4, 2, households=True)).coded
        panels = random.Random(seed).choices(all_panels(coded), k=2 + seed % 5)
        targets = np.bincount(np.ravel(panels).astype(int), minlength=coded.people) / len(panels)
        reduced = reduce_to_face(coded, targets)
        narrowed += same_reduction(reduced, narrowing.face, plain(coded), targets.tolist())
        filled += reduced.coded.features > coded.features
    assert narrowed > 20
    assert filled > 5


def handmade(seed, chunk=600):
    """A presolved problem, and a plan with a random choice of every device."""
    rng = random.Random(seed)
    people = rng.choice([18, 26])
    homes = rng.choice([None, people * 2 // 3, people * 2 // 3])
    coded = presolve(medium_problem(seed, people, 6, (3, 2, 4, 2), 1, homes)).coded
    sort = rng.choice([None, 0, 2, 2])
    order = np.flatnonzero(coded.feature_of == sort).tolist()
    rng.shuffle(order)
    taken = np.flatnonzero(coded.counts() == 0).tolist()
    values = []
    while left := unsettled(coded, sort, taken + values):
        values.append(rng.choice(left))
    axes = rng.choice([0, 1, 2])
    fold = rng.random() < 0.7
    choices = {
        "sort_feature": sort,
        "sort_order": tuple(order) * rng.randrange(2),
        "seats_modulus": rng.choice([0, 1, 2, 3]),
        "axes": tuple(axis_for(coded, value, rng.random() < 0.6) for value in values[:axes]),
        "fold_households": fold,
        "lanes": rng.randrange(3) if fold and order else 0,
        "stages": tuple(
            Stage(value, rng.randint(40, 260), rng.choice([1.0, 0.998, 0.995]))
            for value in values[axes:][: rng.randrange(4)]
        ),
        "rare_axes": rng.randint(0, min(axes, len(values))),
        "chunk": chunk,
    }
    weights = random_weights(coded, seed) if seed % 2 else None
    return coded, tilted_plan(coded, "random", weights, seed, **choices)


def both_engines(coded, plan):
    data = stored(plan)
    weights = data.pop("weights")
    return build(coded, plan), tries.Tries(plain(coded), data, weights)


def assert_same_numbers(engine, second):
    """A slip in the last bit would change about one panel in 10¹⁵, so compare the bits."""
    assert second.masses == engine.masses.tolist()
    assert [stage.bound for stage in second.stages] == engine.bounds.tolist()
    tables = [engine.main.proposal.table, *(rare.table for rare in engine.rares)]
    for table, other in zip(tables, second.tables, strict=True):
        assert [weight for layer in other.layers for *_, weight in layer.options] == list(
            table.layers.weight
        )
        assert [other.scales[layer] for layer in sorted(other.scales)] == table.scales.tolist()
        assert set(other.final.values()) | {0.0} == set(table.end_weights.tolist())
        entries = {entry for layer in other.entries.values() for entry in layer.values()}
        assert entries <= set(table.entries.tolist())


def test_tries_give_the_same_panels_in_every_branch():
    supplied = Counter()
    for seed in range(24):
        coded, plan = handmade(seed)
        engine, second = both_engines(coded, plan)
        assert_same_numbers(engine, second)
        found = second.chunk("try", "seed", seed)
        assert [panel for _, panel in found] == engine.chunk("try", "seed", seed).tolist()
        for branch, _ in found:
            supplied[branch, bool(plan.stages)] += 1
            supplied["lanes", branch > 0] += second.setting.lanes > 0
            supplied["moduli", branch > 0] += any(axis.modulus for axis in plan.axes)
    assert len(supplied) >= 8
    assert min(supplied.values()) > 0


@pytest.mark.parametrize(
    ("base", "factor"), [(2.0**-60, 1.5), (2.0**40, 0.75), (2.0**-140, 2.0**-20)]
)
def test_tables_agree_where_entries_are_rescaled_or_raised(base, factor):
    coded, plan = handmade(5)
    plan = replace(plan, base=base, factors=(factor, *plan.factors[1:]), seats_modulus=0)
    engine, second = both_engines(coded, plan)
    assert_same_numbers(engine, second)
    assert max(engine.main.proposal.table.scales[:-1]) > 2**10
    assert [panel for _, panel in second.chunk("try", "", 0)] == engine.chunk("try", "", 0).tolist()


@pytest.mark.parametrize("lanes", [0, 1])
def test_the_end_weight_of_many_axes_is_multiplied_in_the_same_order(lanes):
    coded = presolve(medium_problem(3, 12, 4, (2,) * 7, 1, homes=9)).coded
    axes = tuple(axis_for(coded, value, True) for value in (2, 4, 6, 8, 10))
    plan = tilted_plan(coded, sort_feature=0, seats_modulus=1, axes=axes, fold_households=True)
    factors = tuple(0.7 + 0.0613 * value for value in range(coded.values))
    engine, second = both_engines(coded, replace(plan, factors=factors, lanes=lanes))
    assert second.setting.lanes == lanes
    assert_same_numbers(engine, second)


@pytest.mark.parametrize("fillers", [15, 16])
def test_the_prefilter_passes_over_the_same_axis(fillers):
    # Each value that everyone has takes 4 of the prefilter's 64 bits.
    rows = [[0] * fillers + [person % 2, person % 3 // 2] for person in range(14)]
    coded = make_coded(rows, [[(6, 6)]] * fillers + [[(3, 3), (3, 3)], [(3, 4), (2, 3)]], 6)
    axes = tuple(axis_for(coded, value, True) for value in range(fillers + 1))
    plan = tilted_plan(coded, axes=axes, stages=(Stage(fillers + 2, 0, 1.0),), chunk=100)
    engine, second = both_engines(coded, plan)
    panels = engine.chunk("try", "", 0).tolist()
    assert len(panels) > 5
    assert [panel for _, panel in second.chunk("try", "", 0)] == panels


def test_a_tied_ticket_and_a_lost_try_take_the_same_words():
    coded, plan = handmade(0)
    engine, second = both_engines(coded, replace(plan, seats_modulus=0))
    table = second.tables[0]
    shares = [int(share) for share, _ in table.shares(0, table.start)]
    nobody = shares[0]
    one = shares[1]
    kept = set()
    for ticket, turn in itertools.product([nobody, nobody + 1 + one, 2**52 - 1], range(8)):
        # The generator's output can be inverted, which gives a state with this first ticket.
        turned = (ticket << 12) * pow(9, -1, 2**64) % 2**64
        ours = bits.Stream(b"", "", "", turn)
        word = (turned >> 7 | turned << 57) * pow(5, -1, 2**64) % 2**64
        ours.state = (ours.state[0], word, *ours.state[2:])
        state = np.array(ours.state, np.uint64)
        _, alive = descend(engine.main.proposal.table, coded.size, 3, state)
        assert list(table.descend([0, 1, 2], ours)) == alive.tolist()
        assert list(ours.state) == state.tolist()
        kept.add((ticket, 0 in alive))
    assert {(nobody, True), (nobody, False), (2**52 - 1, False)} <= kept


def walkers(coded, weights, plan):
    walker = Walker(coded, find_neighbours(coded, Run(1)), np.array(weights, float), plan)
    return walker, walk.Walk(plain(coded), stored(plan), weights)


@pytest.mark.parametrize(("seed", "count"), [(1, 40), (2, 2)])
def test_a_walk_from_exact_starts_gives_the_same_panels(seed, count):
    coded, plan = handmade(seed)
    rng = random.Random(seed)
    leniency = tuple((rng.uniform(0.1, 1), rng.uniform(0.1, 1)) for _ in coded.low)
    walker, second = walkers(coded, random_weights(coded, seed), WalkPlan(leniency, 9, 40, 5))
    starts = next(build(coded, plan).panels(2, "start", "s", Run(1), 1.0))
    panels = np.concatenate(list(walker.panels(walker.from_exact(starts, "s"), count, 1, Run(1))))
    assert second.from_exact(starts.tolist(), "s", count) == panels.tolist()


def test_a_pool_too_large_to_compare_in_full_has_the_same_neighbours(monkeypatch):
    monkeypatch.setattr("bylot.procedure.walk.neighbours._COMPARED_PAIRS", 6e3)
    monkeypatch.setattr(walk, "PAIRS", 6_000)
    coded = medium_problem(1, 270, 6, (2, 3))
    first, partners = find_neighbours(coded, Run(1))
    assert walk.neighbours(plain(coded)) == [
        own.tolist() for own in np.split(partners, first[1:-1])
    ]


@pytest.mark.slow
def test_an_approximate_chain_that_gets_lost_begins_again_alike(monkeypatch):
    # The last two kinds of people miss one quota together, and any swap makes that worse.
    kinds = [[0, 0, 0, 0, 0], [1, 1, 1, 1, 1], [0, 0, 1, 1, 1], [1, 1, 0, 0, 1]]
    coded = make_coded(kinds * 6, [[(1, 1), (1, 1)]] * 5, 2)
    plan = WalkPlan(((2.0**-30, 2.0**-30),) * 10, 2, 2, 1)
    walker, second = walkers(coded, [1, 1, 1000, 1000] * 6, plan)
    numbers = []
    chain = walk.Chain
    monkeypatch.setattr(walk, "Chain", lambda *given: numbers.append(given[-1]) or chain(*given))
    chains = walker.from_any(np.array([1, 0]), "s", 8, Run(1))
    panels = np.concatenate(list(walker.panels(chains, 8, 1, Run(1))))
    assert second.from_origin([1, 0], "s", 8) == panels.tolist()
    assert numbers == [0, -1]


def test_a_list_gives_the_same_panels_past_its_first_chunk():
    coded = random_coded(1)
    rng = random.Random(1)
    weights = [rng.randint(10**11, 10**12) for _ in range(coded.people)]
    data = {"panels": list(map(list, all_panels(coded)))}
    key = bits.digest(["listed", coded.digest().hex(), data])
    law = ListedLaw.of(WeightedLaw(Reduced.whole(coded), np.array(weights)), all_panels(coded), key)
    batches = law.sample(SampleRequest(300, "s"), Run(1)).batches
    found = list(itertools.islice(listed.panels(plain(coded), data, weights, "s"), 300))
    assert found == np.concatenate(list(batches)).tolist()
    assert len(set(map(tuple, found))) > 5


def test_legacy_gives_the_same_panels():
    for seed in range(6):
        coded = random_coded(seed, 20, 6, 3, households=True)
        precedence = random.Random(seed).sample(range(coded.values), coded.values)
        panels = Greedy(coded, np.array(precedence)).chunk("try", "s", 0)[1][:40].tolist()
        assert panels
        found = legacy.panels(plain(coded), precedence, "s")
        assert list(itertools.islice(found, len(panels))) == panels


def test_rounding_gives_the_same_lines():
    for seed in range(30):
        rng = random.Random(seed)
        coded = random_coded(seed, 12, 4, 2, households=seed % 2)
        profiles = coded.profiles()
        panels = rng.choices(all_panels(coded), k=rng.choice([1, 3, 10, 25]))
        columns = np.sort(profiles[np.array(panels)], axis=1)
        shares = np.array([rng.choice([1, 2, rng.random()]) for _ in panels], float)
        shares /= shares.sum()
        law = {"excluded": [], "columns": columns.tolist(), "shares": shares.tolist()}
        second = explicit.Distribution(plain(coded), law)
        count = rng.choice([1, 7, 100])
        state = stream(second.key, "rounding", "s", 0)
        lines = round_to_lines(columns, shares, profiles, count, state, Run(1))
        assert list(map(sorted, second.lines(count, "s"))) == lines.tolist()
