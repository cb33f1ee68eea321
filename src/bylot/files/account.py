"""The account of one sheet: which cells have been read, or set aside, and as what.

A reader claims the cells that it deals with. What nobody claimed is found by subtraction, so no
reader has to remember it.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain

from bylot.core.messages import Fault, Message
from bylot.core.problem import Part, spans
from bylot.files.formats.grid import Cell, Grid, Sheet
from bylot.files.table import Row, column_letters, filled

_READ = ("people", "quotas", "shares")


class Account:
    """The claims on one sheet, or on a text file."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.sheet = grid.sheet or Sheet("")
        self.sideways = False
        """Whether a table on it has a column for each value, so that rows say little."""
        self._claims: dict[tuple[str, frozenset[int] | None], list[int]] = {}

    def claim(self, use: str, numbers: Iterable[int], places: Iterable[int] | None = None) -> None:
        """Put these rows to a use: the whole of each, or its cells at these places."""
        key = (use, None if places is None else frozenset(places))
        self._claims.setdefault(key, []).extend(numbers)

    def rows_used(self, *uses: str) -> set[int]:
        """The numbers of the rows that have a cell of one of these uses, or else of any."""
        claims = (rows for (use, _), rows in self._claims.items() if use in uses or not uses)
        return set(chain.from_iterable(claims))

    def leftover(self) -> list[tuple[int, Row]]:
        """The numbered rows that still hold something once every claimed cell is emptied."""
        left = dict(zip(self.grid.numbers, self.grid.rows, strict=True))
        for (_, places), numbers in self._claims.items():
            for number in numbers:
                row = left.pop(number, ())
                if places is not None:
                    row = tuple("" if at in places else cell for at, cell in enumerate(row))
                    if filled(row):
                        left[number] = row
        return sorted(left.items())

    def set_aside(self, use: str, rows: Sequence[tuple[int, Row]]) -> None:
        """Claim some rows of `leftover`."""
        numbers = [number for number, _ in rows]
        places = None
        if not self.rows_used().isdisjoint(numbers):
            places = {at for _, row in rows for at, cell in enumerate(row) if cell.strip()}
        self.claim(use, numbers, places)

    def uncalculated(self, numbers: Iterable[int], places: Collection[int]) -> list[Fault]:
        """The refusal, if one is due, of formulas with no result among these cells."""
        rows = set(numbers) if self.sheet.uncalculated else set()
        cells = [at for at in self.sheet.uncalculated if at.row in rows and at.column in places]
        return self._about_cells("uncalculated.needed", cells)

    def uncalculated_anywhere(self) -> list[Fault]:
        """The same for the whole sheet, in which nothing could be read."""
        return self._about_cells("uncalculated.needed", self.sheet.uncalculated)

    def warnings(self) -> list[Fault]:
        """What the sheet does not show: hidden cells that were read, and formulas' results."""
        found = self._about_cells("uncalculated.other", self.sheet.uncalculated)
        for use in _READ if self.sheet.hidden_rows else ():
            if hidden := sorted(self.rows_used(use) & self.sheet.hidden_rows):
                message = Message(f"hidden-rows.{use}", count=len(hidden), rows=listed_rows(hidden))
                found.append(Fault.of(message, self.grid.file, hidden[0]))
        figures = (places or () for use, places in self._claims if use in ("quotas", "shares"))
        if columns := sorted(self.sheet.hidden_columns.intersection(chain.from_iterable(figures))):
            letters = list(map(column_letters, columns))
            message = Message("hidden-columns", count=len(letters), letters=letters)
            found.append(Fault.of(message, self.grid.file))
        return found

    def parts(self) -> list[Part]:
        """The account from top to bottom. It first closes with whatever is still unclaimed."""
        self.set_aside("unread", self.leftover())
        width = max(map(len, self.grid.rows), default=0)
        numbers: dict[tuple[str, tuple[int, ...]], set[int]] = {}
        for (use, places), rows in self._claims.items():
            whole = places is None or places.issuperset(range(width))
            columns = () if whole else tuple(sorted(places or ()))
            numbers.setdefault((use, columns), set()).update(rows)
        order = sorted((min(rows), at, use) for (use, at), rows in numbers.items() if rows)
        return [
            Part(
                self.grid.file,
                use,
                tuple(_runs(sorted(numbers[use, places]))),
                tuple(map(column_letters, places)),
            )
            for _, places, use in order
        ]

    def _about_cells(self, key: str, cells: Collection[Cell]) -> list[Fault]:
        if not cells:
            return []
        names = [f"{column_letters(column)}{row}" for row, column in sorted(cells)]
        message = Message(key, count=len(names), cells=names)
        return [Fault.of(message, self.grid.file, min(cells).row)]


def listed_rows(numbers: Sequence[int]) -> list[str]:
    """Ascending row numbers as a message lists them: 2, 5 to 9."""
    return spans(_runs(numbers))


def _runs(numbers: Sequence[int]) -> Iterator[tuple[int, int]]:
    start = 0
    for end in range(1, len(numbers) + 1):
        if end == len(numbers) or numbers[end] != numbers[end - 1] + 1:
            yield int(numbers[start]), int(numbers[end - 1])
            start = end
