"""The second way in: the example's people as a form would export them."""

from dataclasses import replace

from fastapi import APIRouter, Response

from bylot.application.overview.results import Setting
from bylot.core.messages.labels import gettext
from bylot.web import example
from bylot.web.forms import Form
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import onward
from bylot.web.sign_ups.decisions import decide

router = APIRouter()


@router.post("/example/untidy")
def take_untidy_example(state: CurrentState, form: Form) -> Response:
    """The user has no table of its made-up postcodes, so that one decision is made for them."""
    district = [
        Setting(("features", "district"), {"column": "Postcode"}),
        Setting(("features", "district", "lookup"), example.POSTCODES.file),
    ]
    inputs = decide(replace(example.UNTIDY, lookups=(example.POSTCODES,)), district)
    files = {one.file: (example.FOLDER / one.file).read_bytes() for one in inputs.uploads()}
    with state.lock:
        name = gettext("Untidy example")
        assembly = state.assemblies.create(form.ticket, inputs, files, name=name)
    return onward(f"/assemblies/{assembly.number}/files")
