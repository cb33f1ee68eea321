"""A table of text with a header, whatever it came from."""

import datetime
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Self

from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.messages import Fault, Message, Severity, as_message
from bylot.core.messages.quoting import shown
from bylot.core.spelling import suggestion, trim

Row = tuple[str, ...]

_MOST_OF_A_KIND = 100
_MOST_PIECES = 10


class Shown(str):
    """The text that a format gives a cell, which remembers the cell's text without the format."""

    __slots__ = ("stored",)
    stored: str


def stored_text(cell: str) -> str:
    """A table's cell without its number format: 1 for a number that shows as 01."""
    return cell.stored if isinstance(cell, Shown) else cell


class Origin(NamedTuple):
    """Where a table stands in its file."""

    file: str
    sheet: str
    left: int
    """The place in the sheet of the table's first column."""
    claim: Callable[[str, Iterable[int]], None]
    """Enters the rows with these numbers in the sheet's account, under a use."""
    among_files: bool = False


class RowNumber(int):
    """The number of a row in a table that was joined from several. As text it says which."""

    origin: Origin

    def __new__(cls, number: int, origin: Origin) -> Self:
        row = super().__new__(cls, number)
        row.origin = origin
        return row

    @classmethod
    def of(cls, number: int, origin: Origin, among_files: bool) -> Self:
        """A number from a table with this origin, unless it has been joined before."""
        own = number.origin if isinstance(number, RowNumber) else origin
        return cls(number, own._replace(among_files=True) if among_files else own)

    def __reduce__(self) -> tuple[Callable[..., object], tuple[int | str]]:
        # A message may be sent to another process, but the sheet stays here.
        text = str(self)
        return (int, (int(self),)) if text.isdecimal() else (as_message, (text,))

    def __str__(self) -> str:
        if self.origin.among_files:
            file = os.path.basename(self.origin.file)  # noqa: PTH119 (it may end in a sheet)
            return Message("place.row-of-file", row=int(self), file=file)
        if self.origin.sheet:
            return Message("place.row-of-sheet", row=int(self), sheet=self.origin.sheet)
        return str(int(self))


@dataclass(frozen=True, slots=True)
class Table:
    """The cells under a header, unaltered. Each row is as wide as `columns`."""

    file: str
    columns: Row
    rows: Sequence[Row]
    numbers: Sequence[int]
    """Each row's number, as a spreadsheet shows it. Those of a joined table may repeat."""
    header_number: int | None = None
    """None for records from a program, which have no remarks among them."""
    titles: Sequence[tuple[int, Row]] = ()
    """The numbered rows above the header."""
    notes: tuple[Fault, ...] = ()
    origin: Origin | None = None
    """None where no account is kept."""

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
        file = row.origin.file if isinstance(row, RowNumber) else self.file
        return Fault.of(message, file, row and int(row), column and shown(column))

    def claim(self, numbers: Iterable[int], use: str) -> None:
        """Enter the rows with these numbers in the account, if one is kept."""
        rows: dict[Origin | None, list[int]] = {}
        for number in numbers:
            origin = number.origin if isinstance(number, RowNumber) else self.origin
            rows.setdefault(origin, []).append(number)
        for origin, own in rows.items():
            if origin is not None:
                origin.claim(use, own)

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


def cell_at(row: Row, place: int | None) -> str:
    """The trimmed cell at this place, which the row need not reach."""
    return "" if place is None or place >= len(row) else trim(row[place])


def cut_across(header: Row, cores: Sequence[tuple[int, int]]) -> list[range]:
    """The places of each table that stands under this header, from left to right.

    Each core is the first and last place of the columns that one table needs. Tables part at an
    empty heading, or else where the first table's headings start again.
    """
    whole = [range(len(header))]
    if len(cores) < 2:
        return whole
    start = next(place for place, cell in enumerate(header) if trim(cell))
    lead = cores[0][0] - start
    cuts = [0]
    for (_, end), (begin, _) in pairwise(cores):
        gaps = [place + 1 for place in range(end + 1, begin) if not trim(header[place])]
        cut = gaps[-1] if gaps else begin - lead
        if cut <= end or (not gaps and _stem(header[cut]) != _stem(header[start]) and lead > 1):
            return whole
        cuts.append(cut)
    return [range(left, right) for left, right in pairwise([*cuts, len(header)])]


def _stem(heading: str) -> str:
    return "".join(filter(str.isalpha, fold(heading)))


def rejoined(pieces: Sequence[str], exists: Callable[[str], object]) -> list[str]:
    """Names that were split at every comma, with those put back together that have one."""
    names = []
    start = 0
    while start < len(pieces):
        ends = range(start + 1, min(start + _MOST_PIECES, len(pieces)) + 1)
        end = next((end for end in ends if exists(",".join(pieces[start:end]))), start + 1)
        names.append(",".join(pieces[start:end]))
        start = end
    return names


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
