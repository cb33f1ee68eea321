"""The draw's step: its choices, their review, and the start of a draw or a rehearsal."""

import hashlib
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response

import bylot
from bylot.core import beacon
from bylot.core.limits import LONG_WAIT
from bylot.core.messages import Fault, Message
from bylot.web.draw_choices import CARRIED, Choices, choices_of, proposed_reserves
from bylot.web.forms import Fields, Form
from bylot.web.jobs import Job
from bylot.web.messages import retold
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, download, onward, page, picture
from bylot.web.pages.files import READING, look
from bylot.web.private_files import save
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.inputs import Upload
from bylot.web.schema.run import Run
from bylot.web.state import AppState
from bylot.web.store import upload_of
from bylot.web.tasks.inputs import Summary, read_targets
from bylot.web.tasks.review import review

router = APIRouter(prefix="/assemblies/{number:int}")


@router.get("/method")
def show_methods(state: CurrentState, number: int, request: Request) -> Response:
    form = _carried_by(request) if request.query_params else _as_rehearsed(state, number)
    return _methods(state, number, form)


def _as_rehearsed(state: AppState, number: int) -> Fields:
    """The choices of the latest run if that was a rehearsal, so that they need no typing again."""
    run = max(state.draws.of_assembly(number), key=lambda each: each.number, default=None)
    if run is None or not run.rehearsal or run.terms is None:
        return Fields({})
    chosen = {
        "method": run.method,
        "reserves": str(run.reserves),
        "source": run.terms.source,
        "digits": str(run.terms.digits or ""),
        "occasion": run.terms.occasion or "",
    }
    return Fields({name: [text] for name, text in chosen.items()})


def _methods(state: AppState, number: int, form: Fields, *faults: bylot.Fault) -> Response:
    assembly, job = look(state, number)
    if (summary := _summary(state, assembly, job)) is None:
        return _not_ready(assembly, job)
    comparison = state.assemblies.comparison(assembly)
    return page(
        "method.html",
        422 if faults else 200,
        methods=bylot.METHODS,
        proposed=proposed_reserves(summary.people, summary.size),
        rehearsals=[run for run in state.draws.of_assembly(number) if run.rehearsal],
        faults=faults,
        comparing=comparison is not None and comparison.active,
        comparison=comparison,
        **_context(state, assembly, summary, form),
    )


@router.get("/review")
def show_review(state: CurrentState, number: int, request: Request) -> Response:
    form = _carried_by(request)
    if not form.text("source"):
        return onward(f"/assemblies/{number}/method")
    assembly, job = look(state, number)
    if (summary := _summary(state, assembly, job)) is None:
        return _not_ready(assembly, job)
    try:
        choices = choices_of(form)
    except bylot.InputError as error:
        return _methods(state, number, form, *error.faults)
    with state.lock:
        reviewing = _reviewing(state, assembly, choices.reserves)
        outlook = state.assemblies.outlook(assembly)
    reviewing.wait(GLANCE)
    if reviewing.active:
        return page("reading.html", assembly=assembly, step="method")
    if reviewing.faults:
        return _methods(state, number, form, *state.assemblies.faults(assembly, reviewing.faults))
    return page(
        "review.html",
        choices=choices,
        beacon=beacon,
        looking=outlook is not None and outlook.active,
        **reviewing.news,
        **_context(state, assembly, summary, form),
    )


def _reviewing(state: AppState, assembly: Assembly, reserves: int) -> Job:
    folder = state.store.home(assembly)
    arguments = (folder, assembly.inputs, reserves)
    job = state.jobs.find("read", folder / "review")
    if job is None or job.arguments != arguments or job.state in ("failed", "cancelled"):
        return state.jobs.start("read", folder / "review", Job(review, arguments))
    return job


def _summary(state: AppState, assembly: Assembly, job: Job) -> Summary | None:
    """What was read, if a panel may be drawn from it."""
    summary: Summary | None = job.news.get("summary")
    return None if state.assemblies.impossible(assembly) else summary


def _not_ready(assembly: Assembly, job: Job) -> Response:
    if job.active:
        return page("reading.html", assembly=assembly, step="method")
    return onward(f"/assemblies/{assembly.number}/quotas")


def _context(state: AppState, assembly: Assembly, summary: Summary, form: Fields) -> dict[str, Any]:
    """What the form and its review both show."""
    earlier = state.draws.of_people(summary.sketch, assembly.number)
    check = state.assemblies.check(assembly)
    return {
        "assembly": assembly,
        "summary": summary,
        "earlier": earlier,
        "state": state.draws.state,
        "seen": _seen(assembly, earlier),
        "check": check,
        "slow": check is not None and (check.seconds or 0) > LONG_WAIT,
        "form": form,
        "carried": _carried(form),
    }


def _carried(form: Fields) -> dict[str, str]:
    return {name: form.text(name) for name in CARRIED if form.text(name)}


def _carried_by(request: Request) -> Fields:
    return Fields({name: [request.query_params.get(name, "")] for name in CARRIED})


def _seen(assembly: Assembly, earlier: list[Run]) -> str:
    """Stands for all that the user must have been shown before drawing."""
    return hashlib.sha256(ascii((assembly.inputs, len(earlier))).encode()).hexdigest()


@router.post("/method")
def start_draw(state: CurrentState, number: int, form: Form) -> Response:
    """A form of an earlier release names no source of the seed, and draws with no review."""
    if run := state.draws.with_ticket(_ticket(form)):
        return onward(f"/draws/{run.number}")
    try:
        choices = choices_of(form)
        assembly, job = look(state, number, 0)
        job.wait(READING, "summary")
        if (summary := _summary(state, assembly, job)) is None:
            return onward(f"/assemblies/{number}/quotas")
        targets = _targets(state, assembly, form) if choices.method == "fair" else None
        if form.text("source") and form.text("then") not in ("draw", "rehearse"):
            return onward(f"/assemblies/{number}/review?{urlencode(_carried(form))}")
        with state.lock:
            run = state.draws.with_ticket(_ticket(form))
            run = run or _start(state, assembly, summary, form, choices, targets)
    except bylot.InputError as error:
        return _methods(state, number, form, *error.faults)
    return onward(f"/draws/{run.number}")


def _ticket(form: Fields) -> str:
    """A form that has started a rehearsal may still go on to the real draw."""
    return f"rehearsal-{form.ticket}" if form.text("then") == "rehearse" else form.ticket


def _start(
    state: AppState,
    assembly: Assembly,
    summary: Summary,
    form: Fields,
    choices: Choices,
    targets: Upload | None,
) -> Run:
    earlier = state.draws.of_people(summary.sketch, assembly.number)
    is_unseen = choices.kind != "rehearsal" and form.text("seen") != _seen(assembly, earlier)
    if is_unseen or state.store.assembly(assembly.number) != assembly:
        raise bylot.InputError(Fault.of(Message("outdated.draw")))
    run = Run(
        number=state.store.next_run(),
        assembly=assembly.number,
        started=datetime.now(UTC),
        ticket=_ticket(form),
        people=summary.sketch,
        inputs=replace(assembly.inputs, size=summary.size),
        targets=targets,
        **vars(choices),
    )
    return state.draws.start(run, state.store.home(assembly))


def _targets(state: AppState, assembly: Assembly, form: Fields) -> Upload:
    """The file of targets, which lies in the assembly's folder until that next changes."""
    folder = state.store.home(assembly)
    if (sent := form.files.get("targets")) is not None:
        upload = upload_of("targets", sent.name, sent.content)
        _check_targets(state, assembly, upload, sent.content)
        with state.lock:
            save(folder / upload.file, sent.content)
        form.texts |= {"targets-file": [upload.file], "targets-name": [upload.name]}
        return upload
    if form.text("targets-file") not in (path.name for path in folder.glob("targets-*")):
        raise bylot.InputError(Fault.of(Message("no-targets.in-form")))
    return Upload(form.text("targets-file"), form.text("targets-name"))


def _check_targets(state: AppState, assembly: Assembly, upload: Upload, content: bytes) -> None:
    """Check the file now, so that a slip in it is not noted as a draw."""
    with state.store.scratch() as scratch:
        save(scratch / upload.file, content)
        arguments = (state.store.home(assembly), assembly.inputs, scratch / upload.file)
        job = state.jobs.start("read", scratch, Job(read_targets, arguments))
        job.wait(READING)
        state.jobs.forget(scratch)
    if job.faults:
        faults = retold(job.faults, scratch, upload)
        raise bylot.InputError(*state.assemblies.faults(assembly, faults))


@router.post("/comparison")
def compare(state: CurrentState, number: int, form: Form) -> Response:
    with state.lock:
        assembly = state.store.assembly(number)
        if form.text("then") == "stop":
            state.jobs.cancel(state.store.home(assembly), "compare")
        else:
            state.assemblies.compare(assembly)
    return onward(f"/assemblies/{number}/method#compared")


@router.get("/comparison.png")
def comparison_plot(state: CurrentState, number: int) -> Response:
    job = state.assemblies.comparison(state.store.assembly(number))
    return picture(job.news.get("plot") if job else None)


@router.get("/comparison.html")
def comparison_page(state: CurrentState, number: int) -> Response:
    job = state.assemblies.comparison(state.store.assembly(number))
    return download(job.news.get("page") if job else None, "comparison.html")
