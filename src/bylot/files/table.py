"""A table of text with a header, whatever it came from."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault
from bylot.core.messages.quoting import listed, quoted, shown
from bylot.core.spelling import fold_heading, suggestion, trim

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

    def place(self, heading: str, purpose: str, faults: list[Fault]) -> int | None:
        """Where the one column of this name is. If there is not just one, add to `faults`."""
        found = self.places(heading)
        if len(found) == 1:
            return found[0]
        if found:
            letters = listed([column_letters(place) for place in found])
            code = "repeated-column"
            message = f"Columns {letters} are each headed {quoted(heading)}. Rename all but one."
        else:
            names = [trim(name) for name in self.columns if trim(name)]
            code = "missing-column"
            message = (
                f"No column is headed {quoted(heading)}, which is needed {purpose}. "
                f"{suggestion(heading, names, 'columns')} Make the names agree."
            )
        faults.append(self.fault(code, message, self.header_number))
        return None

    def fault(
        self, code: str, message: str, row: int | None = None, place: int | None = None
    ) -> Fault:
        """A fault at this row number and in the column at this place."""
        column = None if place is None else trim(self.columns[place]) or column_letters(place)
        return Fault(code, message, self.file, row, column and shown(column))

    def repeats_header(self, row: Row, places: Iterable[int]) -> bool:
        """Whether the row is the header again, as when two exports are pasted together."""
        return all(fold(row[place]) == fold(self.columns[place]) for place in places)

    def passed_over(self, rows: Sequence[tuple[int, Row]], reason: str) -> list[Fault]:
        """The note, if one is due, that these numbered rows were not used."""
        if not rows:
            return []
        first, cells = rows[0]
        message = f"Passed over {quoted(', '.join(filled(cells)))}: {reason}."
        return [self.fault("passed-over", message + likewise([row for row, _ in rows]), first)]


def filled(row: Iterable[str]) -> list[str]:
    """The cells that hold more than spaces."""
    return [text for cell in row if (text := trim(cell))]


def likewise(numbers: Sequence[int]) -> str:
    """A sentence that names the rows after the first, which a fault is reported at."""
    others = numbers[1:]
    return f" Likewise row{'s' * (len(others) > 1)} {listed(others)}." if others else ""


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
            message = f"{len(rest):,} more of the same kind ({code}) start here."
            kept.append(Fault(code, message, file, rest[0].row))
    files = list(dict.fromkeys(file for file, _ in kinds))
    return tuple(sorted(kept, key=lambda fault: (files.index(fault.file), fault.row or 0)))
