"""What the pages on the sign-ups have in common: their context, and saving a decision."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from urllib.parse import urlencode

from fastapi import Response

import bylot
from bylot.core.messages.labels import Label
from bylot.web.assemblies import Outdated
from bylot.web.forms import Fields, garbled
from bylot.web.jobs import Job
from bylot.web.pages.answers import GLANCE, onward, page
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.inputs import Inputs
from bylot.web.sign_ups import wording
from bylot.web.sign_ups.agenda import Agenda, Item
from bylot.web.state import AppState

READING = 60.0
"""Seconds for which a form waits for the reading of the largest files."""

FATES = {
    "pool": Label("In the pool"),
    "unsettled": Label("Still to settle"),
    "same-id": Label("Shares an id"),
    "no-id": Label("Has no id"),
    "no-seat": Label("No seat in the quotas"),
    "ineligible": Label("Not eligible"),
    "excluded": Label("Left out for an answer"),
    "listed": Label("Left out by you"),
    "copies": Label("Repeats another row"),
}

_ON_A_FEATURES_PAGE = ("column", "bands", "day", "order", "lookup", "repair", "no-quotas")


def address(number: int, path: str, **query: object) -> str:
    """That of one of these pages."""
    asked = urlencode({name: value for name, value in query.items() if value not in (None, "")})
    return f"/assemblies/{number}/sign-ups/{path}" + (f"?{asked}" if asked else "")


def address_of(number: int, item: Item) -> str:
    """Where an item of the agenda is settled."""
    if item.kind == "columns":
        return address(number, "add") + "#sign-up-files"
    if item.kind in _ON_A_FEATURES_PAGE:
        return address(number, "feature", name=item.name)
    if item.name:
        return address(number, "answers", name=item.name, gap=item.kind)
    return address(number, "people", kind=item.kind)


def context(assembly: Assembly, job: Job) -> dict[str, object]:
    """What every template of this step may use."""
    overview = job.news.get("overview")
    inputs = assembly.inputs
    return {
        "assembly": assembly,
        "inputs": inputs,
        "overview": overview,
        "agenda": overview and Agenda(overview, inputs, assembly.meets),
        "to": partial(address, assembly.number),
        "to_settle": partial(address_of, assembly.number),
        "in_words": partial(wording.in_words, inputs=inputs),
        "row_label": partial(wording.row_label, inputs=inputs),
        "fates": FATES,
    }


def show(
    state: AppState,
    number: int,
    template: str,
    contents: Callable[[Agenda, Job], Mapping[str, object] | None],
    refusals: Sequence[bylot.Fault] = (),
) -> Response:
    """A page that needs the overview. If it has no contents, the step's first page is shown."""
    with state.lock:
        assembly = state.store.assembly(number)
        job = state.assemblies.reading(assembly)
    job.wait(GLANCE / 2, "overview")
    if job.active and "overview" not in job.news:
        return page("reading.html", assembly=assembly, step="files")
    shared = context(assembly, job)
    agenda = shared["agenda"]
    own = contents(agenda, job) if isinstance(agenda, Agenda) else None
    if own is None:
        return onward(f"/assemblies/{number}/files")
    retell = partial(state.assemblies.faults, assembly)
    status = 422 if refusals else 200
    return page(f"sign_ups/{template}", status, **shared, **own, faults=refusals, retold=retell)


def save(
    state: AppState,
    number: int,
    form: Fields,
    change: Callable[[Agenda], Inputs],
    files: Mapping[str, bytes] | None = None,
) -> None:
    """Apply a change to the sign-ups as the form showed them. Raises `Outdated`."""
    with state.lock:
        shown = state.assemblies.as_shown(number, form.text("version"))
        job = state.assemblies.reading(shown)
    job.wait(READING, "overview")
    if "overview" not in job.news:
        raise Outdated
    inputs = change(Agenda(job.news["overview"], shown.inputs, shown.meets))
    with state.lock:
        assembly = state.assemblies.as_shown(number, str(shown.version))
        state.assemblies.change(replace(assembly, inputs=inputs), files or {})


def places(texts: Sequence[str], count: int) -> list[int]:
    """The places that a form names, in a list of this length."""
    if not all(text.isascii() and text.isdecimal() and len(text) < 10 for text in texts):
        raise garbled()
    if any(int(text) >= count for text in texts):
        raise garbled()
    return list(map(int, texts))
