"""Each branch's total and mass, against sums and products over whole sets of people."""

import numpy as np
import pytest
from oracle import all_panels
from procedure.tree.handmade import FORCED, ODD, branching_plan, build, forced
from procedure.tree.plain import Sets, all_sets, factor, lines_of, log_of, products, tilts_of

from bylot.procedure.tree.branches import BranchBuilder
from bylot.procedure.tree.weights import fill_weights


def case(name):
    return forced(name) if name in FORCED else (ODD[name], branching_plan(ODD[name], 1))


def discounts(sets):
    """λ × V of each set, for each branch."""
    yield 0.0
    for curve in sets.engine.plan.curves:
        for slope in lines_of(curve)[1]:
            yield curve.power * slope * sets.variance[:, curve.value]


def chance_of_passing(sets, branch, tilt):
    """That a try of this branch takes each valid panel through all the stages."""
    engine = sets.engine
    cells = engine.tree.cells
    chance = np.ones(len(sets.people))
    for cell in np.flatnonzero(cells.first_part):
        given = sets.seats[:, cells.first_part[cell]]
        for seats in np.unique(sets.seats[:, cell]):
            odds = products(cells, branch.weight, cell, seats)
            law = np.array([odds.get(way, 0.0) for way in range(seats + 1)]) / sum(odds.values())
            rows = sets.seats[:, cell] == seats
            chance[rows] *= law[given[rows]]
    raised = np.exp(sets.steepest * sets.stage_sums(branch.shortfall) + sets.log_bound)
    lookahead = branch.factors.lookahead
    for position in engine.order.stages():
        value = engine.plan.order[position]
        count = sets.counts[:, value]
        left = sets.seats_left(position)
        chance *= factor(engine.coded, tilt, value, count) * lookahead[position + 1, left - count]
        chance /= lookahead[position, left] * branch.factors.scale[position] * raised[:, value]
    return chance


@pytest.mark.parametrize("name", [*FORCED, *ODD])
def test_a_total_is_the_sum_of_the_weights_and_factors_of_all_sets(name):
    coded, plan = case(name)
    engine = build(coded, plan)
    sets = Sets(engine, all_sets(coded))
    terms = BranchBuilder(coded, plan).terms
    own_weights = np.array(plan.weights or [1] * coded.people)
    for branch, term, tilt, discount in zip(
        engine.branches, terms, tilts_of(plan), discounts(sets), strict=True
    ):
        logs = sets.counts @ tilt + sets.stage_sums(branch.shortfall) @ sets.steepest - discount
        masses = sets.weight * np.exp(logs + plan.log_base * coded.size)
        for value in np.flatnonzero(coded.feature_of == coded.feature_of[plan.order[0]]):
            masses *= factor(coded, tilt, value, sets.counts[:, value])
        people = own_weights * np.exp(np.array(tilt)[coded.codes].sum(axis=1) + plan.log_base)
        total = fill_weights(engine.tree, people, branch.factors.factor, term.discount).total
        assert log_of(total) == pytest.approx(np.log(masses.sum()), abs=1e-11)


@pytest.mark.parametrize("name", [*FORCED, *ODD])
def test_a_branch_passes_each_panel_with_its_weight_and_term_over_the_mass_and_bounds(name):
    coded, plan = case(name)
    engine = build(coded, plan)
    panels = all_panels(coded)
    sets = Sets(engine, panels)
    assert len(sets.people) == len(panels)
    for branch, tilt, term in zip(engine.branches, tilts_of(plan), sets.terms.T, strict=True):
        due = sets.weight * term / np.exp(log_of(branch.mass) + sets.log_bound.sum(axis=1))
        np.testing.assert_allclose(chance_of_passing(sets, branch, tilt), due, rtol=1e-11)


def test_shares_are_in_proportion_to_masses():
    engine = build(*forced("weights"))
    ratios = np.log(engine.shares) - [log_of(branch.mass) for branch in engine.branches]
    assert len({branch.mass.exponent for branch in engine.branches}) > 1
    assert np.ptp(ratios) < 1e-12
