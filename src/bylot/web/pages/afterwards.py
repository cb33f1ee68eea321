"""The public's pick from a lottery."""

from dataclasses import replace

from fastapi import APIRouter, Response

import bylot
from bylot.core.messages import Fault, Message
from bylot.web.forms import Fields, Form
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, onward, page
from bylot.web.schema.outcome import Outcome
from bylot.web.schema.run import Run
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
