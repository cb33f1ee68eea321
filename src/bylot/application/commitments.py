"""What can be refused before a plan is committed or a seed is noted, with nothing drawn."""

from __future__ import annotations

import bylot


def require_reserves(problem: bylot.Problem, count: int) -> None:
    """Raise `InputError` unless so many reserves are left, whichever the panel is."""
    from bylot.procedure.reserves import require_enough

    require_enough(problem, count)


def allowed_seed(plan: bylot.Plan, text: str) -> str:
    """The seed in the one spelling that the plan allows. Raises `InputError`."""
    from bylot.core.results import plan_data
    from bylot.methods.seeds import seed_under
    from bylot.procedure.plan import StoredPlan

    return seed_under(StoredPlan.parse(plan_data(plan)), text)
