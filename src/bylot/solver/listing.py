"""List every valid panel of a problem whose quotas leave few of them."""

from dataclasses import replace

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.solver.branch_and_bound import BranchAndBound, suits_tree
from bylot.solver.model import PanelModel


def every_panel(coded: Coded, nodes: int, most: int, run: Run) -> IntArray | None:
    """The valid panels, sorted, or None if there are over `most` or `nodes` do not find all."""
    model = PanelModel(coded, np.arange(coded.people))
    if not suits_tree(model.program):
        return None
    # Any costs under 1 would do, but ties would make the simplex method stall.
    costs = np.asarray(np.arange(1, coded.people + 1) ** 2 * 0.6180339887 % 1, np.float64)
    program = replace(model.program, costs=costs)
    search = BranchAndBound(program, cutoff=coded.size + 1.0, exhaustive=True)
    found: list[IntArray] = []
    while not search.finished:
        used = search.nodes_used
        search.advance(nodes, run, "listing-the-panels")
        found += map(model.members, search.take_solutions())
        if len(found) > most or (search.nodes_used == used and not search.finished):
            return None
    return np.unique(np.array(found, np.int64).reshape(len(found), coded.size), axis=0)
