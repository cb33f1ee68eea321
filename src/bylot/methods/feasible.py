"""The quick question of whether any panel exists."""

from bylot.core.canonical.form import canonical_form
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.planning.existence import panel_or_raise


def check_feasible(problem: Problem, *, time_limit: float | None = None) -> None:
    """Raise `NoPanelError`, with the conflict and a repair, unless some panel meets the quotas.

    This is the first part of `check` alone, and is quick enough to ask after every edit.
    """
    panel_or_raise(problem, canonical_form(problem).coded, Run(time_limit=time_limit))
