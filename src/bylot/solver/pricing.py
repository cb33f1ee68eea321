"""The valid panel that is worth most at given prices."""

from dataclasses import dataclass, replace

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.progress import Run
from bylot.solver.branch_and_bound import Tree, suits_tree
from bylot.solver.highs import Program, improve
from bylot.solver.model import PanelModel

_TREE_NODES = 30  # About as many cost what one of HiGHS's does.
_TURNS = ((600, 100), (30_000, None))
"""The nodes that the tree and then HiGHS get in each turn, since either can be far the quicker."""


@dataclass(frozen=True, slots=True)
class PricingResult:
    """Valid panels worth more than was asked, and a proved bound on the worth of any."""

    panels: IntArray
    bound: float
    nodes: int = 0
    """The work done, in HiGHS's nodes."""
    quick: bool = False
    """Whether the tree answered alone, which costs about as much as a few walks."""


def best_panels(
    model: PanelModel,
    prices: FloatArray,
    least: float,
    run: Run,
    task: str,
    nodes: int | None = None,
) -> PricingResult:
    """Panels worth over `least`, where a seat is worth its profile's price.

    With no limit on `nodes`, an empty offer proves that there is none.
    """
    # The solver's tolerances are absolute, so the prices are centred and spread out.
    centre = float(np.median(prices))
    scale = 1e3 / max(float(np.abs(prices - centre).max()), 1e-12)
    shift = centre * model.coded.size
    program = replace(model.program, costs=(centre - prices) * scale)
    found, bound, used, quick = _improve(program, (shift - least) * scale, run, task, nodes)
    panels = np.array([model.panel(seats) for seats in found], np.int64)
    return PricingResult(
        panels.reshape(len(found), model.coded.size), shift - bound / scale, used, quick
    )


def _improve(
    program: Program, cutoff: float, run: Run, task: str, nodes: int | None
) -> tuple[list[IntArray], float, int, bool]:
    if not suits_tree(program):
        return *improve(program, cutoff, run, task, nodes), False
    tree = Tree(program, cutoff)
    for turn, (first, second) in enumerate(_TURNS if nodes is None else [(nodes, nodes)]):
        tree.grow(first * _TREE_NODES, run, task)
        if (found := tree.solutions) or (tree.finished and tree.bound >= cutoff - 1e-9):
            return found, tree.bound, tree.used // _TREE_NODES, turn == 0
        found, bound, used = improve(program, cutoff, run, task, second)
        if found or bound >= cutoff:
            break
    return found, bound, used + tree.used // _TREE_NODES, False
