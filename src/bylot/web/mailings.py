"""The letters to one group of an assembly's people: who gets one, and what each says."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from bylot.application.saved_people import SavedPeople, further_headings
from bylot.core.messages import Fault, Message
from bylot.core.messages.formats import day
from bylot.core.messages.labels import Label
from bylot.core.messages.language import speaking
from bylot.core.messages.languages import best_code, language_of
from bylot.web.letter_templates import (
    Template,
    default_letter,
    key_of,
    mistakes,
    split_at_subject,
    used,
)
from bylot.web.member_tables import cells_of, roster_rows
from bylot.web.private_files import save_json
from bylot.web.roster import Person, Roster, own_file
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.members import Letter, Letters
from bylot.web.state import AppState

AUDIENCES = {
    "members": Label("All members"),
    "new": Label("New members"),
    "reserves": Label("Reserves"),
    "rest": Label("Those not drawn"),
}
COMMON = ("name", "id", "assembly", "organiser", "date", "today")
"""The placeholders that are not a column's."""

_FILE = "letters.json"


@dataclass(frozen=True)
class Mailing:
    assembly: Assembly
    audience: str
    cells: SavedPeople
    ids: list[str]
    people: list[Person] | None
    """The same people on the roster. Those who were not drawn are not on it."""

    @classmethod
    def of(cls, state: AppState, assembly: Assembly, roster: Roster, audience: str) -> Mailing:
        cells = cells_of(state, roster, rest=audience == "rest")
        if audience == "rest":
            return cls(assembly, audience, cells, list(cells.rows), None)
        people = on_roster(roster, audience)
        return cls(assembly, audience, cells, [person.member.id for person in people], people)

    def columns(self) -> dict[str, int]:
        """The place of each column by its placeholder, which has a number if its name is taken."""
        places: dict[str, int] = {}
        for place, heading in enumerate(self.cells.columns):
            if (key := key_of(heading)) and key not in ("name", "id"):
                number = 1
                while (own := f"{key} {number}" if number > 1 else key) in (*COMMON, *places):
                    number += 1
                places[own] = place
        return places

    def default(self) -> Letter:
        keys = {place: f"{{{key}}}" for key, place in self.columns().items()}
        street = self.cells.personal.street
        lines = [
            " ".join(keys[place] for place in places if place in keys)
            for places in (street, self.cells.personal.postcode)
        ]
        blank = [key for key, value in self._shared("en").items() if not value]
        if not any(map(self.cells.name, self.ids[:100])):
            blank.append("name")
        lines.insert(0, "" if "name" in blank else "{name}")
        return default_letter(
            self.audience, "\n".join(filter(None, lines)) if street else "", blank
        )

    def faults(self, letter: Letter) -> list[Fault]:
        known = [*COMMON, *self.columns()]
        in_subject = (
            Fault.of(Message("bad-letter.subject", reason=fault.message))
            for fault in mistakes(letter.subject, known)
        )
        return [*in_subject, *mistakes(letter.text, known)]

    def gaps(self, letter: Letter) -> dict[str, int]:
        """How many letters have nothing for each placeholder that some lack."""
        counts = dict.fromkeys(used(f"{letter.subject}\n{letter.text}"), 0)
        for values in self._values(letter, self.ids):
            for key in counts:
                counts[key] += not values[key]
        return {key: count for key, count in counts.items() if count}

    def sheets(self, letter: Letter, ids: Sequence[str]) -> Iterator[list[str]]:
        """For each of these people, the text above the subject, the subject and the text below."""
        above, below = split_at_subject(letter.text)
        return self._filled((above, letter.subject, below), letter, ids)

    def table(self, letter: Letter) -> list[tuple[str, ...]]:
        """For mail merge: a header, and everyone's cells followed by their finished letter."""
        if self.people is None:
            header = self.cells.columns
            rows = list(self.cells.rows.values())
        else:
            header, *rows = roster_rows(self.people, self.cells)
        letters = self._filled((letter.subject, letter.text), letter, self.ids)
        finished = zip(rows, letters, strict=True)
        further = further_headings(header, "subject", "letter")
        return [(*header, *further), *((*row, *words) for row, words in finished)]

    def _filled(
        self, parts: Sequence[str], letter: Letter, ids: Sequence[str]
    ) -> Iterator[list[str]]:
        templates = list(map(Template, parts))
        for values in self._values(letter, ids):
            yield [template.filled(values) for template in templates]

    def _values(self, letter: Letter, ids: Sequence[str]) -> Iterator[dict[str, str]]:
        shared = self._shared(letter.language)
        wanted = used(f"{letter.subject}\n{letter.text}")
        columns = {key: place for key, place in self.columns().items() if key in wanted}
        for person in ids:
            row = self.cells.rows[person]
            own = {key: row[place].strip() for key, place in columns.items()}
            yield shared | own | {"id": person, "name": self.cells.name(person)}

    def _shared(self, language: str) -> dict[str, str]:
        assembly = self.assembly
        with speaking(language_of(best_code(language) or "en")):
            return {
                "assembly": assembly.name,
                "organiser": assembly.organiser,
                "date": day(assembly.meets) if assembly.meets else "",
                "today": day(datetime.now(UTC).astimezone().date()),
            }


def on_roster(roster: Roster, audience: str) -> list[Person]:
    """Nobody who has declined or withdrawn gets a letter."""
    if audience == "reserves":
        return [person for person in roster.people if person.in_reserve]
    seated = [person for person in roster.people if person.seated]
    if audience != "new":
        return seated
    # Someone from an earlier replacement who has not answered may never have had a letter.
    return [
        person
        for person in seated
        if person.new or (person.since.kind == "replacement" and person.status == "invited")
    ]


def edited_letter(state: AppState, assembly: Assembly, audience: str) -> Letter | None:
    return own_file(state, assembly, _FILE, Letters).edited.get(audience)


def keep_letter(state: AppState, assembly: Assembly, audience: str, letter: Letter | None) -> None:
    """Save a template, or with None go back to the default. Hold the lock."""
    letters = own_file(state, assembly, _FILE, Letters)
    edited = {key: each for key, each in (letters.edited | {audience: letter}).items() if each}
    save_json(state.store.home(assembly) / _FILE, replace(letters, edited=edited))
