"""Step 1: the sign-ups at a glance, and the form for their files."""

from dataclasses import replace

from fastapi import APIRouter, Response

import bylot
from bylot.core.limits import MOST_SEATS
from bylot.web.chains import PANELS
from bylot.web.forms import Fields, Form
from bylot.web.jobs import Job
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, onward, page
from bylot.web.pages.sign_ups.shared import READING as READING
from bylot.web.pages.sign_ups.shared import context
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.inputs import Upload
from bylot.web.sign_ups.agenda import Agenda
from bylot.web.state import AppState
from bylot.web.store import upload_of

router = APIRouter(prefix="/assemblies/{number:int}")


def look(state: AppState, number: int, seconds: float = GLANCE) -> tuple[Assembly, Job]:
    """The assembly, and the job that reads its files."""
    with state.lock:
        assembly = state.store.assembly(number)
        job = state.assemblies.reading(assembly)
    job.wait(seconds)
    return assembly, job


def seats(form: Fields) -> int:
    return form.whole("size", 1, MOST_SEATS, "bad-number.seats")


@router.get("/files")
def show_files(state: CurrentState, number: int, added: str = "") -> Response:
    return _files(state, number, added=added)


def _files(
    state: AppState, number: int, refusals: tuple[bylot.Fault, ...] = (), added: str = ""
) -> Response:
    assembly, job = look(state, number, GLANCE / 2)
    active = job.active
    summary = job.news.get("summary")
    if active and not summary and "faults" not in job.news:
        return page("reading.html", assembly=assembly, step="files")
    shared = context(assembly, job)
    agenda = shared["agenda"]
    found = () if summary else job.news.get("faults", job.faults)
    faults = [fault for fault in found if fault.code != "no-size"]
    notes = summary.notes if summary else ()
    lacks_size = len(faults) < len(found)
    if isinstance(agenda, Agenda):
        has_quotas = any(feature.has_quotas for feature in agenda.overview.features)
        lacks_size |= has_quotas and agenda.overview.seats is None
        notes = agenda.besides(notes if summary else agenda.overview.notes)
        if agenda.items or agenda.misfits or agenda.guesses:
            faults = agenda.besides(faults)
    exports = enumerate((assembly.inputs.pool, *assembly.inputs.later))
    arrived = {str(place): one for place, one in exports if one.new_people is not None}
    return page(
        "files.html",
        422 if refusals else 200,
        **shared,
        added=arrived.get(added),
        summary=summary,
        columns=job.news.get("columns", ()),
        holds_quotas=job.news.get("holds_quotas", False),
        faults=[*refusals, *state.assemblies.faults(assembly, faults)],
        lacks_size=lacks_size,
        is_drawn=any(
            run.kind in PANELS and not run.deleted and state.draws.state(run) == "done"
            for run in state.draws.of_assembly(number)
        ),
        is_swapped=any(
            fault.code == "swapped-files" and "other" in fault.fields for fault in found
        ),
        notes=state.assemblies.faults(assembly, notes),
    )


@router.post("/sign-ups/seats")
def set_seats(state: CurrentState, number: int, form: Form) -> Response:
    try:
        size = seats(form)
    except bylot.InputError as error:
        return _files(state, number, error.faults)
    with state.lock:
        assembly = state.assemblies.as_shown(number, form.text("version"))
        state.assemblies.change(replace(assembly, inputs=replace(assembly.inputs, size=size)), {})
    return onward(f"/assemblies/{number}/files")


@router.post("/sign-ups/no-quotas")
def drop_quotas(state: CurrentState, number: int, form: Form) -> Response:
    """Give up a file of quotas that cannot be read, so that the figures can be typed."""
    with state.lock:
        assembly = state.assemblies.as_shown(number, form.text("version"))
        inputs = replace(assembly.inputs, quotas=None)
        state.assemblies.change(replace(assembly, inputs=inputs, unedited=None), {})
    return onward(f"/assemblies/{number}/files")


@router.post("/files")
def change_files(state: CurrentState, number: int, form: Form) -> Response:
    refusals: tuple[bylot.Fault, ...] = ()
    try:
        size = seats(form) if form.text("size") else None
    except bylot.InputError as error:
        size = None
        refusals = error.faults
    files = {}

    def table(role: str, old: Upload | None) -> Upload | None:
        if sent := form.files.get(role):
            old = upload_of(role, sent.name, sent.content)
            files[old.file] = sent.content
        sheets = ", ".join(filter(None, map(str.strip, form.texts.get(f"{role}-sheet", ()))))
        return old and replace(old, sheet=sheets or None)

    with state.lock:
        assembly = state.assemblies.as_shown(number, form.text("version"))
        if "quotas" in form.files:
            assembly = replace(assembly, unedited=None, percentages=())
        old = assembly.inputs
        pool = table("pool", old.pool) or old.pool
        quotas = old.quotas
        # Quotas that come from the pool's workbook follow it when it is corrected.
        shared = quotas.file == old.pool.file if quotas else form.text("then") == "both"
        if shared and not pool.file.endswith(".csv"):
            quotas = pool
        inputs = replace(
            old,
            pool=pool,
            quotas=table("quotas", quotas),
            size=size,
            id_column=next(iter(form.chosen("id")), None),
            household=form.chosen("household"),
            encoding=form.text("encoding") or None,
        )
        state.assemblies.change(replace(assembly, inputs=inputs), files)
    if refusals:
        return _files(state, number, refusals)
    # A new file may have other columns and new notes, so it is looked at before going on.
    stay = files or form.text("then")
    step = "files" if stay else "quotas" if inputs.quotas else "percentages"
    return onward(f"/assemblies/{number}/{step}")
