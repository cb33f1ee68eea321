"""A committed plan's seed: taking it, once, or giving the plan up."""

from fastapi import APIRouter, HTTPException, Response

import bylot
from bylot.core.messages import Message
from bylot.web.forms import Form
from bylot.web.jobs import Busy, Job
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import onward
from bylot.web.pages.files import READING
from bylot.web.pages.result import waiting_page
from bylot.web.schema.run import Run
from bylot.web.seed_terms import random_seed
from bylot.web.state import AppState
from bylot.web.store import Missing
from bylot.web.tasks.commitment import check_seed

router = APIRouter(prefix="/draws/{number:int}")


@router.post("/seed")
def take_seed(state: CurrentState, number: int, form: Form) -> Response:
    run = state.store.run(number)
    if run.terms is None or state.draws.commitment(run) is None:
        raise Missing
    on_screen = form.text("then") == "screen"
    typed = None
    if run.terms.source != "computer":
        try:
            typed = _allowed(state, run, form.text("seed"))
        except bylot.InputError as error:
            if state.draws.state(run) != "waiting":
                raise HTTPException(409, _too_late(state.store.run(number))) from None
            return waiting_page(state, run, on_screen, form.text("seed"), error.faults)
    if run.rehearsal:  # What was typed for practice might be the real seed.
        typed = None
    with state.lock:
        run = state.draws.take_seed(number, typed or random_seed(run.terms.digits))
    if run.seed is None or typed not in (None, run.seed):
        raise HTTPException(409, _too_late(run))
    return onward(f"/draws/{number}/screen" if on_screen else f"/draws/{number}")


@router.post("/abandon")
def abandon(state: CurrentState, number: int) -> Response:
    with state.lock:
        state.draws.abandon(state.store.run(number))
    return onward(f"/draws/{number}")


def _allowed(state: AppState, run: Run, text: str) -> str:
    """The seed as the plan spells it. A worker checks it, since a signature takes seconds."""
    with state.store.scratch() as key:
        job = state.jobs.start("read", key, Job(check_seed, (state.store.home(run), text)))
        job.wait(READING)
        state.jobs.forget(key)
    if job.faults:
        raise bylot.InputError(*job.faults)
    if "seed" not in job.news:
        raise Busy
    return str(job.news["seed"])


def _too_late(run: Run) -> Message:
    return Message("drawn-already.given-up" if run.seed is None else "drawn-already.other-seed")
