"""`--plan`: a committed plan fills in the options that it has fixed."""

from __future__ import annotations

from typing import Annotated

from typer import Option

import bylot
from bylot.cli.options import names
from bylot.cli.settings import Chosen, choose

PlanFile = Annotated[
    str | None,
    Option("--plan", metavar="FILE", help="Follow the plan that commit saved, and plan nothing."),
]


def choose_with_plan(
    plan: bylot.Plan | None,
    settings: str | None,
    id_column: str | None,
    household: list[str] | None,
    method: str | None,
    seed: str | None,
) -> Chosen:
    """Each option as given, or else from the plan or the settings."""
    if plan is None:
        return choose(settings, id_column, household, method, seed)
    if seed is None:
        source = f"It says: {plan.seed_source}" if plan.seed_source else "Any text will do."
        message = f"A committed plan is drawn with a public seed. Give it with --seed. {source}"
        raise bylot.InputError(bylot.Fault("no-seed", message))
    homes = names(household) or plan.household
    return Chosen(id_column or plan.id_column, homes, method or plan.method, seed)
