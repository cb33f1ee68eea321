"""The projector's screen, and the public's pick from a numbered list. It never shows a name."""

from dataclasses import replace

from fastapi import APIRouter, Response

import bylot
from bylot.core.messages import Fault, Message
from bylot.web.forms import Fields, Form
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, onward, page
from bylot.web.pages.result import run_context, waiting_page
from bylot.web.schema.run import Run
from bylot.web.state import AppState
from bylot.web.store import Missing

router = APIRouter(prefix="/draws/{number:int}")


@router.get("/screen")
def show_screen(state: CurrentState, number: int) -> Response:
    return _screen(state, number)


def _screen(state: AppState, number: int, *faults: bylot.Fault) -> Response:
    if (job := state.draws.job(state.store.run(number))) and job.seconds < GLANCE:
        job.wait(GLANCE, "saved")
    now = state.draws.state(state.store.run(number))
    run = state.store.run(number)
    if now == "waiting":
        return waiting_page(state, run, on_screen=True)
    context = run_context(state, run)
    if now == "running":
        return page("screen_running.html", **context)
    if (outcome := state.draws.outcome(run)) is None:
        return onward(f"/draws/{number}")
    if run.kind == "lottery":
        picks = state.draws.following(number)
        status = 422 if faults else 200
        return page(
            "screen_list.html", status, outcome=outcome, picks=picks, faults=faults, **context
        )
    return page("screen_panel.html", outcome=outcome, others=state.draws.rivals(run), **context)


@router.post("/screen")
def pick(state: CurrentState, number: int, form: Form) -> Response:
    try:
        with state.lock:
            run = _pick(state, state.store.run(number), form)
    except bylot.InputError as error:
        return _screen(state, number, *error.faults)
    return onward(f"/draws/{run.number}/screen")


def _pick(state: AppState, lottery: Run, form: Fields) -> Run:
    if lottery.kind != "lottery" or state.draws.outcome(lottery) is None:
        raise Missing
    form.texts["line"] = ["".join(form.text("line").split())]
    line = form.whole("line", 0, (lottery.panels or 0) - 1, "bad-number.pick")
    picks = state.draws.following(lottery.number)
    same = (each for each in picks if each.line == line and not each.deleted)
    if run := state.draws.with_ticket(form.ticket) or next(same, None):
        return run
    if form.text("seen") != str(len(picks)):
        raise bylot.InputError(Fault.of(Message("outdated.sequel")))
    run = state.draws.sequel(lottery, form.ticket)
    run = replace(run, kind="pick", parent=lottery.number, line=line)
    return state.draws.start(run, state.store.home(lottery))
