"""Step 2: quotas across features, or for several values together."""

from __future__ import annotations

from dataclasses import replace

from fastapi import APIRouter, HTTPException, Response

import bylot
from bylot.core.canonical.folding import fold_heading
from bylot.core.messages.labels import gettext
from bylot.core.spelling import trim
from bylot.web.forms import Fields, Form, garbled
from bylot.web.jobs import Job
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import onward
from bylot.web.pages.files import READING
from bylot.web.pages.quotas import editing
from bylot.web.private_files import save
from bylot.web.quota_edits import groups_of, with_group
from bylot.web.schema.inputs import Inputs
from bylot.web.state import AppState
from bylot.web.tasks.inputs import Summary
from bylot.web.tasks.population import try_inputs

router = APIRouter(prefix="/assemblies/{number:int}/quotas")


@router.post("/groups")
def add_group(state: CurrentState, number: int, form: Form) -> Response:
    name = " ".join(trim(form.text("name")).split())
    with editing(state, number, form) as (assembly, summary, _):
        taken = {fold_heading(quota.feature) for quota in summary.quotas}
        if not name or fold_heading(name) in taken:
            raise _refusal(gettext("Give the group a name that no other quota has."))
        inputs = with_group(assembly.inputs, name, _table(form, name, summary))
    _try(state, number, inputs)
    with state.lock:
        present = state.assemblies.as_shown(number, str(assembly.version))
        state.assemblies.change(replace(present, inputs=inputs), {})
    return onward(f"/assemblies/{number}/quotas")


@router.post("/groups/remove")
def remove_group(state: CurrentState, number: int, form: Form) -> Response:
    with editing(state, number, form) as (assembly, _, _):
        inputs = assembly.inputs
        for name in groups_of(inputs).keys() & form.chosen("name"):
            inputs = with_group(inputs, name, None)
        state.assemblies.change(replace(assembly, inputs=inputs), {})
    return onward(f"/assemblies/{number}/quotas")


def _table(form: Fields, name: str, summary: Summary) -> dict[str, object]:
    """The group's table in the assembly's file."""
    values = {str(place): one for place, one in enumerate(summary.quotas) if one.role == "value"}
    condition: dict[str, list[str]] = {}
    for place in form.texts.get("member", []):
        if place not in values:
            raise garbled()
        condition.setdefault(values[place].feature, []).append(values[place].value)
    if not condition:
        raise _refusal(gettext("Tick the values that make up the group."))
    if not (form.text("min") or form.text("max")):
        raise _refusal(gettext("Give the group a minimum, a maximum or both."))
    try:
        bounds = {
            bound: form.whole(bound, 0, summary.size, key, feature=name, value="")
            for bound, key in (("min", "bad-number.minimum"), ("max", "bad-number.maximum"))
            if form.text(bound)
        }
    except bylot.InputError as error:
        raise _refusal(error.faults[0].message) from None
    return {**condition, **bounds}


def _try(state: AppState, number: int, inputs: Inputs) -> None:
    """Refuse a group with which the files could no longer be read, before it is saved."""
    with state.store.scratch() as scratch:
        with state.lock:
            folder = state.store.home(state.store.assembly(number))
            tables = {each.file: (folder / each.file).read_bytes() for each in inputs.uploads()}
        for name, content in (tables | inputs.derived_files()).items():
            save(scratch / name, content)
        job = state.jobs.finish("read", scratch, Job(try_inputs, (scratch, inputs)), READING)
    if job.faults:
        raise _refusal(job.faults[0].message)


def _refusal(reason: str) -> HTTPException:
    advice = gettext("%(reason)s Nothing was saved. Go back to correct it.", reason=reason)
    return HTTPException(422, advice)
