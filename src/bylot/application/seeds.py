"""Checking a seed before it is noted, with nothing drawn."""

from __future__ import annotations

import bylot


def allowed_seed(plan: bylot.Plan, text: str) -> str:
    """The seed in the one spelling that the plan allows. Raises `InputError`."""
    from bylot.core.results import plan_data
    from bylot.methods.seeds import seed_under
    from bylot.procedure.plan import StoredPlan

    return seed_under(StoredPlan.parse(plan_data(plan)), text)
