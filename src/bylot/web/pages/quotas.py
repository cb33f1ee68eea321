"""Step 2: the quotas, edited against a live verdict."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response

import bylot
from bylot.core.messages import Fault, Message
from bylot.web.forms import Fields, Form, garbled
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import download, onward, page
from bylot.web.pages.files import READING, look, seats
from bylot.web.schema.assembly import Assembly
from bylot.web.state import AppState
from bylot.web.tasks.inputs import Summary

_MOST_TYPED = 999_999_999

router = APIRouter(prefix="/assemblies/{number:int}")


@router.get("/quotas")
def show_quotas(state: CurrentState, number: int) -> Response:
    return _quotas(state, number)


def _quotas(
    state: AppState, number: int, form: Fields | None = None, faults: tuple[bylot.Fault, ...] = ()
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
    features: dict[str, list[tuple[int, bylot.Quota, int]]] = {}
    for place, (quota, offer) in enumerate(zip(summary.quotas, summary.offers, strict=True)):
        features.setdefault(quota.feature, []).append((place, quota, offer))
    return page(
        "quotas.html",
        422 if faults else 200,
        assembly=assembly,
        basis=_basis(assembly),
        summary=summary,
        notes=state.assemblies.faults(assembly, summary.notes),
        features=features,
        checking=checking,
        check=state.assemblies.check(assembly),
        typed={name: form.text(name) for name in form.texts} if form else {},
        faults=faults,
    )


@router.post("/quotas")
def edit_quotas(state: CurrentState, number: int, form: Form) -> Response:
    then = form.text("then")
    assembly, job = look(state, number, 0)
    job.wait(READING, "summary")
    with state.lock:
        assembly = state.store.assembly(number)
        if "summary" not in job.news or form.text("basis") != _basis(assembly):
            raise HTTPException(409, "The files have changed since this page was shown. Reload it.")
        summary: Summary = job.news["summary"]
        try:
            if then == "undo":
                _undo(state, assembly)
            else:
                size, quotas = _typed(form, summary.quotas)
                # Another page's edit may have come between, and the summary be behind it.
                behind = job.arguments[1] != assembly.inputs
                if behind or (size, quotas) != (summary.size, summary.quotas):
                    state.assemblies.edit(assembly, size, quotas)
            faults: tuple[bylot.Fault, ...] = ()
        except bylot.InputError as error:
            faults = error.faults
    if faults:
        return _quotas(state, number, form, faults)
    step = {"method": "method", "download": "quotas/download"}.get(then, "quotas")
    return onward(f"/assemblies/{number}/{step}")


@router.get("/quotas/download")
def download_quotas(state: CurrentState, number: int) -> Response:
    with state.lock:
        assembly = state.store.assembly(number)
        if (quotas := assembly.inputs.quotas) is None:
            return onward(f"/assemblies/{number}/percentages")
        name = f"quotas{Path(quotas.file).suffix}"
        return download(state.store.home(assembly) / quotas.file, name)


def _basis(assembly: Assembly) -> str:
    """What stays the same for as long as the table has the same rows."""
    original = assembly.unedited or assembly.inputs.quotas
    return f"{assembly.ticket} {original and (original.file, original.sheet)!a}"


def _undo(state: AppState, assembly: Assembly) -> None:
    if assembly.unedited is not None:
        inputs = replace(assembly.inputs, quotas=assembly.unedited)
        state.assemblies.change(replace(assembly, inputs=inputs, unedited=None), {})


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
        which = {"feature": quota.feature, "value": quota.value}
        try:
            low = form.whole(f"min-{place}", 0, _MOST_TYPED, "bad-number.minimum", **which)
            high = form.whole(f"max-{place}", 0, _MOST_TYPED, "bad-number.maximum", **which)
        except bylot.InputError as error:
            faults += error.faults
            continue
        if low > high:
            faults.append(Fault.of(Message("min-above-max.typed", **which)))
        # The limits of a repair give way to the user's own hand.
        low_flex = quota.min_flex and min(quota.min_flex, low)
        high_flex = None if quota.max_flex is None else max(quota.max_flex, high)
        quotas.append(replace(quota, min=low, max=high, min_flex=low_flex, max_flex=high_flex))
    try:
        size = seats(form)
    except bylot.InputError as error:
        raise bylot.InputError(*error.faults, *faults) from None
    if faults:
        raise bylot.InputError(*faults)
    return size, tuple(quotas)
