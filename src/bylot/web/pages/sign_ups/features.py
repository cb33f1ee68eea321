"""One feature: its question, what the answers mean, and the people who are left with no value."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from fastapi import APIRouter, Response

import bylot
from bylot.application.overview.results import Feature, Setting
from bylot.core.canonical.folding import fold_heading
from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import gettext
from bylot.web.forms import Fields, Form, garbled
from bylot.web.jobs import Job
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, onward
from bylot.web.pages.sign_ups.shared import address, places, save, show
from bylot.web.schema.inputs import Inputs
from bylot.web.sign_ups.agenda import Agenda
from bylot.web.sign_ups.decisions import (
    corrected,
    decide,
    give_meanings,
    renamed,
    rule_name,
    rule_of,
)
from bylot.web.sign_ups.wording import DATE_ORDERS, file_name
from bylot.web.state import AppState
from bylot.web.store import upload_of

router = APIRouter()

_OF_AGES = ("on", "date_order", "bands")
_OF_PLACES = ("lookup", "lookup_columns")
_ROWS_SHOWN = 50


@router.get("/feature")
def show_feature(state: CurrentState, number: int, name: str = "", question: str = "") -> Response:
    return _feature(state, number, name, question=question)


def _feature(
    state: AppState, number: int, name: str, *refusals: Fault, question: str = ""
) -> Response:
    def contents(agenda: Agenda, _: Job) -> dict[str, object]:
        rule = rule_of(agenda.inputs, name)
        guessed = {guess[0].key: guess[0].value for guess in agenda.guesses}
        return {
            "name": name,
            "feature": agenda.feature(name),
            "rule": rule,
            "guessed_column": guessed.get(("features", name), {}).get("column"),
            "asked_column": question,
            "lookup": rule.get("lookup") and file_name(rule["lookup"], agenda.inputs),
            "has_own_areas": rule.get("lookup", "").startswith("areas-"),
            "date_orders": DATE_ORDERS,
        }

    return show(state, number, "feature.html", contents, refusals)


def _name(form: Fields) -> str:
    return next(iter(form.chosen("feature")), "")


def _named(agenda: Agenda, form: Fields) -> Feature:
    if (feature := agenda.feature(_name(form))) is None:
        raise garbled()
    return feature


def _back(number: int, name: str) -> Response:
    return onward(address(number, "feature", name=name))


@router.post("/feature")
def choose_question(state: CurrentState, number: int, form: Form) -> Response:
    """Make a feature, give one another question, or stop using one."""
    column = next(iter(form.chosen("column")), "")
    name = _name(form) or form.text("name") or " ".join(column.split())
    is_removed = form.text("then") == "remove"
    with state.lock:
        is_taken = not _name(form) and rule_of(state.store.assembly(number).inputs, name)
    if is_taken or not fold_heading(name) or not (column or is_removed):
        return _feature(state, number, _name(form), Fault.of(Message("no-choice.name")))

    def change(agenda: Agenda) -> Inputs:
        key = ("features", rule_name(agenda.inputs, name))
        if is_removed:
            return decide(agenda.inputs, [Setting(key, None)])
        if rule_of(agenda.inputs, name).get("column") == column:
            return agenda.inputs
        own = [Setting(key, {"column": column})]
        guesses = (guess for guess in agenda.all_guesses if guess[0] == own[0])
        return decide(agenda.inputs, next(guesses, own))

    save(state, number, form, change)
    return onward(f"/assemblies/{number}/files") if is_removed else _back(number, name)


@router.post("/rename")
def rename(state: CurrentState, number: int, form: Form) -> Response:
    """Only for a feature that has no quotas yet, since those name it too."""
    old = _name(form)
    new = " ".join(form.text("name").split())

    def change(agenda: Agenda) -> Inputs:
        feature = _named(agenda, form)
        if feature.has_quotas or not rule_of(agenda.inputs, old):
            raise garbled()
        if not fold_heading(new) or agenda.feature(new) not in (None, feature):
            raise bylot.InputError(Fault.of(Message("no-choice.name")))
        return renamed(agenda.inputs, old, new)

    try:
        save(state, number, form, change)
    except bylot.InputError as error:
        return _feature(state, number, old, *error.faults)
    return _back(number, new)


@router.post("/meanings")
def set_meanings(state: CurrentState, number: int, form: Form) -> Response:
    save(state, number, form, lambda agenda: _with_meanings(agenda, form))
    return _back(number, _name(form))


def _with_meanings(agenda: Agenda, form: Fields) -> Inputs:
    feature = _named(agenda, form)
    before = {answer.text: answer.value or "" for answer in feature.answers}
    rows = form.rows("answer", texts=("value",))
    changed = {answer: value for answer, value in rows if before.get(answer) != value}
    return give_meanings(agenda.inputs, feature.name, changed)


@router.post("/ages")
def set_ages(state: CurrentState, number: int, form: Form) -> Response:
    try:
        day = date.fromisoformat(form.text("on")).isoformat() if form.text("on") else None
    except ValueError:
        return _feature(state, number, _name(form), Fault.of(Message("bad-day.page")))
    bands = {value: ages for value, ages in form.rows("value", texts=("ages",)) if ages}
    typed = filter(None, map(str.strip, re.split("[,;]", form.text("bands"))))
    bands |= {band: band for band in typed}
    order = form.text("order") if form.text("order") in DATE_ORDERS else None
    new = {"on": day, "date_order": order, "bands": bands or None} | dict.fromkeys(_OF_PLACES)
    save(state, number, form, lambda agenda: _with_rule(agenda.inputs, _name(form), new))
    return _back(number, _name(form))


def _with_rule(inputs: Inputs, feature: str, new: dict[str, object]) -> Inputs:
    """Decide those of a feature's keys that are to change."""
    path = ("features", rule_name(inputs, feature))
    rule = rule_of(inputs, feature)
    changed = [Setting((*path, key), value) for key, value in new.items() if rule.get(key) != value]
    return decide(inputs, changed)


@router.post("/lookup")
def set_lookup(state: CurrentState, number: int, form: Form) -> Response:
    """Take an uploaded table, the columns to read in it, or a region for each postcode area."""
    name = _name(form)
    if len(columns := form.chosen("lookup-column")) == 2:
        chosen: dict[str, object] = {"lookup_columns": list(columns)}
        save(state, number, form, lambda agenda: _with_rule(agenda.inputs, name, chosen))
        return _back(number, name)
    if sent := form.files.get("lookup"):
        content = sent.content
        upload = upload_of("lookup", sent.name, content)
    elif areas := [row for row in form.rows("area", texts=("value",)) if row[1]]:
        text = io.StringIO()
        csv.writer(text).writerows([("area of postcodes", "value of the feature"), *areas])
        content = text.getvalue().encode("utf-8-sig")
        upload = upload_of("areas", gettext("Your own postcode areas"), content)
    else:
        return _feature(state, number, name, Fault.of(Message("no-choice.file")))
    new: dict[str, object] = {"lookup": upload.file} | dict.fromkeys(("lookup_columns", *_OF_AGES))

    def change(agenda: Agenda) -> Inputs:
        inputs = replace(agenda.inputs, lookups=(*agenda.inputs.lookups, upload))
        return _with_rule(inputs, _named(agenda, form).name, new)

    save(state, number, form, change, {upload.file: content})
    return _back(number, name)


def _key_for(gap: str) -> str:
    return "unknown" if gap in ("blank", "unreadable") else "unmatched"


@router.get("/answers")
def show_gap(state: CurrentState, number: int, name: str = "", gap: str = "") -> Response:
    def contents(agenda: Agenda, job: Job) -> dict[str, object] | None:
        feature = agenda.feature(name)
        gaps = {str(kind): rows for kind, rows in feature.gaps.items()} if feature else {}
        if feature is None or gap not in gaps:
            return None
        job.wait(GLANCE / 4, "choices")
        return {
            "feature": feature,
            "gap": gap,
            "people": len(gaps[gap]),
            "listed": gaps[gap][:_ROWS_SHOWN],
            "column": agenda.overview.headings.index(feature.column or ""),
            "chosen": rule_of(agenda.inputs, name).get(_key_for(gap), "refuse"),
            "chances": job.news.get("choices", {}).get((feature.name, _key_for(gap)), {}),
            "watch": job.active and "choices" not in job.news,
        }

    return show(state, number, "answers.html", contents)


@router.post("/answers")
def settle_gap(state: CurrentState, number: int, form: Form) -> Response:
    """Take meanings for answers, corrections of single rows, and a choice for all the rest."""

    def change(agenda: Agenda) -> Inputs:
        feature = _named(agenda, form)
        inputs = decide(_with_meanings(agenda, form), _corrections(agenda, feature, form))
        for choice in form.chosen("choice"):
            new = {_key_for(form.text("gap")): None if choice == "refuse" else choice}
            inputs = _with_rule(inputs, feature.name, dict(new))
        return inputs

    save(state, number, form, change)
    return onward(f"/assemblies/{number}/files")


def _corrections(agenda: Agenda, feature: Feature, form: Fields) -> Iterator[Setting]:
    overview = agenda.overview
    typed = form.rows(texts=("row", "cell"))
    column = feature.column or ""
    rows = places([row for row, _ in typed], len(overview.rows))
    for place, (_, cell) in zip(rows, typed, strict=True):
        if cell:
            yield corrected(overview, place, column, cell, gettext("Corrected by the organiser"))
