"""The frozen package alone gives the panels that were published."""

import csv
import json
from pathlib import Path

import pytest

import bylot
from bylot.core.canonical.form import canonical_form
from bylot.core.progress import Run
from bylot.procedure.plan import StoredPlan
from bylot.procedure.replay import panels_of

FROZEN = Path(__file__).parents[1] / "records" / "frozen" / "format-1"
FOLDERS = sorted([*FROZEN.glob("draw-*"), *FROZEN.glob("lottery-*"), FROZEN / "approximate"])


def published(folder, record):
    if record["kind"] == "draw":
        return [set(record["members"])]
    with (folder / "lottery.csv").open(encoding="utf-8-sig", newline="") as file:
        return [set(row[1:]) for row in list(csv.reader(file))[1:]]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_procedure_alone_gives_a_frozen_result(folder):
    record = json.loads((folder / "record.json").read_bytes())
    plan = StoredPlan.parse(record["plan"])
    problem = bylot.read_problem(
        FROZEN / "pool.csv",
        FROZEN / "quotas.csv",
        plan.problem.size,
        household=plan.problem.household,
    )
    form = canonical_form(problem)
    panels = form.person_order[panels_of(plan, form.coded, record["seed"], Run(1))]
    made = [{problem.ids[place] for place in panel} for panel in panels]
    assert made == published(folder, record)
