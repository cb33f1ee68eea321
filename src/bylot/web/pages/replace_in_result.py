"""Replacing members of one result, on that result's own files and with no commitment."""

from dataclasses import replace

from fastapi import APIRouter, Response

import bylot
from bylot.core.messages import Fault, Message
from bylot.web.chains import PANELS
from bylot.web.forms import Fields, Form, garbled
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import onward, page
from bylot.web.schema.inputs import Upload
from bylot.web.schema.outcome import Outcome
from bylot.web.schema.run import REPAIRED_QUOTAS, Run
from bylot.web.seed_terms import random_seed
from bylot.web.state import AppState
from bylot.web.store import Missing

router = APIRouter(prefix="/draws/{number:int}")


def _finished(state: AppState, number: int) -> tuple[Run, Outcome]:
    run = state.store.run(number)
    if run.kind not in PANELS or (outcome := state.draws.outcome(run)) is None:
        raise Missing
    return run, outcome


@router.get("/replace")
def show_members(state: CurrentState, number: int) -> Response:
    return _members(state, number, Fields())


def _members(state: AppState, number: int, form: Fields, *faults: bylot.Fault) -> Response:
    run, outcome = _finished(state, number)
    return page(
        "replace.html",
        422 if faults else 200,
        run=run,
        outcome=outcome,
        has_roster=any(each.number == run.assembly for each in state.store.assemblies()),
        earlier=state.draws.following(number),
        state=state.draws.state,
        marked=form.chosen("withdrew"),
        seed=form.text("seed"),
        faults=faults,
    )


@router.post("/replace")
def replace_members(state: CurrentState, number: int, form: Form) -> Response:
    try:
        with state.lock:
            panel, outcome = _finished(state, number)
            if (run := state.draws.with_ticket(form.ticket)) is None:
                if not (withdrew := form.chosen("withdrew")):
                    raise bylot.InputError(Fault.of(Message("no-vacancy.unticked")))
                if not set(withdrew) <= {member.id for member in outcome.members}:
                    raise garbled()
                if form.text("seen") != str(len(state.draws.following(number))):
                    raise bylot.InputError(Fault.of(Message("outdated.sequel")))
                run = replace(
                    state.draws.sequel(panel, form.ticket),
                    kind="replacement",
                    parent=number,
                    panels=None,
                )
                if run.method == "diverse":
                    run = replace(run, method="maxent", approximate=False)
                seed = form.text("seed") or random_seed()
                run = replace(run, withdrew=withdrew, leave_empty=None, seed=seed)
                state.draws.start(run, state.store.home(panel))
    except bylot.InputError as error:
        return _members(state, number, form, *error.faults)
    return onward(f"/draws/{run.number}")


@router.post("/repair")
def repair_and_replace(state: CurrentState, number: int, form: Form) -> Response:
    """Replace the same people with the same seed, under the wider quotas that were proposed."""
    with state.lock:
        refused = state.store.run(number)
        folder = state.store.home(refused)
        if refused.inputs is None or not (folder / "repaired.csv").exists():
            raise Missing
        # Whichever page sends it, a repair is one replacement.
        form.texts["ticket"] = [f"repair{number}"]
        if (run := state.draws.with_ticket(form.ticket)) is None:
            inputs = replace(refused.inputs, quotas=Upload("repaired.csv", REPAIRED_QUOTAS))
            sequel = state.draws.sequel(refused, form.ticket)
            run = state.draws.start(replace(sequel, inputs=inputs), folder)
    return onward(f"/draws/{run.number}")
