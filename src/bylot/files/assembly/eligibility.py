"""Who is left out before any feature is derived, and the answers that are put right."""

import os
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.core.spelling import suggestion, trim
from bylot.files.assembly.description import Amendment, Assembly, Key
from bylot.files.assembly.exports import subset
from bylot.files.assembly.syntax import key_text
from bylot.files.intake.identity import find_id_column, identify
from bylot.files.intake.people import without_id
from bylot.files.table import RowNumber, Table, filled


@dataclass(frozen=True, slots=True)
class LeftOut:
    """People who signed up and are not in the pool, all for one reason."""

    use: str
    """As in the account: "listed", "ineligible", "excluded" or "copies"."""
    reason: Message
    rows: Sequence[int]
    ids: Sequence[str]
    """None at all if the sign-ups have no ids."""

    def message(self) -> Message:
        return Message("not-in-pool", count=len(self.rows), rows=self.rows, why=self.reason)


class Sifting:
    """A table of people, from which some are taken out with a reason."""

    def __init__(self, table: Table, id_place: int | None) -> None:
        self.everyone = table
        """With the corrections, and with all who have been taken out."""
        self.table = table
        self.id_place = id_place
        self.left_out: list[LeftOut] = []

    def with_id(self, has_one: bool) -> list[int]:
        """The places of those who have an id, or who lack one. Where none is needed, all have."""
        at = self.id_place
        rows = enumerate(self.table.rows)
        return [place for place, row in rows if (at is None or bool(trim(row[at]))) == has_one]

    def entry(self, use: str, reason: Message, places: Sequence[int]) -> LeftOut:
        """What is said of the people at these places."""
        at = self.id_place
        ids = [] if at is None else [trim(self.table.rows[place][at]) for place in places]
        return LeftOut(use, reason, [self.table.numbers[place] for place in places], ids)

    def take_out(self, use: str, reasons: Sequence[tuple[Message, Sequence[int]]]) -> None:
        """Remove the people at these places, each for the first reason that has them."""
        gone: set[int] = set()
        for reason, places in reasons:
            if new := [place for place in places if place not in gone]:
                self.left_out.append(self.entry(use, reason, new))
                gone.update(new)
        kept = [place for place in range(len(self.table.rows)) if place not in gone]
        self.table = subset(self.table, kept)


def sifted(
    table: Table, assembly: Assembly, id_column: str | None, faults: list[Fault], notes: list[Fault]
) -> Sifting:
    """The different people who are eligible. All others are noted and accounted for."""
    notes += table.notes
    sifting = Sifting(replace(table, notes=()), find_id_column(table, id_column, faults, notes))
    _amend(sifting, assembly, faults, notes)
    named = sifting.with_id(True)
    different, _ = identify(sifting.table, named, sifting.id_place, faults, notes)
    sifting.take_out("copies", [(Message("why.repeated"), sorted(set(named) - set(different)))])
    _keep_eligible(sifting, assembly, notes)
    nameless = [sifting.table.numbers[place] for place in sifting.with_id(False)]
    faults += without_id(table, nameless, sifting.id_place)
    for entry in sifting.left_out:
        if entry.use != "copies":  # `identify` has seen to those.
            table.claim(entry.rows, entry.use)
            notes.append(table.fault_of(entry.message(), entry.rows[0]))
    return sifting


def _amend(sifting: Sifting, assembly: Assembly, faults: list[Fault], notes: list[Fault]) -> None:
    """Apply `[[correct]]` and `[[leave_out]]`."""
    if not assembly.correct and not assembly.leave_out:
        return
    table = sifting.table
    finder = _Finder(sifting, assembly, faults)
    rows = list(table.rows)
    done: set[tuple[int, int]] = set()
    for turn, correction in enumerate(assembly.correct):
        key = ("correct", turn)
        (column,) = table.places(correction.column or "")
        for place in finder.places(correction, key):
            row = rows[place]
            rows[place] = (*row[:column], correction.answer, *row[column + 1 :])
            if (place, column) in done:
                faults.append(assembly.lines.fault(Message("bad-key.corrected-twice"), *key))
            done.add((place, column))
            message = Message(
                "answer-corrected", answer=correction.answer, reason=correction.reason
            )
            notes.append(table.fault_of(message, table.numbers[place], column))
    reasons: dict[str, list[int]] = {}
    for turn, entry in enumerate(assembly.leave_out):
        reasons.setdefault(entry.reason, []).extend(finder.places(entry, ("leave_out", turn)))
    sifting.table = replace(table, rows=rows)
    sifting.everyone = sifting.table
    named = [(Message("why.listed", reason=why), sorted(set(at))) for why, at in reasons.items()]
    sifting.take_out("listed", named)


def _keep_eligible(sifting: Sifting, assembly: Assembly, notes: list[Fault]) -> None:
    """Apply `[eligible]`."""
    table = sifting.table
    reasons = []
    for heading, answers in assembly.eligible.items():
        (column,) = table.places(heading)
        given = places_by_answer([row[column] for row in table.rows])
        spelt = {key: trim(table.rows[places[0]][column]) for key, places in given.items()}
        allowed = set(map(fold, answers))
        others = {key: places for key, places in given.items() if key not in allowed}
        unlisted = [spelt[key] for key in others]
        notes += not_given(assembly, ("eligible", heading), answers, given, unlisted)
        if places := sorted(place for places in others.values() for place in places):
            counts = [counted(spelt[key], len(others[key])) for key in _commonest_first(others)]
            reasons.append((Message("why.ineligible", heading=heading, answers=counts), places))
    sifting.take_out("ineligible", reasons)


def places_by_answer(cells: Sequence[str]) -> dict[str, list[int]]:
    """For each answer, folded, the places of the cells that give it."""
    keys = {cell: fold(cell) for cell in set(cells)}
    places: dict[str, list[int]] = {}
    for place, cell in enumerate(cells):
        places.setdefault(keys[cell], []).append(place)
    return places


def counted(answer: str, count: int) -> Message:
    """An answer with the number of people who gave it."""
    return Message("answer.given" if answer else "answer.blank", answer=answer, count=count)


def not_given(
    assembly: Assembly,
    key: Key,
    answers: Sequence[str],
    given: Collection[str],
    unlisted: Sequence[str],
) -> Iterator[Fault]:
    """The warning, if one is due, that the key lists answers which are not among the `given`."""
    if absent := [answer for answer in filled(answers) if fold(answer) not in given]:
        others = filled(unlisted)
        hint = f" {suggestion(absent[0], others, 'answers')}" if others else ""
        message = Message("answer-not-given", key=key_text(key), answers=absent, suggestion=hint)
        yield assembly.lines.fault(message, *key)


def _commonest_first(places: dict[str, list[int]]) -> list[str]:
    return sorted(places, key=lambda answer: -len(places[answer]))


class _Finder:
    """Finds the rows that an amendment means."""

    def __init__(self, sifting: Sifting, assembly: Assembly, faults: list[Fault]) -> None:
        self._lines = assembly.lines
        self._faults = faults
        self._table = sifting.table
        at = sifting.id_place
        self._ids = None if at is None else [row[at] for row in sifting.table.rows]
        self._by_id = places_by_answer(self._ids or ())
        self._by_row = places_by_answer([str(int(row)) for row in sifting.table.numbers])

    def places(self, entry: Amendment, key: Key) -> list[int]:
        """Every row with the id, or the one row with the number. A mistake gives none."""
        numbered = self._by_row.get(str(entry.row), [])
        on_row = [place for place in numbered if self._is_from(place, entry)]
        if entry.id is None:
            if len(on_row) == 1:
                return on_row
            message = Message("unknown-row.several" if on_row else "unknown-row", row=entry.row)
        elif self._ids is None:
            message = Message("unknown-id.no-column")
        elif (with_id := self._by_id.get(fold(entry.id))) is None:
            message = Message("unknown-id.amendment", person=entry.id)
        elif found := [place for place in with_id if entry.row is None or place in on_row]:
            return found
        else:
            message = Message("unknown-row.moved", row=entry.row, person=entry.id)
        self._faults.append(self._lines.fault(message, *key, "row" if entry.id is None else "id"))
        return []

    def _is_from(self, place: int, entry: Amendment) -> bool:
        """Whether the row is in the entry's file and sheet, as far as the entry names them."""
        number = self._table.numbers[place]
        origin = number.origin if isinstance(number, RowNumber) else self._table.origin
        assert origin is not None
        name = fold(os.path.basename(origin.file))  # noqa: PTH119 (it may end in a sheet)
        file = fold(entry.file or name)
        # The origin names no sheet where only one was read.
        in_sheet = not entry.sheet or fold(origin.sheet) in ("", fold(entry.sheet))
        return in_sheet and (name == file or name.startswith(f"{file},"))
