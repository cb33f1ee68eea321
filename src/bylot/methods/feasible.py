"""The quick question of whether any panel exists."""

from bylot.methods.existence import panel_or_raise
from bylot.problem import Problem
from bylot.progress import Run


def check_feasible(problem: Problem, *, time_limit: float | None = None) -> None:
    """Raise `NoPanelError`, with the conflict and a repair, unless some panel meets the quotas.

    This is the first part of `check` alone, and is quick enough to ask after every edit.
    """
    panel_or_raise(problem, problem._coded, Run(time_limit=time_limit))
