"""A sheet's rows before its header is known, and the search for that header."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from bylot.core import limits
from bylot.core.canonical.folding import fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.spelling import trim
from bylot.files.table import Row, Table, filled, likewise

Headings = Sequence[str | Sequence[str]]
"""The columns that a table should have, each as one heading or as several that would do."""

TOP_ROWS = 100


class Cell(NamedTuple):
    """A place in a sheet."""

    row: int
    """The row's number, from 1."""
    column: int
    """The column's place, from 0."""


class From1904(str):
    """A number in a workbook that counts days from 1904, in case it is a date without a format."""

    __slots__ = ()


class Sheet(NamedTuple):
    """What a workbook says of one sheet, besides the text that its cells show."""

    name: str
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    """The numbers of the rows that were hidden, by hand or by a filter."""
    hidden_columns: frozenset[int] = frozenset()
    uncalculated: frozenset[Cell] = frozenset()
    """The formulas with no true result. Their text is empty, or whatever stands in for one."""
    merged: tuple[tuple[Cell, Cell], ...] = ()
    """The first and last cell of each merged range."""


@dataclass(frozen=True, slots=True)
class Grid:
    """The rows that are not empty, which may differ in length, and their numbers."""

    file: str
    rows: Sequence[Row]
    numbers: Sequence[int]
    notes: tuple[Fault, ...] = ()
    sheet: Sheet | None = None
    """None for a text file."""

    @classmethod
    def of(cls, file: str, rows: Iterable[Sequence[str]], first_number: int = 1) -> "Grid":
        """Keep the rows that hold something, within the limits on a table's size."""
        kept = []
        numbers = []
        for number, row in enumerate(rows, first_number):
            if number > 2 * limits.MOST_ROWS + 2:  # Some programs end every line twice.
                raise InputError(too_large(file, number, 1))
            if trim("".join(row)):
                kept.append(tuple(row))
                numbers.append(number)
                if len(kept) > limits.MOST_ROWS or len(row) > limits.MOST_COLUMNS:
                    raise InputError(too_large(file, number, len(row)))
        return cls(file, kept, numbers)

    def table(self, headings: Headings) -> Table:
        """The rows under the one that is most like the expected header."""
        if not self.rows:
            raise InputError(Fault.of(Message("empty-file"), self.file))
        top, matched = find_header(self.rows[:TOP_ROWS], headings)
        if headings and not matched:
            # Sorting a sheet with its header leaves the header anywhere.
            lower, matched = find_header(self.rows[: 50 * TOP_ROWS], headings)
            top = lower if matched == len(headings) else top
        header = self.rows[top]
        width = max(map(_width, self.rows[top:]))
        if width * len(self.rows) > limits.MOST_CELLS:
            raise InputError(too_large(self.file, len(self.rows), width))
        rows = [row if len(row) == width else (row + ("",) * width)[:width] for row in self.rows]
        titles = list(zip(self.numbers[:top], rows[:top], strict=True))
        body = rows[top + 1 :]
        numbers = self.numbers[top + 1 :]
        table = Table(self.file, rows[top], body, numbers, self.numbers[top], titles)
        above = list(zip(self.numbers[:top], self.rows[:top], strict=True))
        notes = [*self.notes, *table.passed_over(above, "passed-over.title")]
        if width > len(header):
            long = [at for at, row in zip(numbers, body, strict=True) if _width(row) > len(header)]
            notes.append(table.fault_of(Message("long-row", likewise=likewise(long)), long[0]))
        return replace(table, notes=tuple(notes))


class Header(NamedTuple):
    """The place of a header among the rows, and how many of the expected headings it has."""

    place: int
    matched: int


def find_header(rows: Sequence[Sequence[str]], headings: Headings) -> Header:
    """The first row with the most of these headings.

    Where no row has any, it is the first row that is more than half as full as the fullest.
    """
    wanted = [
        set(map(fold_heading, [group] if isinstance(group, str) else group)) for group in headings
    ]
    best = Header(0, 0)
    best_score = (0, False)
    for place, row in enumerate(rows):
        cells = filled(row)
        keys = set(map(fold_heading, cells))
        matched = sum(not keys.isdisjoint(group) for group in wanted)
        # A title may be a heading's very word, but it stands alone.
        score = (matched, len(cells) > 1)
        if score > best_score:
            best = Header(place, matched)
            best_score = score
            if score == (len(wanted), True):
                break
    if best.matched or not rows:
        return best
    counts = [len(filled(row)) for row in rows]
    half = max(counts) // 2
    return Header(next((place for place, count in enumerate(counts) if count > half), 0), 0)


def too_large(file: str, rows: int, columns: int) -> Fault:
    """The refusal of a table that reaches this far."""
    key = "over-limit.cells"
    limit = limits.MOST_CELLS
    if rows > limits.MOST_ROWS:
        key = "over-limit.rows"
        limit = limits.MOST_ROWS
    elif columns > limits.MOST_COLUMNS:
        key = "over-limit.columns"
        limit = limits.MOST_COLUMNS
    message = Message(key, rows=rows, columns=columns, limit=limit, most_people=limits.MOST_PEOPLE)
    return Fault.of(message, file)


def _width(row: Row) -> int:
    width = len(row)
    while width and not row[width - 1].strip():
        width -= 1
    return width
