"""The cheapest widening of the quotas that lets a panel exist."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.form import canonical_form
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.quotas import Quota, Repair
from bylot.solver.highs import Program, improve, solve
from bylot.solver.model import PanelModel

_TASK = "looking-for-a-repair"
_NODES = 500
_TOLERANCE = 1e-5


class _NearestPanel(NamedTuple):
    panel: IntArray
    proved: bool
    """Whether no panel misses the quotas at less cost."""


def repair(problem: Problem, run: Run) -> Repair | None:
    """Return the least costly quotas, within the flex bounds, that some panel meets.

    Returns
    -------
    Repair or None
        None if it is proved that there are no such quotas. Quotas that a panel meets already come
        back unchanged.

    Raises
    ------
    UndecidedError
        If the solver finds neither a repair nor a proof that there is none.

    Notes
    -----
    The cost is the sum over the quotas of::

        (1 + 2 / old min) * (old min - new min) + (new max - old max)

    so that a seat taken from a small group costs more than one taken from a large group. The
    number of seats and the households are never relaxed.
    """
    size = problem.size
    form = canonical_form(problem)
    quotas = [problem.quotas[place] for place in form.quota_order]
    # Every repair brings the bounds within 0 and the seats, so that part of the cost is fixed.
    coded = form.coded
    coded = replace(coded, low=coded.low.clip(0, size), high=coded.high.clip(0, size))
    floor = [min(max(quota.min_flex or 0, 0), size + 1) for quota in quotas]
    ceiling = [size if quota.max_flex is None else min(quota.max_flex, size) for quota in quotas]
    widest = replace(coded, low=np.array(floor, np.int64), high=np.array(ceiling, np.int64))
    nearest = _nearest_panel(coded, widest, np.array([_price(quota) for quota in quotas]), run)
    if nearest is None:
        return None

    seats = coded.counts(nearest.panel)[np.argsort(form.quota_order)].tolist()
    repaired = tuple(
        replace(quota, min=min(quota.min, taken), max=max(quota.max, taken))
        for quota, taken in zip(problem.quotas, seats, strict=True)
    )
    pairs = zip(problem.quotas, repaired, strict=True)
    changes = tuple((old, new) for old, new in pairs if old != new)
    cost = math.fsum(_price(old) * (old.min - new.min) + new.max - old.max for old, new in changes)
    return Repair(changes=changes, quotas=repaired, cost=cost, cheapest=nearest.proved)


def _price(quota: Quota) -> float:
    """The cost of lowering the minimum by one seat."""
    return 1 + 2 / max(quota.min, 1)


def _nearest_panel(
    coded: Coded, widest: Coded, prices: FloatArray, run: Run
) -> _NearestPanel | None:
    """Return the valid panel of `widest` that misses the quotas of `coded` at least cost, if any.

    Notes
    -----
    Each quota's row in the `PanelModel` gets two slack variables, which `widest` bounds::

        minimise    sum of prices[v] * under[v] + over[v]
        such that   low[v] <= seats[v] + under[v] - over[v] <= high[v]
    """
    model = PanelModel(coded)
    base = model.program
    values = np.arange(coded.values)
    profiles = len(base.most)
    ones = np.ones(coded.values, np.int64)
    program = Program(
        costs=np.concatenate([base.costs, prices, ones]),
        most=np.concatenate([base.most, coded.low - widest.low, widest.high - coded.high]),
        rows=np.concatenate([base.rows, values, values]),
        columns=np.concatenate([base.columns, profiles + np.arange(2 * coded.values)]),
        factors=np.concatenate([base.factors, ones, -ones]),
        low=base.low,
        high=base.high,
    )
    if (program.most < 0).any():
        return None

    above_all = program.cost(program.most) + 1
    found = improve(program, above_all, run, _TASK, _NODES)
    if found.solutions:
        best = min(found.solutions, key=program.cost)
        proved = program.cost(best) <= found.bound + _TOLERANCE
    elif found.bound >= above_all:
        return None
    else:
        any_solution = solve(program, run, _TASK, nodes=20 * _NODES, gap=1.0)
        if any_solution is None:
            return None
        best = any_solution
        proved = False
    panel = model.members(best[:profiles])
    widest.recheck(panel[None, :])
    return _NearestPanel(panel, proved)
