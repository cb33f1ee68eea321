"""Once an assembly is over: exporting it, and erasing it."""

from fastapi import APIRouter, HTTPException, Response

from bylot.core.messages.labels import gettext
from bylot.web import export
from bylot.web.erasing import erase, harmless_records
from bylot.web.forms import Form
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import download, onward, page
from bylot.web.store import Missing

router = APIRouter()


@router.get("/assemblies/{number:int}/export.zip")
def export_assembly(state: CurrentState, number: int) -> Response:
    with state.lock:
        assembly = state.store.assembly(number)
        files = export.files_of(state, assembly)
    name = export.plain_name(assembly.name) or "assembly"
    return download(export.zipped(name, files), f"{name}.zip")


@router.get("/assemblies/{number:int}/erase")
def ask_to_erase(state: CurrentState, number: int) -> Response:
    with state.lock:
        assembly = state.store.assembly(number)
        kept, withheld = harmless_records(state, assembly)
    return page("erase.html", assembly=assembly, kept=list(kept), withheld=withheld)


@router.post("/assemblies/{number:int}/erase")
def erase_assembly(state: CurrentState, number: int, form: Form) -> Response:
    with state.lock:
        if begun := [erased for erased in state.store.erased() if erased.number == number]:
            state.store.complete(*begun)  # A file that was open may have stopped it.
        else:
            assembly = state.assemblies.as_shown(number, form.text("version"))
            if assembly.ticket != form.ticket:  # Its number was given to a new one.
                raise HTTPException(409, gettext("That assembly has been deleted already."))
            erase(state, assembly, keep_records=bool(form.text("keep")))
    return onward("/#kept")


@router.get("/erased/{number:int}/{name}")
def download_record(state: CurrentState, number: int, name: str) -> Response:
    for erased in state.store.erased():
        if erased.number == number and name in erased.records:
            return download(state.store.home(erased) / name, name)
    raise Missing
