"""Step 3: the method, the comparison, and the start of a draw."""

import hashlib
import secrets
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from fastapi import APIRouter, Response

import bylot
from bylot.core.limits import MOST_LINES
from bylot.core.messages import Fault, Message
from bylot.web.forms import Fields, Form, garbled
from bylot.web.jobs import Job
from bylot.web.messages import retold
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import download, onward, page, picture
from bylot.web.pages.files import READING, look
from bylot.web.private_files import save
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.inputs import Upload
from bylot.web.schema.run import Run
from bylot.web.state import AppState
from bylot.web.store import upload_of
from bylot.web.tasks.inputs import read_targets

router = APIRouter(prefix="/assemblies/{number:int}")


def seed_of(form: Fields) -> str:
    """It is fixed before the run starts, so that stopping and starting again changes nothing."""
    return form.text("seed") or secrets.token_hex(32)


@router.get("/method")
def show_methods(state: CurrentState, number: int) -> Response:
    return _methods(state, number, Fields())


def _methods(state: AppState, number: int, form: Fields, *faults: bylot.Fault) -> Response:
    assembly, job = look(state, number)
    active = job.active
    news = job.news
    if active and "summary" not in news:
        return page("reading.html", assembly=assembly, step="method")
    if "summary" not in news or state.assemblies.impossible(assembly):
        return onward(f"/assemblies/{number}/quotas")
    earlier = state.draws.of_people(news["summary"].sketch, number)
    comparison = state.assemblies.comparison(assembly)
    return page(
        "method.html",
        422 if faults else 200,
        assembly=assembly,
        summary=news["summary"],
        methods=bylot.METHODS,
        earlier=earlier,
        state=state.draws.state,
        seen=_seen(assembly, earlier),
        form=form,
        faults=faults,
        comparing=comparison is not None and comparison.active,
        comparison=comparison,
    )


def _seen(assembly: Assembly, earlier: list[Run]) -> str:
    """Stands for all that the user must have been shown before drawing."""
    return hashlib.sha256(ascii((assembly.inputs, len(earlier))).encode()).hexdigest()


@router.post("/method")
def start_draw(state: CurrentState, number: int, form: Form) -> Response:
    if (method := form.text("method")) not in bylot.METHODS:
        raise garbled()
    assembly, job = look(state, number, 0)
    job.wait(READING, "summary")
    if (summary := job.news.get("summary")) is None or state.assemblies.impossible(assembly):
        return onward(f"/assemblies/{number}/quotas")
    try:
        public = form.text("way") == "lottery"
        panels = form.whole("panels", 1, MOST_LINES, "bad-number.panels") if public else None
        reserves = (
            form.text("reserves") and form.whole("reserves", 0, 1000, "bad-number.seats")
        ) or 0
        with state.store.scratch() as scratch:
            targets = _targets(state, assembly, form, scratch) if method == "fair" else None
            with state.lock:
                if run := state.draws.with_ticket(form.ticket):
                    return onward(f"/draws/{run.number}")
                now = state.store.assembly(number)
                earlier = state.draws.of_people(summary.sketch, number)
                if now != assembly or form.text("seen") != _seen(assembly, earlier):
                    raise bylot.InputError(Fault.of(Message("outdated.draw")))
                inputs = replace(assembly.inputs, size=summary.size)
                run = Run(
                    number=state.store.next_run(),
                    assembly=number,
                    kind="lottery" if public else "draw",
                    started=datetime.now(UTC),
                    ticket=form.ticket,
                    method=method,
                    people=summary.sketch,
                    inputs=inputs,
                    seed=seed_of(form),
                    targets=targets,
                    panels=panels,
                    reserves=0 if public else reserves,
                )
                state.draws.start(run, state.store.home(assembly), scratch)
    except bylot.InputError as error:
        return _methods(state, number, form, *error.faults)
    return onward(f"/draws/{run.number}")


def _targets(state: AppState, assembly: Assembly, form: Fields, scratch: Path) -> Upload:
    """Check the file of targets now, so that a slip in it is not noted as a draw."""
    if (sent := form.files.get("targets")) is None:
        raise bylot.InputError(Fault.of(Message("no-targets.in-form")))
    upload = upload_of("targets", sent.name, sent.content)
    save(scratch / upload.file, sent.content)
    arguments = (state.store.home(assembly), assembly.inputs, scratch / upload.file)
    job = state.jobs.start("read", scratch, Job(read_targets, arguments))
    job.wait(READING)
    state.jobs.forget(scratch)
    if job.faults:
        raise bylot.InputError(
            *state.assemblies.faults(assembly, retold(job.faults, scratch, upload))
        )
    return upload


@router.post("/comparison")
def compare(state: CurrentState, number: int, form: Form) -> Response:
    with state.lock:
        assembly = state.store.assembly(number)
        if form.text("then") == "stop":
            state.jobs.cancel(state.store.home(assembly), "compare")
        else:
            state.assemblies.compare(assembly)
    return onward(f"/assemblies/{number}/method#comparison")


@router.get("/comparison.png")
def comparison_plot(state: CurrentState, number: int) -> Response:
    job = state.assemblies.comparison(state.store.assembly(number))
    return picture(job.news.get("plot") if job else None)


@router.get("/comparison.html")
def comparison_page(state: CurrentState, number: int) -> Response:
    job = state.assemblies.comparison(state.store.assembly(number))
    return download(job.news.get("page") if job else None, "comparison.html")
