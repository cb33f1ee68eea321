"""The first page, and deleting."""

from fastapi import APIRouter, HTTPException, Response

from bylot.web import example
from bylot.web.forms import Form
from bylot.web.pages.answers import onward, page
from bylot.web.pages.needs import TheDesk
from bylot.web.schema import Inputs
from bylot.web.state import AppState
from bylot.web.store import upload_of

router = APIRouter()


@router.get("/")
def home(desk: TheDesk) -> Response:
    return _home(desk)


def _home(desk: AppState, refusal: str | None = None) -> Response:
    return page(
        "home.html",
        422 if refusal else 200,
        refusal=refusal,
        assemblies=desk.store.assemblies()[::-1],
        runs=desk.store.runs(),
        state=desk.draws.state,
        folder=str(desk.store.folder),
        damaged=desk.store.damaged(),
    )


@router.post("/example")
def take_example(desk: TheDesk, form: Form) -> Response:
    files = {name: (example.FOLDER / name).read_bytes() for name in ("pool.csv", "quotas.csv")}
    with desk.lock:
        assembly = desk.assemblies.create(form.ticket, example.INPUTS, files)
    return onward(f"/assemblies/{assembly.number}/quotas")


@router.post("/assemblies")
def upload(desk: TheDesk, form: Form) -> Response:
    if "pool" not in form.files:
        return _home(desk, "Choose the file that lists your volunteers.")
    sent = {role: form.files[role] for role in ("pool", "quotas") if role in form.files}
    uploads = {role: upload_of(role, file.name, file.content) for role, file in sent.items()}
    files = {uploads[role].file: file.content for role, file in sent.items()}
    with desk.lock:
        inputs = Inputs(uploads["pool"], uploads.get("quotas"))
        assembly = desk.assemblies.create(form.ticket, inputs, files)
    return onward(f"/assemblies/{assembly.number}/files")


@router.get("/assemblies/{number:int}/delete")
def ask_to_delete_assembly(desk: TheDesk, number: int) -> Response:
    assembly = desk.store.assembly(number)
    runs = [run for run in desk.store.runs() if run.assembly == number and not run.deleted]
    return page("delete.html", assembly=assembly, runs=runs, state=desk.draws.state)


@router.post("/assemblies/{number:int}/delete")
def delete_assembly(desk: TheDesk, number: int, form: Form) -> Response:
    with desk.lock:
        for assembly in desk.store.assemblies():
            if assembly.number != number:
                continue
            if assembly.ticket != form.ticket:  # Its number was given to a new one.
                raise HTTPException(409, "That assembly has been deleted already.")
            for run in reversed(desk.store.runs()):
                if run.assembly == number:
                    desk.draws.delete(run)
            desk.jobs.forget(desk.store.home(assembly))
            desk.store.remove(assembly)
    return onward("/")


@router.get("/draws/{number:int}/delete")
def ask_to_delete_run(desk: TheDesk, number: int) -> Response:
    return page("delete.html", assembly=None, runs=[desk.store.run(number)], state=desk.draws.state)


@router.post("/draws/{number:int}/delete")
def delete_run(desk: TheDesk, number: int) -> Response:
    with desk.lock:
        desk.draws.delete(desk.store.run(number))
    return onward(f"/draws/{number}")
