"""Step 4: the roster of an assembly's members and reserves, and their statuses."""

from collections import Counter
from collections.abc import Sequence
from typing import cast
from urllib.parse import urlencode

from fastapi import APIRouter, Response

from bylot.application.saved_people import FORMATS, SavedPeople, spreadsheet
from bylot.core.messages.labels import Label
from bylot.web.forms import Fields, Form, garbled
from bylot.web.member_tables import cells_of, roster_rows
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import download, onward, page
from bylot.web.roster import CHOICES, Person, Roster, note, roster_of
from bylot.web.schema.members import Status
from bylot.web.state import AppState
from bylot.web.store import Missing

STATUSES = {
    "invited": Label("Invited"),
    "confirmed": Label("Confirmed"),
    "declined": Label("Declined"),
    "withdrew": Label("Withdrew"),
    "reserve": Label("In reserve"),
}
_ON_A_PAGE = 250

router = APIRouter(prefix="/assemblies/{number:int}/members")


@router.get("")
def show_roster(
    state: CurrentState, number: int, find: str = "", part: str = "", saved: str = ""
) -> Response:
    return _roster(state, number, Fields({"find": [find], "part": [part], "saved": [saved]}))


def _roster(
    state: AppState, number: int, form: Fields, refused: Sequence[tuple[str, str]] = ()
) -> Response:
    """`refused` has the key and the wanted status of each change that another tab forestalled."""
    assembly = state.store.assembly(number)
    if (roster := roster_of(state, assembly)) is None:
        return page("no_members.html", assembly=assembly)
    cells = cells_of(state, roster)
    found = _found(roster, cells, form.text("find"))
    parts = range(0, len(found), _ON_A_PAGE)
    part = min(_number(form, "part") or 1, len(parts) or 1)
    by_key = {person.key: person for person in roster.people}
    contacts = cells.personal.contact or [*cells.personal.street, *cells.personal.postcode]
    return page(
        "members.html",
        409 if refused else 200,
        assembly=assembly,
        roster=roster,
        standings=roster.standings(),
        counts=Counter(person.status for person in roster.people if person.place != "gone"),
        shown=found[(part - 1) * _ON_A_PAGE : part * _ON_A_PAGE],
        find=form.text("find"),
        part=part,
        parts=len(parts),
        saved=_number(form, "saved"),
        refused=[(by_key.get(key), status) for key, status in refused],
        contacts=lambda person: cells.cells(person.member.id, contacts),
        statuses=STATUSES,
        choices=CHOICES,
    )


def _number(form: Fields, name: str) -> int | None:
    text = form.text(name)
    return int(text) if text.isascii() and text.isdigit() and len(text) < 9 else None


def _found(roster: Roster, cells: SavedPeople, find: str) -> list[Person]:
    """Those who have every word in one of their cells, or as their status."""
    words = find.casefold().split()

    def matches(person: Person) -> bool:
        said = (STATUSES[person.status].render(), *cells.rows.get(person.member.id, ()))
        text = " ".join(said).casefold()
        return all(word in text for word in words)

    return list(filter(matches, roster.people) if words else roster.people)


@router.post("")
def save_statuses(state: CurrentState, number: int, form: Form) -> Response:
    """Each row says what it showed, so only what was changed is saved, and two tabs can add up."""
    with state.lock:
        assembly = state.store.assembly(number)
        if (roster := roster_of(state, assembly)) is None:
            raise Missing
        is_same_panel = form.text("first") == str(roster.first.number)
        people = {person.key: person for person in roster.people if is_same_panel}
        changes: dict[str, Status] = {}
        refused = []
        for key, shown, wanted in form.rows("person", texts=("shown", "status")):
            if wanted not in STATUSES:
                raise garbled()
            if form.text("then") == "confirm" and shown == wanted == "invited":
                wanted = "confirmed"
            person = people.get(key)
            if wanted == shown or (person and person.status == wanted):
                continue
            is_open = person and not person.settled and wanted in CHOICES[person.place]
            if person and is_open and person.status == shown:
                changes[key] = cast(Status, wanted)
            else:
                refused.append((key if person else "", wanted))
        if changes:
            note(state, assembly, roster.first, changes)
    home = f"/assemblies/{number}/members"
    if refused:
        form.texts["saved"] = [str(len(changes))]
        return _roster(state, number, form, refused)
    if form.text("then") == "replace":
        return onward(f"{home}/replace")
    view = {name: text for name in ("find", "part") if (text := form.text(name))}
    return onward(f"{home}?{urlencode(view | {'saved': len(changes)})}")


@router.post("/follow")
def follow(state: CurrentState, number: int, form: Form) -> Response:
    """Show the panel of another first draw. Each keeps its own statuses."""
    with state.lock:
        assembly = state.store.assembly(number)
        roster = roster_of(state, assembly)
        for run in roster.rivals if roster else ():
            if str(run.number) == form.text("first"):
                note(state, assembly, run, {})
    return onward(f"/assemblies/{number}/members")


@router.get("/members.{ending}")
def download_roster(state: CurrentState, number: int, ending: str) -> Response:
    roster = roster_of(state, state.store.assembly(number))
    if roster is None or ending not in FORMATS:
        raise Missing
    rows = roster_rows(roster.people, cells_of(state, roster))
    return download(spreadsheet(rows, "members", ending), f"members.{ending}")
