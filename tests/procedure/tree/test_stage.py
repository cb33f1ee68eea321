"""A stage's h, worked out afresh for seatings that tries seldom or never reach."""

import functools

import numpy as np
import pytest
from procedure.tree.handmade import FORCED, branching_plan, build, forced
from procedure.tree.plain import Sets, U, all_sets, factor, products, tilts_of
from procedure.tries.handmade import medium_problem, random_weights

from bylot.core.progress import Run
from bylot.planning.tree.planner import TreePlanner
from bylot.procedure.tree.seating import Seating
from bylot.procedure.tree.stage import stage_scratch, weigh


def seatings(sets, position):
    """Each different seating at this stage, as its cells, and the row of a set that has it."""
    found = {}
    for row in range(len(sets.people)):
        places = sets.places(row, position)
        found[places.tobytes(), sets.seats[row, places].tobytes()] = (places, row)
    return list(found.values())


def means_and_bounds(sets):
    """Yield h ÷ exp(s × D) and H, with the branch, position and seating that they are for."""
    engine = sets.engine
    cells = engine.tree.cells

    @functools.cache
    def law(number, cell, seats):
        odds = products(cells, engine.branches[number].weight, cell, seats)
        return np.array([odds.get(way, 0.0) for way in range(seats + 1)]) / sum(odds.values())

    shortfalls = [sets.stage_sums(branch.shortfall) for branch in engine.branches]
    for position in engine.order.stages():
        value = engine.plan.order[position]
        lefts = sets.seats_left(position)
        counts = np.arange(engine.coded.size + 1)
        factors = [factor(engine.coded, tilt, value, counts) for tilt in tilts_of(engine.plan)]
        for places, row in seatings(sets, position):
            left = lefts[row]
            seating = Seating(places, sets.seats[row, places])
            dividing = places[cells.level[places] == position]
            fixed = sets.counts[row, value] - sets.seats[row, cells.first_part[dividing]].sum()
            dividing = list(zip(dividing.tolist(), sets.seats[row, dividing].tolist(), strict=True))
            for number, branch in enumerate(engine.branches):
                lookahead = branch.factors.lookahead
                weights = branch.weight[cells.offset[places] + seating.seats]
                if not (lookahead[position, left] and weights.all()):
                    continue  # No try comes here.
                laws = [law(number, *place) for place in dividing]
                chances = functools.reduce(np.convolve, laws, [1.0])
                reached = fixed + counts[: len(chances)]
                odds = chances @ (
                    factors[number][reached] * lookahead[position + 1, left - reached]
                )
                raised = np.exp(sets.steepest[value] * shortfalls[number][row, value])
                mean = odds / (lookahead[position, left] * branch.factors.scale[position] * raised)
                yield mean, np.exp(sets.log_bound[row, value]), branch, position, seating, row


def varied_sets(engine, rng):
    """Valid panels, the same with some members replaced, and sets that crowd into few cells."""
    coded = engine.coded
    panels = np.concatenate([engine.chunk("try", "1", number) for number in range(2)])[:20]
    assert len(panels) == 20
    sets = []
    for panel in panels:
        others = rng.permutation(np.setdiff1d(np.arange(coded.people), panel))
        changed = rng.integers(1, 4)
        sets.append(panel)
        sets.append(np.append(rng.permutation(panel)[changed:], others[:changed]))
        # The first feature keeps its counts, or the tree could not seat the set.
        ranked = np.argsort(rng.normal(size=coded.values)[coded.codes].sum(axis=1), kind="stable")
        tops = engine.plan.order[: engine.order.first_stage]
        sets.append(
            np.concatenate([ranked[coded.has(v)[ranked]][: coded.counts(panel)[v]] for v in tops])
        )
    return Sets(engine, sets)


@pytest.mark.parametrize("name", FORCED)
def test_h_is_at_most_its_bound_in_every_seating_of_a_small_problem(name):
    coded, plan = forced(name)
    sets = Sets(build(coded, plan), all_sets(coded))
    ratios = [mean / bound for mean, bound, *_ in means_and_bounds(sets)]
    assert len(ratios) > 500
    assert 0.99 < max(ratios) <= 1


@pytest.mark.parametrize("weighted", [False, True], ids=["equal", "weighted"])
@pytest.mark.parametrize("slack", [0, 1])
def test_h_is_at_most_its_bound_in_seatings_of_300_people_under_steep_curves(slack, weighted):
    coded = medium_problem(slack, people=300, size=70, slack=slack)
    planner = TreePlanner(coded, np.array(random_weights(coded, 1)) if weighted else None)
    engine = build(coded, planner.forecast(Run(1)).plan)
    sets = varied_sets(engine, np.random.default_rng(1))
    # These are stages whose G can be well above 1, so that the bound rests on the variances.
    steep = [engine.plan.order.index(c.value) for c in engine.plan.curves if c.heights[0] > 0.5]
    found = [(mean / bound, at) for mean, bound, _, at, *_ in means_and_bounds(sets)]
    assert max(found)[0] <= 1
    assert max(ratio for ratio, position in found if position in steep) > 0.97
    assert ((sets.log_bound > 0).any(axis=1)).sum() >= 5


def test_the_engine_finds_the_same_h_bound_and_variance():
    coded = medium_problem(3, people=60, size=20, values=(2, 4, 3), homes=50)
    plan = branching_plan(coded, 43, random_weights(coded, 1), 0.125, last_knot=3.0, spread=0.3)
    engine = build(coded, plan)
    sets = varied_sets(engine, np.random.default_rng(1))
    scratch = stage_scratch(coded.size)
    compared = list(means_and_bounds(sets))[::7]
    assert len(compared) > 200
    for mean, bound, branch, position, seating, row in compared:
        # As Python, since to compile it for a call from here would take seconds.
        found = weigh.py_func(
            engine.order, engine.tree, branch, position, seating, len(seating.cell), scratch
        )
        assert found.mean == pytest.approx(mean, rel=1e-11, abs=0)
        assert found.bound == pytest.approx(bound, rel=1e-11) or not mean
        assert found.variance == sets.variance[row, plan.order[position]] * U
