"""A column of answers, and the values that a rule derives from it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Self

from bylot.core.messages import Fault, Message
from bylot.core.spelling import trim
from bylot.files.table import Table


class Missing(Enum):
    """Why a row has no value."""

    BLANK = "blank"
    UNREADABLE = "unreadable"
    UNMATCHED = "unmatched"
    """The answer is clear, but no quota is meant for it."""


class Column:
    """The cells at one place of a table, in all its rows or in those at the places `rows`."""

    def __init__(self, table: Table, place: int, rows: Iterable[int] | None = None) -> None:
        self._table = table
        self._place = place
        self._rows = range(len(table.rows)) if rows is None else list(rows)
        self.heading = table.columns[place]
        self.cells = [table.rows[row][place] for row in self._rows]

    @classmethod
    def of(cls, file: str, heading: str, cells: Sequence[str], numbers: Sequence[int]) -> Self:
        """A column that stands in no table."""
        return cls(Table(file, (heading,), [(cell,) for cell in cells], numbers), 0)

    def fault(self, message: Message) -> Fault:
        """A message's fault in the column as a whole."""
        return self._table.fault_of(message, None, self._place)

    def numbers(self, cells: Collection[str]) -> list[int]:
        """The numbers of the rows that have one of these cells."""
        wanted = set(cells)
        pairs = zip(self._rows, self.cells, strict=True)
        return [self._table.numbers[row] for row, cell in pairs if cell in wanted]

    def about(self, cells: Collection[str], key: str, **fields: object) -> list[Fault]:
        """One message for all the rows that have one of these cells, if there are any.

        It gets their `count`, their `rows` and the first `cell`.
        """
        if not cells:
            return []
        rows = self.numbers(cells)
        first = trim(next(filter(set(cells).__contains__, self.cells)))
        message = Message(key, count=len(rows), rows=rows, cell=first, **fields)
        return [self._table.fault_of(message, rows[0], self._place)]


@dataclass(frozen=True, slots=True)
class Derived:
    """What a rule made of a column."""

    values: list[str | Missing]
    """For each row, a value as the quotas spell it."""
    faults: list[Fault] = field(default_factory=list)
    """Errors that no decision on missing values mends. With any, `values` are not to be used."""
    notes: list[Fault] = field(default_factory=list)
    missing: Mapping[Missing, list[Fault]] = field(default_factory=dict)
    """Notes that name the rows with no value, other than the blank ones."""

    def refusals(self, kind: Missing) -> list[Fault]:
        """The notes on these rows as errors, for an organiser who has not decided about them."""
        key = "no-value.unmatched" if kind is Missing.UNMATCHED else "no-value.unreadable"
        return [
            replace(note, message=Message(key, what=note.message, **note.fields))
            for note in self.missing.get(kind, ())
        ]
