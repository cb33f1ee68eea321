"""Step 2: the quotas, edited against a live verdict."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from itertools import filterfalse
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response

import bylot
from bylot.core.limits import MOST_SEATS
from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import gettext
from bylot.web import quota_edits
from bylot.web.assemblies import Outdated
from bylot.web.forms import Fields, Form, garbled
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import download, onward, page
from bylot.web.pages.files import READING, look, seats
from bylot.web.quota_table import rows_of
from bylot.web.rescaling import bounded, fit
from bylot.web.schema.assembly import Assembly
from bylot.web.sign_ups.wording import is_settled
from bylot.web.state import AppState
from bylot.web.tasks.inputs import Summary

_MOST_TYPED = 999_999_999

router = APIRouter(prefix="/assemblies/{number:int}")


@router.get("/quotas")
def show_quotas(state: CurrentState, number: int, rescaled: str = "") -> Response:
    return _quotas(state, number, rescaled=bool(rescaled))


def _quotas(
    state: AppState,
    number: int,
    form: Fields | None = None,
    faults: tuple[bylot.Fault, ...] = (),
    *,
    outdated: bool = False,
    rescaled: bool = False,
) -> Response:
    """The page, with the figures in `form` if they were refused."""
    assembly, job = look(state, number)
    if form is not None:
        job.wait(READING, "summary")
    now = job.state
    news = job.news
    if "summary" not in news:
        if now in ("waiting", "running"):
            return page("reading.html", assembly=assembly, step="quotas")
        unset = assembly.inputs.quotas is None and now == "done"
        return onward(f"/assemblies/{number}/{'percentages' if unset else 'files'}")
    summary: Summary = news["summary"]
    checking = now in ("waiting", "running")
    if now == "done" and not state.assemblies.impossible(assembly):
        with state.lock:
            if state.store.assembly(number) == assembly:
                outlook = state.assemblies.outlook(assembly)
                checking = outlook is not None and outlook.active
    return page(
        "quotas.html",
        409 if outdated else 422 if faults else 200,
        assembly=assembly,
        basis=_basis(assembly, summary),
        summary=summary,
        notes=state.assemblies.faults(assembly, list(filterfalse(is_settled, summary.notes))),
        rows=rows_of(summary),
        add_up=fit(summary.quotas, summary.size),
        groups=quota_edits.groups_of(assembly.inputs),
        checking=checking,
        check=state.assemblies.check(assembly),
        typed=form.typed() if form else {},
        faults=faults,
        outdated=outdated,
        rescaled=rescaled,
    )


@router.post("/quotas")
def edit_quotas(state: CurrentState, number: int, form: Form) -> Response:
    then = form.text("then")
    try:
        with editing(state, number, form) as (assembly, summary, behind):
            if then == "undo":
                quota_edits.undo(state, assembly)
            else:
                size, quotas = _typed(form, summary.quotas)
                if behind or (size, quotas) != (summary.size, summary.quotas):
                    quota_edits.edit(state, assembly, size, quotas)
    except Outdated:
        return _quotas(state, number, form, outdated=True)
    except bylot.InputError as error:
        return _quotas(state, number, form, error.faults)
    step = {"method": "method", "download": "quotas/download"}.get(then, "quotas")
    return onward(f"/assemblies/{number}/{step}")


@router.post("/quotas/seats")
def change_seats(state: CurrentState, number: int, form: Form) -> Response:
    try:
        size = form.whole("seats", 1, MOST_SEATS, "bad-number.seats")
    except bylot.InputError as error:
        return _quotas(state, number, form, error.faults)
    with editing(state, number, form) as (assembly, summary, behind):
        if behind:
            raise Outdated
        if size == summary.size and fit(summary.quotas, size):
            return onward(f"/assemblies/{number}/quotas")
        counts = state.assemblies.reading(assembly).news.get("features")
        if counts and quota_edits.follow_figures(assembly):
            quota_edits.apportion(state, assembly, size, counts)
        else:
            quota_edits.rescale(state, assembly, summary.quotas, summary.size, size)
    return onward(f"/assemblies/{number}/quotas?rescaled=yes")


@contextmanager
def editing(state: AppState, number: int, form: Fields) -> Iterator[tuple[Assembly, Summary, bool]]:
    """Under the lock: the assembly, its summary, and whether an edit has come since that.

    Raises `Outdated` if another page has changed the assembly.
    """
    _, job = look(state, number, 0)
    job.wait(READING, "summary")
    with state.lock:
        summary: Summary | None = job.news.get("summary")
        if summary is None or form.text("basis") != _basis(state.store.assembly(number), summary):
            refusal = gettext("The files have changed since this page was shown. Reload it.")
            raise HTTPException(409, refusal)
        version = form.text("overrule") or form.text("version")
        assembly = quota_edits.as_edited_on(state, number, version, form.text("page"))
        yield assembly, summary, job.arguments[1] != assembly.inputs


@router.get("/quotas/download")
def download_quotas(state: CurrentState, number: int) -> Response:
    with state.lock:
        assembly = state.store.assembly(number)
        if (quotas := assembly.inputs.quotas) is None:
            return onward(f"/assemblies/{number}/percentages")
        name = f"quotas{Path(quotas.file).suffix}"
        return download(state.store.home(assembly) / quotas.file, name)


def _basis(assembly: Assembly, summary: Summary) -> str:
    """What stays the same for as long as the table has the same rows."""
    original = assembly.unedited or assembly.inputs.quotas
    rows = [(quota.feature, quota.value) for quota in summary.quotas]
    return sha256(ascii((assembly.ticket, original, rows)).encode()).hexdigest()[:16]


def _typed(form: Fields, old: tuple[bylot.Quota, ...]) -> tuple[int, tuple[bylot.Quota, ...]]:
    """The seats and quotas in the form, under the repair if its button sent the form."""
    for change in form.text("repair").split():
        name, _, bound = change.partition("=")
        if name not in form.texts:
            raise garbled()
        form.texts[name] = [bound]
    faults: list[bylot.Fault] = []
    quotas = []
    for place, quota in enumerate(old):
        if quota.role == "rest":
            quotas.append(quota)
            continue
        which = {"feature": quota.feature, "value": quota.value}
        try:
            low = form.whole(f"min-{place}", 0, _MOST_TYPED, "bad-number.minimum", **which)
            high = form.whole(f"max-{place}", 0, _MOST_TYPED, "bad-number.maximum", **which)
        except bylot.InputError as error:
            faults += error.faults
            continue
        if low > high:
            faults.append(Fault.of(Message("min-above-max.typed", **which)))
        quotas.append(bounded(quota, low, high))
    try:
        size = seats(form)
    except bylot.InputError as error:
        raise bylot.InputError(*error.faults, *faults) from None
    if faults:
        raise bylot.InputError(*faults)
    return size, tuple(quotas)
