"""List every valid panel of a problem whose quotas leave few of them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.solver.branch_and_bound import BranchAndBound, suits_tree
from bylot.solver.highs import UndecidedError, solve
from bylot.solver.model import PanelModel

_TASK = "listing-the-panels"
_CHECK_NODES = 2_000_000  # Several times what planning spends on a list.
_CHECK_HIGHS_NODES = 10_000


def every_panel(coded: Coded, nodes: int, most: int, run: Run) -> IntArray | None:
    """The valid panels, sorted, or None if there are over `most` or `nodes` do not find all."""
    model = PanelModel(coded, np.arange(coded.people))
    if not suits_tree(model.program):
        return None
    found: list[IntArray] = []
    try:
        for panel in _search(model, nodes, run):
            found.append(panel)
            if len(found) > most:
                return None
    except UndecidedError:
        return None
    return np.unique(np.array(found, np.int64).reshape(len(found), coded.size), axis=0)


def unlisted_panel(coded: Coded, listed: IntArray, run: Run) -> IntArray | None:
    """A valid panel that is no row of `listed`, or None if it is proved that there is none.

    Raises `UndecidedError` if the search reaches its limit.
    """
    model = PanelModel(coded, np.arange(coded.people))
    program = model.program
    if suits_tree(program):
        known = set(map(tuple, listed.tolist()))
        panels = _search(model, _CHECK_NODES, run)
        return next((panel for panel in panels if tuple(panel.tolist()) not in known), None)
    # Each listed panel gets a row, which keeps out at least one of its members.
    count = len(listed)
    others = replace(
        program,
        rows=np.append(program.rows, len(program.low) + np.repeat(np.arange(count), coded.size)),
        columns=np.append(program.columns, model.profile_of[listed]),
        factors=np.append(program.factors, np.ones(listed.size, np.int64)),
        low=np.append(program.low, np.zeros(count, np.int64)),
        high=np.append(program.high, np.full(count, coded.size - 1)),
    )
    seats = solve(others, run, _TASK, _CHECK_HIGHS_NODES)
    return None if seats is None else model.panel(seats)


def _search(model: PanelModel, nodes: int, run: Run) -> Iterator[IntArray]:
    """The valid panels, perhaps with repeats. Raises `UndecidedError` if `nodes` are too few."""
    coded = model.coded
    # Any costs under 1 would do, but ties would make the simplex method stall.
    costs = np.asarray(np.arange(1, coded.people + 1) ** 2 * 0.6180339887 % 1, np.float64)
    program = replace(model.program, costs=costs)
    search = BranchAndBound(program, cutoff=coded.size + 1.0, exhaustive=True)
    while not search.finished:
        used = search.nodes_used
        search.advance(nodes, run, _TASK)
        yield from map(model.members, search.take_solutions())
        if search.nodes_used == used and not search.finished:
            raise UndecidedError(Message("undecided.gap"))
