"""Make sure that a panel exists, or say in the user's terms why none does."""

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.errors import NoPanelError
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.planning.walk.search import seek_panel
from bylot.procedure.presolve import Reduced, presolve
from bylot.procedure.walk.neighbours import Neighbours, find_neighbours
from bylot.solver.model import find_panel

_LARGE_POOL = 3000  # Above this the solver takes seconds.


def no_panel(problem: Problem, run: Run | None = None) -> NoPanelError:
    """The error for a problem that is proved to have no valid panel, with causes and a repair."""
    from bylot.infeasible.explanation import explain  # A draw that succeeds never waits for it.

    return explain(problem, run or Run())


def reduced_or_raise(problem: Problem, coded: Coded, run: Run | None = None) -> Reduced:
    """Presolve `coded`, which is `problem` or a part of it."""
    reduced = presolve(coded)
    if reduced is None:
        raise no_panel(problem, run)
    return reduced


def panel_or_raise(
    problem: Problem, coded: Coded, run: Run, neighbours: Neighbours | None = None
) -> IntArray:
    """Some valid panel of `coded`, which is `problem` or a part of it; always the same one.

    A walk looks before the solver does if the pool is large, or its `neighbours` are at hand.
    """
    if neighbours is None and coded.people > _LARGE_POOL and coded.size > 0:
        neighbours = find_neighbours(coded, run)
    panel = None if neighbours is None else seek_panel(coded, neighbours, run)
    if panel is None:
        panel = find_panel(coded, run)
    if panel is None:
        raise no_panel(problem, run)
    return panel
