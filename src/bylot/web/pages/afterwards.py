"""Step 6: the public's pick from a lottery, and replacements."""

from dataclasses import replace
from datetime import UTC, datetime

from fastapi import APIRouter, Response

import bylot
from bylot.web.forms import Fields, Form, garbled
from bylot.web.pages.answers import GLANCE, onward, page
from bylot.web.pages.method import seed_of
from bylot.web.pages.needs import TheDesk
from bylot.web.schema import Outcome, Run, Upload
from bylot.web.state import AppState
from bylot.web.store import Missing

router = APIRouter(prefix="/draws/{number:int}")


def _finished(desk: AppState, number: int, *kinds: str) -> tuple[Run, Outcome]:
    run = desk.store.run(number)
    if run.kind not in kinds or (outcome := desk.draws.outcome(run)) is None:
        raise Missing
    return run, outcome


def _sequel(desk: AppState, run: Run, form: Fields) -> Run:
    """A new run on the same files."""
    number = desk.store.next_run()
    now = datetime.now(UTC)
    fresh = replace(run, number=number, started=now, ticket=form.ticket)
    return replace(fresh, line=None, ending=None, messages=())


def _unseen(form: Fields, earlier: list[Run]) -> None:
    if form.text("seen") != str(len(earlier)):
        message = "Another was made after this page was shown. Look at it first, then try again."
        raise bylot.InputError(bylot.Fault("outdated", message))


@router.get("/screen")
def show_screen(desk: TheDesk, number: int) -> Response:
    run = desk.store.run(number)
    if run.kind != "pick":
        return _screen(desk, number)
    if job := desk.draws.job(run):
        job.wait(GLANCE, "saved")
    state = desk.draws.state(run)
    outcome = desk.draws.outcome(run)
    if state != "running" and outcome is None:
        return onward(f"/draws/{number}")
    others = [pick for pick in desk.draws.following(run.parent) if pick.number != number]
    return page("picked.html", run=run, outcome=outcome, picks=others)


def _screen(desk: AppState, number: int, *faults: bylot.Fault) -> Response:
    run, outcome = _finished(desk, number, "lottery")
    picks = desk.draws.following(number)
    return page(
        "screen.html", 422 if faults else 200, run=run, outcome=outcome, picks=picks, faults=faults
    )


@router.post("/screen")
def pick(desk: TheDesk, number: int, form: Form) -> Response:
    try:
        with desk.lock:
            lottery, _ = _finished(desk, number, "lottery")
            form.texts["line"] = ["".join(form.text("line").split())]
            line = form.whole("line", "The number", 0, (lottery.panels or 0) - 1)
            picks = desk.draws.following(number)
            same = (each for each in picks if each.line == line and not each.deleted)
            if (run := desk.draws.with_ticket(form.ticket) or next(same, None)) is None:
                _unseen(form, picks)
                run = replace(_sequel(desk, lottery, form), kind="pick", parent=number, line=line)
                desk.draws.start(run, desk.store.home(lottery))
    except bylot.InputError as error:
        return _screen(desk, number, *error.faults)
    return onward(f"/draws/{run.number}/screen")


@router.get("/replace")
def show_members(desk: TheDesk, number: int) -> Response:
    return _members(desk, number, Fields())


def _members(desk: AppState, number: int, form: Fields, *faults: bylot.Fault) -> Response:
    run, outcome = _finished(desk, number, "draw", "pick", "replacement")
    return page(
        "replace.html",
        422 if faults else 200,
        run=run,
        outcome=outcome,
        earlier=desk.draws.following(number),
        state=desk.draws.state,
        marked=form.chosen("withdrew"),
        seed=form.text("seed"),
        faults=faults,
    )


@router.post("/replace")
def replace_members(desk: TheDesk, number: int, form: Form) -> Response:
    try:
        with desk.lock:
            panel, outcome = _finished(desk, number, "draw", "pick", "replacement")
            if (run := desk.draws.with_ticket(form.ticket)) is None:
                if not (withdrew := form.chosen("withdrew")):
                    message = "Tick at least one member who has withdrawn."
                    raise bylot.InputError(bylot.Fault("no-vacancy", message))
                if not set(withdrew) <= {member.id for member in outcome.members}:
                    raise garbled()
                _unseen(form, desk.draws.following(number))
                run = replace(
                    _sequel(desk, panel, form), kind="replacement", parent=number, panels=None
                )
                run = replace(run, withdrew=withdrew, seed=seed_of(form))
                desk.draws.start(run, desk.store.home(panel))
    except bylot.InputError as error:
        return _members(desk, number, form, *error.faults)
    return onward(f"/draws/{run.number}")


@router.post("/repair")
def repair_and_replace(desk: TheDesk, number: int, form: Form) -> Response:
    """Replace the same people with the same seed, under the wider quotas that were proposed."""
    with desk.lock:
        refused = desk.store.run(number)
        folder = desk.store.home(refused)
        if refused.inputs is None or not (folder / "repaired.csv").exists():
            raise Missing
        # Whichever page sends it, a repair is one replacement.
        form.texts["ticket"] = [f"repair{number}"]
        if (run := desk.draws.with_ticket(form.ticket)) is None:
            inputs = replace(refused.inputs, quotas=Upload("repaired.csv", "Repaired quotas"))
            run = desk.draws.start(replace(_sequel(desk, refused, form), inputs=inputs), folder)
    return onward(f"/draws/{run.number}")
