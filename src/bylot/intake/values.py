"""Matching the cells of a pool's column to one feature's quotas."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bylot.arrays import IntArray
from bylot.errors import Fault
from bylot.intake.lookalikes import DATE_ADVICE, is_date, is_day_number, is_range
from bylot.intake.table import Row, Table, likewise
from bylot.spelling import fold, nearest, quoted, suggestion, trim

BLANK = -1
UNKNOWN = -2

_MOST_UNKNOWN = 25


@dataclass(frozen=True, slots=True)
class FeatureColumn:
    """A feature's place in the pool, and its values."""

    place: int
    values: Sequence[str]
    quotas: dict[str, int]
    """For each value, folded, the place of its quota."""

    def codes(self, rows: Sequence[Row]) -> IntArray:
        """For each row the place of its quota, or `BLANK` or `UNKNOWN`."""
        cells = [row[self.place] for row in rows]
        known = {**self.quotas, "": BLANK}
        found = {cell: known.get(fold(cell), UNKNOWN) for cell in set(cells)}
        return np.fromiter(map(found.__getitem__, cells), np.int64, len(cells))

    def resembles(self, row: Row) -> bool:
        """Whether the row's cell is a value, perhaps misspelt."""
        cell = trim(row[self.place])
        return bool(cell) and nearest(cell, self.values, 0.75) is not None

    def is_inside(self, cell: str) -> bool:
        """Whether the cell has swallowed a line of a CSV file that holds one of the values."""
        return any(fold(part) in self.quotas for part in re.split(r"[,;\t|\r\n]", cell))

    def faults(self, table: Table, unmatched: Sequence[int]) -> list[Fault]:
        """One fault for each different cell in the rows at these places."""
        groups: dict[str, list[int]] = {}
        for place in unmatched:
            groups.setdefault(fold(table.rows[place][self.place]), []).append(place)
        faults = []
        for places in list(groups.values())[:_MOST_UNKNOWN]:
            code, message = self._explain(trim(table.rows[places[0]][self.place]))
            numbers = [table.numbers[place] for place in places]
            faults.append(table.fault(code, message + likewise(numbers), numbers[0], self.place))
        if rest := list(groups.values())[_MOST_UNKNOWN:]:
            message = (
                f"{len(rest):,} more different values are in no quota. "
                "Check that this column holds the groups that the quotas name."
            )
            faults.append(
                table.fault("unknown-value", message, table.numbers[rest[0][0]], self.place)
            )
        return faults

    def _explain(self, cell: str) -> tuple[str, str]:
        if not cell:
            return "blank-value", "The cell is empty. Fill it in, or remove the person."
        unknown = f"{quoted(cell)} is in no quota"
        dates = [value for value in self.values if is_date(value) or is_day_number(value)]
        ranges = any(map(is_range, self.values))
        if (is_date(cell) and not dates) or (ranges and (is_date(cell) or is_day_number(cell))):
            return "date-value", f"{unknown}, and looks like a date. {DATE_ADVICE}"
        if dates and is_range(cell):
            return "date-value", f"{unknown}, but the date {quoted(dates[0])} is. {DATE_ADVICE}"
        if re.fullmatch(r"#[A-Z/0]+[!?]?", cell):
            return "formula-error", f"{quoted(cell)} is a formula's error. Mend the formula."
        return "unknown-value", (
            f"{unknown}. {suggestion(cell, self.values, 'values')} "
            "Correct the cell, or add a quota for it."
        )
