"""The first page, and deleting."""

from fastapi import APIRouter, HTTPException, Response

import bylot.example
from bylot.core.messages.labels import gettext
from bylot.web import example
from bylot.web.cloud import synced_by
from bylot.web.forms import Fields, Form
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import onward, page
from bylot.web.pages.details import details_in
from bylot.web.quota_edits import quota_file
from bylot.web.schema.inputs import Inputs
from bylot.web.state import AppState
from bylot.web.store import upload_of

router = APIRouter()


@router.get("/")
def home(state: CurrentState) -> Response:
    return _home(state)


def _home(state: AppState, refusal: str | None = None, form: Fields | None = None) -> Response:
    return page(
        "home.html",
        422 if refusal else 200,
        refusal=refusal,
        typed=form.typed() if form else {},
        assemblies=state.store.assemblies()[::-1],
        erased=state.store.erased()[::-1],
        runs=state.store.runs(),
        state=state.draws.state,
        folder=str(state.store.folder),
        cloud=synced_by(state.store.folder),
        damaged=state.store.damaged(),
    )


@router.post("/example")
def take_example(state: CurrentState, form: Form) -> Response:
    # These are the example's own quotas, with the population's shares beside them.
    quotas, _ = bylot.read_percentages(example.FOLDER / "percentages.csv", bylot.example.SIZE)
    files = {
        "pool.csv": (example.FOLDER / "pool.csv").read_bytes(),
        "quotas.csv": quota_file(state, quotas),
    }
    with state.lock:
        name = gettext("Example assembly")
        assembly = state.assemblies.create(form.ticket, example.INPUTS, files, name=name)
    return onward(f"/assemblies/{assembly.number}/quotas")


@router.post("/assemblies")
def upload(state: CurrentState, form: Form) -> Response:
    if "pool" not in form.files:
        return _home(state, gettext("Choose the file that lists your volunteers."), form)
    sent = {role: form.files[role] for role in ("pool", "quotas") if role in form.files}
    uploads = {role: upload_of(role, file.name, file.content) for role, file in sent.items()}
    files = {uploads[role].file: file.content for role, file in sent.items()}
    with state.lock:
        inputs = Inputs(uploads["pool"], uploads.get("quotas"))
        assembly = state.assemblies.create(form.ticket, inputs, files, **details_in(form))
    return onward(f"/assemblies/{assembly.number}/files")


@router.get("/assemblies/{number:int}/delete")
def ask_to_delete_assembly(state: CurrentState, number: int) -> Response:
    assembly = state.store.assembly(number)
    runs = [run for run in state.store.runs() if run.assembly == number and not run.deleted]
    return page("delete.html", assembly=assembly, runs=runs, state=state.draws.state)


@router.post("/assemblies/{number:int}/delete")
def delete_assembly(state: CurrentState, number: int, form: Form) -> Response:
    with state.lock:
        for assembly in state.store.assemblies():
            if assembly.number != number:
                continue
            if assembly.ticket != form.ticket:  # Its number was given to a new one.
                raise HTTPException(409, gettext("That assembly has been deleted already."))
            for run in reversed(state.store.runs()):
                if run.assembly == number:
                    state.draws.delete(run)
            state.jobs.forget(state.store.home(assembly))
            state.store.remove(assembly)
    return onward("/")


@router.get("/draws/{number:int}/delete")
def ask_to_delete_run(state: CurrentState, number: int) -> Response:
    return page(
        "delete.html", assembly=None, runs=[state.store.run(number)], state=state.draws.state
    )


@router.post("/draws/{number:int}/delete")
def delete_run(state: CurrentState, number: int) -> Response:
    with state.lock:
        state.draws.delete(state.store.run(number))
    return onward(f"/draws/{number}")
