"""The pricing problem of column generation: the valid panel worth most at given prices."""

from dataclasses import dataclass, replace

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.progress import Run
from bylot.solver.branch_and_bound import BranchAndBound, suits_tree
from bylot.solver.highs import Improvement, Program, improve
from bylot.solver.model import PanelModel

_OWN_NODES = 30  # About so many nodes of `BranchAndBound` cost what one of HiGHS's does.
_TURNS = ((600, 100), (30_000, None))
"""The nodes that `BranchAndBound` and then HiGHS get in each turn. Either can be far quicker."""


@dataclass(frozen=True, slots=True)
class PricingResult:
    """Valid panels worth more than a threshold, and a proved bound on the worth of any."""

    panels: IntArray
    bound: float
    nodes: int = 0
    """The work done, in HiGHS's nodes."""
    quick: bool = False
    """Whether `BranchAndBound` answered alone, which costs about as much as a few walks."""


def best_panels(
    model: PanelModel,
    prices: FloatArray,
    threshold: float,
    run: Run,
    task: str,
    nodes: int | None = None,
) -> PricingResult:
    """Return valid panels whose worth, the sum of their seats' prices, exceeds a threshold.

    Parameters
    ----------
    model : PanelModel
        The valid panels.
    prices : ndarray of float
        What a seat for each profile is worth.
    threshold : float
        The worth to beat.
    run : Run
        The deadline and the listener.
    task : str
        The name under which progress is reported.
    nodes : int, optional
        A limit on the search. Without one, finding no panel proves that there is none.
    """
    # The solver's tolerances are absolute, so the prices are centred and spread out.
    centre = float(np.median(prices))
    scale = 1e3 / max(float(np.abs(prices - centre).max()), 1e-12)
    shift = centre * model.coded.size
    program = replace(model.program, costs=(centre - prices) * scale)
    found, quick = _improve(program, (shift - threshold) * scale, run, task, nodes)
    panels = np.array([model.panel(seats) for seats in found.solutions], np.int64)
    return PricingResult(
        panels=panels.reshape(len(panels), model.coded.size),
        bound=shift - found.bound / scale,
        nodes=found.nodes,
        quick=quick,
    )


def _improve(
    program: Program, cutoff: float, run: Run, task: str, nodes: int | None
) -> tuple[Improvement, bool]:
    """Let the two solvers take turns, and say whether `BranchAndBound` answered alone."""
    if not suits_tree(program):
        return improve(program, cutoff, run, task, nodes), False
    search = BranchAndBound(program, cutoff)
    turns = _TURNS if nodes is None else [(nodes, nodes)]
    for turn, (own_nodes, highs_nodes) in enumerate(turns):
        search.advance(own_nodes * _OWN_NODES, run, task)
        used = search.nodes_used // _OWN_NODES
        solutions = search.solutions
        if solutions or (search.finished and search.bound >= cutoff - 1e-9):
            return Improvement(solutions, search.bound, used), turn == 0
        found = improve(program, cutoff, run, task, highs_nodes)
        if found.solutions or found.bound >= cutoff:
            break
    return Improvement(found.solutions, found.bound, found.nodes + used), False
