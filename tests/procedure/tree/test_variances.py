"""Variances against their definition, and proved variances against complex arithmetic."""

import math
from dataclasses import replace

import numpy as np
import pytest
from procedure.tree.handmade import branching_plan, build
from procedure.tree.plain import U, products
from procedure.tries.handmade import medium_problem, random_weights

from bylot.procedure.tree.branches import BranchBuilder

CODED = medium_problem(3, people=60, size=20, values=(2, 4, 3), slack=2, homes=50)


def plan_with(last_knot):
    return branching_plan(CODED, 43, random_weights(CODED, 1), 0.125, last_knot, spread=1.0)


def laws_at(cells, weight, position):
    """Yield the entry, seats and law of each cell that this stage divides."""
    for cell in np.flatnonzero(cells.level == position):
        for seats in range(1, cells.most[cell] + 1):
            entry = cells.offset[cell] + seats
            if weight[entry] > 0:
                odds = np.array(list(products(cells, weight, cell, seats).values()))
                yield entry, seats, odds / odds.sum()


def excess(law, curve, variance):
    """The most by which |φ| passes exp(−u × ω), over all the curve's angles."""
    angles = 2 * np.pi * np.arange(curve.points) / curve.points
    moduli = np.abs(np.exp(1j * np.outer(angles, np.arange(len(law)))) @ law)
    decay = np.minimum(1 - np.cos(angles), 12 / curve.variances[-1])
    return (moduli - np.exp(-variance / U * decay)).max()


def test_a_variance_is_that_of_the_plain_law_rounded_down():
    builder = BranchBuilder(CODED, plan_with(3.0))
    due = np.zeros(len(builder.plain))
    for position in builder.order.stages():
        for entry, seats, law in laws_at(builder.tree.cells, builder.plain, position):
            ways = np.arange(len(law))
            due[entry] = min(law @ ways**2 - (law @ ways) ** 2, seats / 4) * U
    assert due.max() > U
    lost = due - builder.tree.variances.variance
    assert -1e-6 < lost.min() <= lost.max() < 1 + 1e-6


@pytest.mark.parametrize(("points", "last_knot"), [(2, 1.0), (7, 3.0), (16, 10.0), (128, 60.0)])
def test_a_proved_variance_holds_at_every_angle_and_is_the_most_that_does(points, last_knot):
    plan = plan_with(last_knot)
    plan = replace(plan, curves=tuple(replace(curve, points=points) for curve in plan.curves))
    engine = build(CODED, plan)
    variances = engine.tree.variances
    kinds = set()
    for branch in engine.branches[::2]:
        for curve in plan.curves:
            position = plan.order.index(curve.value)
            for entry, _, law in laws_at(engine.tree.cells, branch.weight, position):
                shortfall = branch.shortfall[entry]
                proved = variances.variance[entry] - shortfall
                assert 0 <= proved <= variances.variance[entry]
                assert excess(law, curve, proved) <= 2.0**-39
                if not variances.is_likely[entry]:
                    assert proved == 0
                elif shortfall and len(law) == 2:
                    assert proved == math.floor(law[0] * law[1] * U)
                    kinds.add("two ways")
                elif shortfall:
                    assert excess(law, curve, proved + 1) > 0
                    kinds.add("more ways")
                elif proved:
                    kinds.add("no shortfall")
    assert kinds >= {"two ways", "no shortfall"}
    assert "more ways" in kinds or last_knot > 3


def test_only_cells_that_a_curve_bounds_have_shortfalls():
    plan = plan_with(3.0)
    engine = build(CODED, plan)
    cells = engine.tree.cells
    levels = np.repeat(cells.level, cells.most + 1)
    short = np.any([branch.shortfall for branch in engine.branches], axis=0)
    assert set(levels[short]) == {plan.order.index(curve.value) for curve in plan.curves}
