"""The engine's panels against enumeration, and the same tests against faulty engines."""

import functools
import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, law, make_coded, p_value
from procedure.tree.handmade import (
    FORCED,
    ODD,
    branching_plan,
    build,
    forced,
    staged_values,
)
from procedure.tree.plain import Sets, log_of, members, products, tilts_of
from procedure.tries.handmade import PANELS, SIGNIFICANCE, random_weights
from scipy.special import bdtr, bdtrc

from bylot.core.errors import InternalError
from bylot.procedure.tree.branches import shares_of
from bylot.procedure.tree.plan import Curve, TreePlan

RICHEST = "weights-and-households"
BRANCHES = 11
LEAST_SHARE = 0.03


@functools.cache
def valid_sets(name):
    """The valid panels of a forced problem, in the tree of a sound engine."""
    coded, plan = forced(name)
    panels = all_panels(coded)
    sets = Sets(build(coded, plan), panels)
    assert len(sets.people) == len(panels)
    return sets


def p_values(engine, people, weights, mass, count=PANELS):
    """Of the law and of the acceptance, if a try should give each panel with weight ÷ mass."""
    rate = weights.sum() / mass
    chunks = math.ceil(count / rate / engine.plan.chunk)
    drawn = np.concatenate([engine.chunk("try", "1", number) for number in range(chunks)])
    tries = chunks * engine.plan.chunk
    rate = min(rate, 1.0)
    tail = min(bdtr(len(drawn), tries, rate), bdtrc(len(drawn) - 1, tries, rate))
    chances = dict(
        zip(map(tuple, np.asarray(people).tolist()), weights / weights.sum(), strict=True)
    )
    return p_value(drawn, chances), 2 * tail


def whole_fit(engine, panels, count=PANELS):
    """A try should give each valid panel with probability Π μ ÷ Σ masses."""
    weights = np.array(engine.plan.weights or [1] * engine.coded.people, float)
    mass = sum(math.exp(log_of(branch.mass)) for branch in engine.branches)
    return p_values(engine, panels, weights[np.array(panels)].prod(axis=1), mass, count)


def branch_fit(engine, sets, branch):
    """A try of one branch should give it with Π μ × term ÷ (envelope × mass)."""
    engine.shares = np.eye(len(engine.branches))[branch]
    mass = math.exp(log_of(engine.branches[branch].mass))
    return p_values(engine, sets.people, sets.by_branch[:, branch], mass)


@pytest.mark.parametrize("name", FORCED)
def test_panels_and_their_rate_match_enumeration(name):
    sets = valid_sets(name)
    assert min(whole_fit(sets.engine, sets.people)) > SIGNIFICANCE


@pytest.mark.parametrize("branch", [0, 2, 10])
def test_a_branch_alone_gives_its_part_of_each_panel(branch):
    assert min(branch_fit(build(*forced(RICHEST)), valid_sets(RICHEST), branch)) > SIGNIFICANCE


@pytest.mark.parametrize("weighted", [False, True], ids=["equal", "weighted"])
@pytest.mark.parametrize("name", ODD)
def test_problems_of_odd_shapes_match_enumeration_with_any_feature_first(name, weighted):
    coded = ODD[name]
    weights = random_weights(coded, 1) if weighted else None
    plans = [branching_plan(coded, seed, weights, spread=0.2) for seed in range(6)]
    by_first_feature = {coded.feature_of[plan.order[0]]: plan for plan in plans}
    assert len(by_first_feature) == coded.features
    for plan in by_first_feature.values():
        assert min(whole_fit(build(coded, plan), all_panels(coded), 10_000)) > SIGNIFICANCE


def test_successive_panels_are_independent_although_the_branches_run_in_turn():
    sets = valid_sets("exact-quotas")
    engine = sets.engine
    panels = sets.people.tolist()
    drawn = np.concatenate([engine.chunk("try", "2", number) for number in range(40)])
    pairs = np.hstack([drawn[:-1:2], drawn[1::2] + engine.coded.people])
    both = [(*a, *(person + engine.coded.people for person in b)) for a in panels for b in panels]
    assert p_value(pairs, law(both)) > SIGNIFICANCE


# The forced problems do reach every path.


@pytest.mark.parametrize("name", FORCED)
def test_every_branch_gives_a_real_share_of_the_panels(name):
    sets = valid_sets(name)
    plan = sets.engine.plan
    assert len(sets.people) >= 10
    assert [len(curve.tilts) for curve in plan.curves] == [4, 3, 2, 1]
    assert len(set(tilts_of(plan))) == BRANCHES
    assert (sets.by_branch.sum(axis=0) / sets.weight.sum()).min() > LEAST_SHARE
    # A curve whose V were the same in all panels could not bias the law.
    # Exact quotas fix the first.
    varying = plan.curves[1:] if name == "exact-quotas" else plan.curves
    assert all(np.ptp(sets.variance[:, curve.value]) > 0.1 for curve in varying)


@pytest.mark.parametrize("name", FORCED)
def test_every_branch_of_a_line_has_shortfalls_on_many_of_its_panels(name):
    sets = valid_sets(name)
    for number, branch in list(enumerate(sets.engine.branches))[1:]:
        short = sets.stage_sums(branch.shortfall).any(axis=1)
        assert np.average(short, weights=sets.by_branch[:, number]) > 0.2


@pytest.mark.parametrize("name", FORCED)
def test_panels_pass_a_stage_with_no_curve_and_cells_of_one_two_and_more_ways(name):
    sets = valid_sets(name)
    engine = sets.engine
    cells = engine.tree.cells
    assert sets.variance[:, staged_values(engine.coded, engine.plan.order)[4:]].any()
    curved = np.isin(cells.level, [engine.plan.order.index(c.value) for c in engine.plan.curves])
    ways = {
        len(products(cells, engine.branches[0].weight, cell, seats))
        for cell in np.flatnonzero(curved)
        for seats in set(sets.seats[:, cell].tolist()) - {0}
    }
    assert ways >= {1, 2, 3}


@pytest.mark.parametrize("name", [name for name in FORCED if "households" in name])
def test_some_housemates_are_in_units_and_others_are_left_to_rejection(name):
    engine = valid_sets(name).engine
    coded = engine.coded
    cells = engine.tree.cells
    homeless = replace(coded, households=np.arange(coded.people))
    quotas_met = all_panels(homeless)
    seated = Sets(engine, quotas_met).people
    assert len(quotas_met) > 1.1 * len(seated) > 1.1**2 * len(valid_sets(name).people)
    # A stage divides some unit.
    one_home = [len(set(coded.households[row > 0])) == 1 for row in members(cells)]
    assert (np.isin(cells.level, engine.order.stages()) & one_home & (cells.most == 1)).any()


# The tests above fail on faulty engines. Each fault is made in the arrays of a built engine.


def scale_mass(engine, number, by):
    branch = engine.branches[number]
    mass = branch.mass._replace(mantissa=branch.mass.mantissa * by)
    engine.branches[number] = branch._replace(mass=mass)
    engine.shares = shares_of(engine.branches)


def shrink_lookahead_bound(engine, position):
    """Make a stage's divisors 3% smaller. The masses follow, so only h ≤ H can be broken."""
    for number, branch in enumerate(engine.branches):
        branch.factors.scale[position] *= 0.97
        scale_mass(engine, number, 0.97)


def shrink_envelope(engine):
    """Divide Π H ÷ envelope by 0.97, with a level line at position 0 whose own term is 0."""
    curves = engine.tree.curves
    curves.lines[0] = 1
    curves.height[0, 0] = -math.log(0.97)
    curves.power[0] = -1e6


@pytest.mark.parametrize("stage", [2, 3, 4], ids=["two-lines", "one-line", "no-curve"])
def test_a_tight_lookahead_bound_that_is_made_3_percent_too_small_is_caught(stage):
    engine = build(*forced("households"))
    shrink_lookahead_bound(engine, engine.order.stages()[stage])
    with pytest.raises(InternalError, match="exceeded its bound"):
        whole_fit(engine, valid_sets("households").people)


def test_so_is_one_that_is_tight_only_where_the_variance_is_large():
    """40 pairs of people have a seat each, and exactly 20 seats must go to the first of a pair."""
    rows = list(itertools.product(range(40), range(2)))
    coded = make_coded(rows, [[(1, 1)] * 40, [(20, 20)] * 2], 40)
    tilt = (0.0,) * 42
    curve = Curve(40, 32, 2.0, (0.0, 10.0), (2.1, 0.0), (tilt,))
    engine = build(coded, TreePlan(tuple(range(42)), tilt, (curve,), None, 1024, None))
    assert engine.branches[0].factors.scale[40] < 0.2  # The curve sets the bound, and not max G.
    assert len(engine.chunk("try", "1", 0))
    shrink_lookahead_bound(engine, 40)
    with pytest.raises(InternalError, match="exceeded its bound"):
        engine.chunk("try", "1", 0)


def test_an_envelope_that_is_3_percent_too_small_is_caught_by_the_rate():
    engine = build(*forced(RICHEST))
    shrink_envelope(engine)
    _, rate = whole_fit(engine, valid_sets(RICHEST).people)
    assert rate < SIGNIFICANCE


def test_where_that_envelope_is_tight_the_draw_ends_with_an_error():
    coded, plan = forced(RICHEST)
    steep = replace(plan.curves[0], power=16.0, variances=(0.0, 0.125), heights=(0.125, 0.0))
    engine = build(coded, replace(plan, curves=(replace(steep, tilts=(plan.tilt,)),)))
    assert min(whole_fit(engine, valid_sets(RICHEST).people, 10_000)) > SIGNIFICANCE
    shrink_envelope(engine)
    with pytest.raises(InternalError, match="exceeded its bound"):
        whole_fit(engine, valid_sets(RICHEST).people)


@pytest.mark.parametrize("branch", range(BRANCHES))
def test_a_branch_that_is_left_out_is_caught(branch):
    engine = build(*forced(RICHEST))
    del engine.branches[branch]
    engine.shares = shares_of(engine.branches)
    _, rate = whole_fit(engine, valid_sets(RICHEST).people, PANELS // 4)
    assert rate < SIGNIFICANCE


def test_the_law_alone_shows_that_a_curve_has_lost_its_branches():
    engine = build(*forced(RICHEST))
    engine.shares[1:5] = 0
    shape, _ = whole_fit(engine, valid_sets(RICHEST).people)
    assert shape < SIGNIFICANCE


@pytest.mark.parametrize(("branch", "by"), [(0, 0.97), (10, 1.03)])
def test_a_mass_that_is_3_percent_off_is_caught(branch, by):
    engine = build(*forced(RICHEST))
    scale_mass(engine, branch, by)
    _, rate = branch_fit(engine, valid_sets(RICHEST), branch)
    assert rate < SIGNIFICANCE


def test_shortfalls_that_the_stages_ignore_are_caught():
    engine = build(*forced(RICHEST))
    for branch in engine.branches:
        branch.shortfall[:] = 0
    with pytest.raises(InternalError, match="exceeded its bound"):
        whole_fit(engine, valid_sets(RICHEST).people)
