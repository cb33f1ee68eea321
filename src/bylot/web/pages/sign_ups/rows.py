"""The table as it was read, single rows, and rows that may be one person."""

import re
from collections.abc import Iterator, Sequence

from fastapi import APIRouter, Response

from bylot.application.overview.results import Overview, Setting
from bylot.core.messages.labels import gettext
from bylot.web.forms import Fields, Form
from bylot.web.jobs import Job
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import onward
from bylot.web.pages.sign_ups.shared import address, places, save, show
from bylot.web.schema.inputs import Inputs
from bylot.web.sign_ups.agenda import Agenda
from bylot.web.sign_ups.decisions import corrected, decide, different_people, left_out
from bylot.web.sign_ups.wording import row_label

router = APIRouter()

_ROWS_A_PAGE = 50
_CASES_A_PAGE = 25


def _whole(text: str) -> int:
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 10 else 0


@router.get("/table")
def show_table(
    state: CurrentState, number: int, q: str = "", fate: str = "", page: str = ""
) -> Response:
    def contents(agenda: Agenda, _: Job) -> dict[str, object]:
        sought = q.strip().casefold()
        found = [
            place
            for place, row in enumerate(agenda.overview.rows)
            if fate in ("", row.fate)
            if not sought or sought in "\n".join((*row.cells, *row.corrected)).casefold()
        ]
        pages = max(-(-len(found) // _ROWS_A_PAGE), 1)
        current = min(max(_whole(page), 1), pages)
        return {
            "q": q,
            "fate": fate,
            "found": len(found),
            "listed": found[(current - 1) * _ROWS_A_PAGE :][:_ROWS_A_PAGE],
            "current": current,
            "pages": pages,
        }

    return show(state, number, "table.html", contents)


@router.get("/row")
def show_row(state: CurrentState, number: int, at: str = "") -> Response:
    def contents(agenda: Agenda, _: Job) -> dict[str, object] | None:
        rows = agenda.overview.rows
        return {"place": _whole(at), "row": rows[_whole(at)]} if _whole(at) < len(rows) else None

    return show(state, number, "row.html", contents)


@router.post("/row")
def change_row(state: CurrentState, number: int, form: Form) -> Response:
    def settings(overview: Overview) -> Iterator[Setting]:
        (place,) = places([form.text("row")], len(overview.rows))
        if form.text("then") == "leave-out":
            yield left_out(overview, place, form.text("reason") or gettext("No reason was given"))
            return
        reason = gettext("Corrected by the organiser")
        for column, heading in enumerate(overview.headings):
            typed = form.text(f"cell-{column}")
            # A box drops line breaks, which must not pass for a correction.
            before = re.sub("[\r\n]", "", overview.rows[place].corrected[column]).strip()
            if f"cell-{column}" in form.texts and typed != before:
                yield corrected(overview, place, heading, typed, reason)

    save(state, number, form, lambda agenda: decide(agenda.inputs, settings(agenda.overview)))
    return onward(address(number, "row", at=form.text("row")))


def _cases(agenda: Agenda, kind: str) -> Sequence[Sequence[int]]:
    if kind == "no-id":
        return [[place] for place, row in enumerate(agenda.overview.rows) if row.fate == kind]
    return agenda.overview.same_ids if kind == "same-id" else agenda.doubles


@router.get("/people")
def show_people(state: CurrentState, number: int, kind: str = "") -> Response:
    def contents(agenda: Agenda, _: Job) -> dict[str, object] | None:
        cases = _cases(agenda, kind)
        return (
            {"kind": kind, "cases": cases[:_CASES_A_PAGE], "total": len(cases)} if cases else None
        )

    return show(state, number, "people.html", contents)


@router.post("/people")
def settle_people(state: CurrentState, number: int, form: Form) -> Response:
    save(state, number, form, lambda agenda: _with_cases_settled(agenda, form))
    return onward(address(number, "people", kind=form.text("kind")))


def _with_cases_settled(agenda: Agenda, form: Fields) -> Inputs:
    """Each case keeps one of its rows, all of them or none. "last" keeps the last of each."""
    overview = agenda.overview
    kind = form.text("kind")
    settings: list[Setting] = []
    for turn, case in enumerate(_cases(agenda, kind)):
        choice = str(case[-1]) if form.text("then") == "last" else form.text(f"case-{turn}")
        if choice == "all":
            settings += _kept_apart(agenda, kind, case)
        elif choice == "none":
            settings += (left_out(overview, place, gettext("Has no id")) for place in case)
        elif choice in map(str, case):
            others = [place for place in case if str(place) != choice]
            settings += (left_out(overview, place, gettext("Signed up twice")) for place in others)
    return decide(agenda.inputs, settings)


def _kept_apart(agenda: Agenda, kind: str, case: Sequence[int]) -> Iterator[Setting]:
    overview = agenda.overview
    rows = [overview.rows[place] for place in case]
    if kind not in ("same-id", "no-id"):
        labels = [row.id or row_label("", row.file, row.number, agenda.inputs) for row in rows]
        yield Setting(different_people(rows), labels)
        return
    column = overview.id_column or ""
    taken = {row.corrected[overview.headings.index(column)].strip() for row in overview.rows}
    for place in case[1:] if kind == "same-id" else case:
        person = f"{overview.rows[place].id or 'row'}-{place + 2}"
        while person in taken:
            person += "b"
        yield corrected(overview, place, column, person, gettext("Needed an id of their own"))
