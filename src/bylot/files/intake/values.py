"""Matching the cells of a pool's column to one feature's quotas."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.messages import Fault, Message
from bylot.core.quotas import Quota
from bylot.core.spelling import nearest, suggestion, trim
from bylot.files.intake.lookalikes import is_date, is_day_number, is_range
from bylot.files.table import Row, Table, likewise

BLANK = -1
UNKNOWN = -2

_MOST_UNKNOWN = 25
_FEWEST_AGES = 8  # Fewer different dates may be bands that a spreadsheet has turned into dates.


class KnownValues:
    """The values that the quotas name, by which a person is known wherever their cells stand."""

    def __init__(self, quotas: Iterable[Quota], headings: Iterable[str] = ()) -> None:
        """`headings` are further columns that stand for features, and may hold anything."""
        self._owners: dict[str, set[str]] = {}
        self._values = []
        features = {}
        for quota in quotas:
            features[fold_heading(quota.feature)] = quota.feature
            self._owners.setdefault(fold(quota.value), set()).add(quota.feature)
            self._values.append(quota.value)
        for heading in headings:
            features.setdefault(fold_heading(heading), heading)
        self._headings = set(features)
        self.features = list(features.values())

    def text(self) -> str:
        """All the features and values, whose letters help to infer a pool's code page."""
        return "\n".join(self.features + self._values)

    def is_feature(self, cell: str) -> bool:
        """Whether the cell names a feature."""
        return fold_heading(cell) in self._headings

    def has(self, feature: str, cell: str) -> bool:
        """Whether the cell is a value of this feature."""
        return feature in self._owners.get(fold(cell), ())

    def features_in(self, cells: Iterable[str]) -> int:
        """For how many features these cells could give a value."""
        owners = [found for cell in cells if (found := self._owners.get(fold(cell)))]
        return min(len(owners), len(set().union(*owners)))


@dataclass(frozen=True)
class FeatureColumn:
    """A feature's place in the pool, and its values."""

    place: int
    quotas: dict[int, Quota]
    """The feature's quotas, by their place among all quotas."""

    @cached_property
    def values(self) -> list[str]:
        """The values as the quotas spell them."""
        return [quota.value for quota in self.quotas.values()]

    @cached_property
    def known(self) -> dict[str, int]:
        """For each value, folded, the place of its quota."""
        return dict(zip(map(fold, self.values), self.quotas, strict=True))

    def codes(self, rows: Sequence[Row]) -> IntArray:
        """For each row the place of its quota, or `BLANK` or `UNKNOWN`."""
        cells = [row[self.place] for row in rows]
        known = {**self.known, "": BLANK}
        found = {cell: known.get(fold(cell), UNKNOWN) for cell in set(cells)}
        return np.fromiter(map(found.__getitem__, cells), np.int64, len(cells))

    def resembles(self, row: Row) -> bool:
        """Whether the row's cell is a value, perhaps misspelt."""
        cell = trim(row[self.place])
        return bool(cell) and nearest(cell, self.values, 0.75) is not None

    def is_inside(self, cell: str) -> bool:
        """Whether the cell has swallowed a line of a CSV file that holds one of the values."""
        return any(fold(part) in self.known for part in re.split(r"[,;\t|\r\n]", cell))

    def faults(self, table: Table, people: Sequence[int], codes: IntArray) -> list[Fault]:
        """One fault for each different unmatched cell, given the people's rows and codes."""
        unmatched = [people[person] for person in np.flatnonzero(codes < 0).tolist()]
        if not unmatched:
            return []
        unused = [quota for code, quota in self.quotas.items() if code not in codes]
        groups: dict[str, list[int]] = {}
        for place in unmatched:
            groups.setdefault(fold(table.rows[place][self.place]), []).append(place)
        faults = self._raw_ages(table, groups)
        for places in list(groups.values())[:_MOST_UNKNOWN]:
            cell = trim(table.rows[places[0]][self.place])
            numbers = [table.numbers[place] for place in places]
            message = self._explain(cell, numbers, unused)
            faults.append(table.fault_of(message, numbers[0], self.place))
        if rest := [places[0] for places in groups.values()][_MOST_UNKNOWN:]:
            message = Message("unknown-value.many", count=len(rest))
            faults.append(table.fault_of(message, table.numbers[rest[0]], self.place))
        return faults

    def _raw_ages(self, table: Table, groups: dict[str, list[int]]) -> list[Fault]:
        """One fault for ages or births under quotas for bands. It takes them out of `groups`."""
        raw = [cell for cell in groups if cell.isdecimal() or is_date(cell)]
        if len(raw) < _FEWEST_AGES or not any(map(is_range, self.values)):
            return []
        places = sorted(place for cell in raw for place in groups.pop(cell))
        numbers = [table.numbers[place] for place in places]
        cell = trim(table.rows[places[0]][self.place])
        key = "date-value.births" if is_date(cell) or is_day_number(cell) else "unknown-value.ages"
        message = Message(key, count=len(numbers), rows=numbers, cell=cell, bands=self.values)
        return [table.fault_of(message, numbers[0], self.place)]

    def _explain(self, cell: str, numbers: Sequence[int], unused: Sequence[Quota]) -> Message:
        """Why the cell that the rows with these numbers have is in no quota."""
        about_cell = partial(Message, cell=cell, likewise=likewise(numbers))
        if not cell:
            return about_cell("blank-value.person")
        dates = [value for value in self.values if is_date(value) or is_day_number(value)]
        ranges = any(map(is_range, self.values))
        if (is_date(cell) and not dates) or (ranges and (is_date(cell) or is_day_number(cell))):
            return about_cell("date-value.cell")
        if dates and is_range(cell):
            return about_cell("date-value.range", date=dates[0])
        if re.fullmatch(r"#[A-Z/0]+[!?]?", cell):
            return about_cell("formula-error")
        hint = suggestion(cell, self.values, "values")
        if not unused:
            return about_cell("unknown-value", suggestion=hint)
        # A value that nobody has suggests that the slip is in the quotas.
        close = nearest(cell, [quota.value for quota in unused], 0.3)
        quota = next((quota for quota in unused if quota.value == close), unused[0])
        return about_cell(
            "unknown-value.unused",
            suggestion=hint,
            unused=quota.value,
            quota_file=quota.file,
            quota_row=quota.row,
        )
