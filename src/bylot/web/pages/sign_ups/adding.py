"""More sign-ups: a further file, or a newer export in the place of an earlier one."""

from dataclasses import replace

from fastapi import APIRouter, Response

import bylot
from bylot.application.overview.results import Arrival
from bylot.core.messages import Fault, Message
from bylot.web.forms import Form, Sent, garbled
from bylot.web.jobs import Busy, Job
from bylot.web.messages import retold
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import onward
from bylot.web.pages.sign_ups.shared import READING, places, show
from bylot.web.private_files import save
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.inputs import Inputs, Upload
from bylot.web.sign_ups.decisions import with_rows_moved
from bylot.web.state import AppState
from bylot.web.store import upload_of
from bylot.web.tasks.sign_ups import compare_new

router = APIRouter()


@router.get("/add")
def show_adding(state: CurrentState, number: int) -> Response:
    return _adding(state, number)


def _adding(state: AppState, number: int, *refusals: Fault) -> Response:
    return show(state, number, "add.html", lambda *_: {}, refusals)


@router.post("/add")
def add(state: CurrentState, number: int, form: Form) -> Response:
    with state.lock:
        assembly = state.assemblies.as_shown(number, form.text("version"))
    inputs = assembly.inputs
    exports = [inputs.pool, *inputs.later]
    replaced = next(iter(places(form.text("replaces").split(), len(exports))), None)
    if (sent := form.files.get("more")) is None:
        return _adding(state, number, Fault.of(Message("no-choice.file")))
    new = replace(upload_of("pool", sent.name, sent.content), sheet=form.text("sheet") or None)
    if replaced is not None and new.sheet is None and not new.file.endswith(".csv"):
        new = replace(new, sheet=exports[replaced].sheet)
    try:
        if any((one.file, one.sheet) == (new.file, new.sheet) for one in exports):
            raise bylot.InputError(Fault.of(Message("bad-arrival.same-file"), new.name))
        arrival = _compared(state, assembly, sent, new, replaced)
        inputs = _with_arrival(inputs, new, arrival, replaced)
    except bylot.InputError as error:
        return _adding(state, number, *error.faults)
    with state.lock:
        assembly = state.assemblies.as_shown(number, str(assembly.version))
        state.assemblies.change(replace(assembly, inputs=inputs), {new.file: sent.content})
    return onward(
        f"/assemblies/{number}/files?added={len(exports) if replaced is None else replaced}"
    )


def _compared(
    state: AppState, assembly: Assembly, sent: Sent, new: Upload, replaced: int | None
) -> Arrival:
    """Raises `InputError` if the file holds no sign-ups."""
    folder = state.store.home(assembly)
    with state.store.scratch() as scratch:
        save(scratch / new.file, sent.content)
        job = Job(compare_new, (folder, assembly.inputs, scratch / new.file, new, replaced))
        with state.lock:
            state.jobs.start("read", scratch, job)
        job.wait(2 * READING)
        is_late = job.active
        state.jobs.forget(scratch, "read")
    if is_late:
        raise Busy
    if "arrival" not in job.news:
        raise bylot.InputError(*state.assemblies.faults(assembly, retold(job.faults, scratch, new)))
    arrival: Arrival = job.news["arrival"]
    return arrival


def _with_arrival(inputs: Inputs, new: Upload, arrival: Arrival, replaced: int | None) -> Inputs:
    """Raises `InputError` if the file is plainly not what the user took it for."""
    exports = [inputs.pool, *inputs.later]
    prefixes = (f"{turn}-" for turn in range(2, len(exports) + 3))
    prefix = next(one for one in prefixes if all(one != export.id_prefix for export in exports))
    new = replace(
        new,
        id_prefix=prefix if arrival.needs_prefix else "",
        columns=tuple(arrival.columns.items()),
        spare=tuple(arrival.spare),
        new_people=arrival.people - arrival.known,
        gone_people=arrival.gone,
    )
    if replaced is None:
        if 2 * arrival.known > arrival.people > 2:
            message = Message("bad-arrival.same-people", known=arrival.known, count=arrival.people)
            raise bylot.InputError(Fault.of(message, new.name))
        return replace(inputs, later=(*inputs.later, new))
    old = exports[replaced]
    if arrival.gone > (known := len(arrival.moves)):
        message = Message(
            "bad-arrival.other-people", known=known, count=known + arrival.gone, other=old.name
        )
        raise bylot.InputError(Fault.of(message, new.name))
    exports[replaced] = replace(new, id_prefix=old.id_prefix)  # Nobody's id may change.
    return with_rows_moved(_with_exports(inputs, exports), arrival.moves)


def _with_exports(inputs: Inputs, exports: list[Upload]) -> Inputs:
    return replace(inputs, pool=exports[0], later=tuple(exports[1:]))


@router.post("/file")
def change_file(state: CurrentState, number: int, form: Form) -> Response:
    """Say how a later file's columns and ids are read, or take it out again."""
    with state.lock:
        assembly = state.assemblies.as_shown(number, form.text("version"))
        exports = [assembly.inputs.pool, *assembly.inputs.later]
        (place,) = places([form.text("file")], len(exports))
        if form.text("then") != "remove":
            columns = tuple(
                (heading, own) for heading, own in form.rows("heading", "own", texts=())
            )
            exports[place] = replace(exports[place], columns=columns, id_prefix=form.text("prefix"))
        elif place:
            del exports[place]
        else:
            raise garbled()
        inputs = _with_exports(assembly.inputs, exports)
        state.assemblies.change(replace(assembly, inputs=inputs), {})
    return onward(f"/assemblies/{number}/files")


@router.post("/swap")
def swap(state: CurrentState, number: int, form: Form) -> Response:
    with state.lock:
        assembly = state.assemblies.as_shown(number, form.text("version"))
        old = assembly.inputs
        if old.quotas is None:
            raise garbled()
        inputs = replace(old, pool=old.quotas, quotas=old.pool)
        state.assemblies.change(replace(assembly, inputs=inputs), {})
    return onward(f"/assemblies/{number}/files")
