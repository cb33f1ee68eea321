"""Step 6: the public's pick from a lottery, and replacements."""

from dataclasses import replace

from fastapi import APIRouter, Response

import bylot
from bylot.core.messages import Fault, Message
from bylot.web.forms import Fields, Form, garbled
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, onward, page
from bylot.web.pages.method import seed_of
from bylot.web.schema.inputs import Upload
from bylot.web.schema.outcome import Outcome
from bylot.web.schema.run import REPAIRED_QUOTAS, Run
from bylot.web.state import AppState
from bylot.web.store import Missing

router = APIRouter(prefix="/draws/{number:int}")


def _finished(state: AppState, number: int, *kinds: str) -> tuple[Run, Outcome]:
    run = state.store.run(number)
    if run.kind not in kinds or (outcome := state.draws.outcome(run)) is None:
        raise Missing
    return run, outcome


def _sequel(state: AppState, run: Run, form: Fields) -> Run:
    """A new run on the same files."""
    return state.draws.sequel(run, form.ticket)


def _unseen(form: Fields, earlier: list[Run]) -> None:
    if form.text("seen") != str(len(earlier)):
        raise bylot.InputError(Fault.of(Message("outdated.sequel")))


@router.get("/screen")
def show_screen(state: CurrentState, number: int) -> Response:
    run = state.store.run(number)
    if run.kind != "pick":
        return _screen(state, number)
    if job := state.draws.job(run):
        job.wait(GLANCE, "saved")
    now = state.draws.state(run)
    outcome = state.draws.outcome(run)
    if now != "running" and outcome is None:
        return onward(f"/draws/{number}")
    others = [pick for pick in state.draws.following(run.parent) if pick.number != number]
    return page("picked.html", run=run, outcome=outcome, picks=others)


def _screen(state: AppState, number: int, *faults: bylot.Fault) -> Response:
    run, outcome = _finished(state, number, "lottery")
    picks = state.draws.following(number)
    return page(
        "screen.html", 422 if faults else 200, run=run, outcome=outcome, picks=picks, faults=faults
    )


@router.post("/screen")
def pick(state: CurrentState, number: int, form: Form) -> Response:
    try:
        with state.lock:
            lottery, _ = _finished(state, number, "lottery")
            form.texts["line"] = ["".join(form.text("line").split())]
            line = form.whole("line", 0, (lottery.panels or 0) - 1, "bad-number.pick")
            picks = state.draws.following(number)
            same = (each for each in picks if each.line == line and not each.deleted)
            if (run := state.draws.with_ticket(form.ticket) or next(same, None)) is None:
                _unseen(form, picks)
                run = replace(_sequel(state, lottery, form), kind="pick", parent=number, line=line)
                state.draws.start(run, state.store.home(lottery))
    except bylot.InputError as error:
        return _screen(state, number, *error.faults)
    return onward(f"/draws/{run.number}/screen")


@router.get("/replace")
def show_members(state: CurrentState, number: int) -> Response:
    return _members(state, number, Fields())


def _members(state: AppState, number: int, form: Fields, *faults: bylot.Fault) -> Response:
    run, outcome = _finished(state, number, "draw", "pick", "replacement")
    return page(
        "replace.html",
        422 if faults else 200,
        run=run,
        outcome=outcome,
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
            panel, outcome = _finished(state, number, "draw", "pick", "replacement")
            if (run := state.draws.with_ticket(form.ticket)) is None:
                if not (withdrew := form.chosen("withdrew")):
                    raise bylot.InputError(Fault.of(Message("no-vacancy.unticked")))
                if not set(withdrew) <= {member.id for member in outcome.members}:
                    raise garbled()
                _unseen(form, state.draws.following(number))
                run = replace(
                    _sequel(state, panel, form), kind="replacement", parent=number, panels=None
                )
                run = replace(run, withdrew=withdrew, seed=seed_of(form))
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
            run = state.draws.start(replace(_sequel(state, refused, form), inputs=inputs), folder)
    return onward(f"/draws/{run.number}")
