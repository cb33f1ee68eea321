"""A table of text with a header, whatever it came from."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.messages import Fault, Message, Severity
from bylot.core.messages.quoting import shown
from bylot.core.spelling import suggestion, trim

Row = tuple[str, ...]

_MOST_OF_A_KIND = 100


@dataclass(frozen=True, slots=True)
class Table:
    """The cells under a header, unaltered. Each row is as wide as `columns`."""

    file: str
    columns: Row
    rows: Sequence[Row]
    numbers: Sequence[int]
    """Each row's number, as a spreadsheet shows it."""
    header_number: int | None = None
    """None for records from a program, which have no remarks among them."""
    titles: Sequence[tuple[int, Row]] = ()
    """The numbered rows above the header."""
    notes: tuple[Fault, ...] = ()

    def places(self, heading: str) -> list[int]:
        """Where the columns of this name are. A closer spelling hides a looser one."""
        for form in (fold, fold_heading):
            key = form(heading)
            found = [place for place, name in enumerate(self.columns) if form(name) == key]
            if key and found:
                return found
        return []

    def place(self, heading: str, purpose: Message, faults: list[Fault]) -> int | None:
        """Where the one column of this name is. If there is not just one, add to `faults`."""
        found = self.places(heading)
        if len(found) == 1:
            return found[0]
        if found:
            letters = [column_letters(place) for place in found]
            message = Message("repeated-column", letters=letters, heading=heading)
        else:
            hint = suggestion(heading, filled(self.columns), "columns")
            message = Message("missing-column", heading=heading, purpose=purpose, suggestion=hint)
        faults.append(self.fault_of(message, self.header_number))
        return None

    def place_of_any(
        self, headings: Sequence[str], purpose: Message, faults: list[Fault]
    ) -> int | None:
        """Like `place`, for the first of these headings that the table has."""
        return self.place(next(filter(self.places, headings), headings[0]), purpose, faults)

    def fault_of(self, message: Message, row: int | None = None, place: int | None = None) -> Fault:
        """A message's fault at this row number and in the column at this place."""
        column = None if place is None else trim(self.columns[place]) or column_letters(place)
        return Fault.of(message, self.file, row, column and shown(column))

    def repeats_header(self, row: Row, places: Iterable[int]) -> bool:
        """Whether the row is the header again, as when two exports are pasted together."""
        return all(fold(row[place]) == fold(self.columns[place]) for place in places)

    def passed_over(self, rows: Sequence[tuple[int, Row]], key: str) -> list[Fault]:
        """The note with this key, if one is due, that these numbered rows were not used."""
        if not rows:
            return []
        first, cells = rows[0]
        numbers = [number for number, _ in rows]
        message = Message(key, cells=", ".join(filled(cells)), likewise=likewise(numbers))
        return [self.fault_of(message, first)]

    def split_cell_faults(self) -> list[Fault]:
        """The notes on rows that are too long, as errors.

        Where a column holds decimals, a comma that split its cell would turn 12,5 into 12.
        """
        return [
            replace(note, message=Message("long-row.refused", **note.fields))
            for note in self.notes
            if note.code == "long-row"
        ]


def filled(row: Iterable[str]) -> list[str]:
    """The cells that hold more than spaces."""
    return [text for cell in row if (text := trim(cell))]


def likewise(numbers: Sequence[int]) -> str:
    """A sentence that names the rows after the first, which a fault is reported at."""
    others = list(numbers[1:])
    return Message("likewise", count=len(others), rows=others) if others else ""


def column_letters(place: int) -> str:
    """A spreadsheet's name for the column at this place: A, B, … Z, AA."""
    before, last = divmod(place, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_text(cell: object) -> str:
    """A workbook's or DataFrame's cell as a spreadsheet would show it."""
    if isinstance(cell, str):
        return str(cell)
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e18:
            return str(int(cell))
        # A spreadsheet shows 15 digits, which hides the rounding in 0.1 * 30.
        return f"{cell:.15g}" if cell == cell else ""
    if isinstance(cell, bool):
        return str(cell).upper()
    text = str(cell)
    if cell is None or text in ("nan", "NaN", "NaT", "<NA>"):
        return ""
    return text.removesuffix(" 00:00:00") if isinstance(cell, datetime.datetime) else text


def abridged(faults: Iterable[Fault]) -> tuple[Fault, ...]:
    """Each fault once, by file and row, with a count in place of a flood of one kind."""
    kinds: dict[tuple[str | None, str], list[Fault]] = {}
    for fault in dict.fromkeys(faults):
        kinds.setdefault((fault.file, fault.code), []).append(fault)
    kept = []
    for (file, code), kind in kinds.items():
        kept += kind[:_MOST_OF_A_KIND]
        if rest := kind[_MOST_OF_A_KIND:]:
            is_error = rest[0].severity == Severity.ERROR
            key = "more-of-a-kind.error" if is_error else "more-of-a-kind.note"
            kept.append(Fault(code, Message(key, count=len(rest), kind=code), file, rest[0].row))
    files = list(dict.fromkeys(file for file, _ in kinds))
    return tuple(sorted(kept, key=lambda fault: (files.index(fault.file), fault.row or 0)))
