"""The roster's people with all their cells, as the downloads and the letters have them."""

from __future__ import annotations

from collections.abc import Iterable

from bylot.application.saved_people import SavedPeople, further_headings, saved_people
from bylot.core.messages.language import ENGLISH, speaking
from bylot.web.roster import Person, Roster
from bylot.web.run_labels import label
from bylot.web.state import AppState


def cells_of(state: AppState, roster: Roster, *, rest: bool = False) -> SavedPeople:
    """Of everyone on the roster, or else of those who were never drawn."""
    tables = ("remaining",) if rest else ("selected", "reserves", "withdrawn")
    return saved_people(state.store.home(roster.run) / "result", *tables)


def roster_rows(people: Iterable[Person], cells: SavedPeople) -> list[tuple[str, ...]]:
    """A header, and each person's cells followed by their status and the round that drew them."""
    rows = [(*cells.columns, *further_headings(cells.columns, "status", "new", "since"))]
    with speaking(ENGLISH):
        for person in people:
            own = (person.status, "yes" if person.new else "no", label(person.since))
            rows.append((*cells.rows[person.member.id], *own))
    return rows
