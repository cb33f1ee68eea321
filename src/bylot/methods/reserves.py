"""Reserves as a part of a draw. A draw without them does not wait for their procedure to load."""

from collections.abc import Sequence
from dataclasses import replace

from bylot.core.errors import InputError
from bylot.core.kernels import announcing_compilation
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Draw
from bylot.procedure.plan import StoredPlan


def check_reserves(problem: Problem, asked: int | None, stored: StoredPlan | None) -> None:
    """Raise `InputError` if that many may not be left, or if a stored plan has another number."""
    from bylot.procedure.reserves import require_enough

    planned = 0 if stored is None else stored.reserves
    require_enough(problem, planned if asked is None else asked)
    if stored is not None and asked not in (None, planned):
        raise InputError(Fault.of(Message("other-plan.reserves", planned=planned, asked=asked)))


def with_reserves(problem: Problem, panel: Draw, members: Sequence[int], run: Run) -> Draw:
    """The draw, and after it the reserves that its plan asks for."""
    from bylot.procedure.reserves import draw_reserves

    with announcing_compilation(run):
        drawn = draw_reserves(problem, members, panel.plan.reserves, panel.seed, run)
    return replace(
        panel,
        reserves=tuple(problem.ids[place] for place in drawn.people),
        reserve_quotas=drawn.quotas,
        reserve_minima=drawn.minima,
    )
