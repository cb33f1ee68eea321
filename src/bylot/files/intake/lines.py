"""One table of figures by feature and value, and which of its rows give such a figure.

Quotas and the population's shares are both laid out so.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.core.messages.quoting import shown
from bylot.core.spelling import trim
from bylot.files.account import Account
from bylot.files.intake.lookalikes import is_comment, is_ditto, is_total, says_only_total
from bylot.files.intake.pool_values import PoolValues
from bylot.files.numerals import is_number
from bylot.files.table import Row, cell_at, column_letters

_FEATURE_AND_VALUE = re.compile(r"(.+?)(?:[:=|/_]| [-–] )(.+)")


class Layout(NamedTuple):
    """The place of each column. One column of figures is both `min` and `max`."""

    feature: int | None
    """None where features are named among the values, or by `title`."""
    value: int
    min: int
    max: int
    min_flex: int | None = None
    max_flex: int | None = None
    title: str = ""

    @property
    def places(self) -> list[int]:
        """The places of the columns that are read."""
        return sorted({place for place in self[:6] if isinstance(place, int)})


@dataclass(frozen=True)
class Block:
    """A header and the rows under it. If it runs sideways, they are the sheet's columns."""

    account: Account
    header: Row
    header_number: int | None
    layout: Layout
    rows: Sequence[tuple[int, Row]] = ()
    sideways: bool = False
    rank: int = 0
    """That of its worst heading, as `meanings_of` gives it."""
    remarks: tuple[Fault, ...] = ()
    """What must be said if it is read."""
    share: int | None = None
    """The place of the population's shares beside quotas. It has no say in what a row is."""

    def claim(self, use: str, numbers: Iterable[int]) -> None:
        """Enter the table's cells of these rows in the account."""
        self.account.sideways = self.sideways
        places = self.layout.places + ([] if self.share is None else [self.share])
        self.account.claim(use, *self._in_sheet(numbers, places))

    def uncalculated(self, numbers: Iterable[int]) -> list[Fault]:
        """The refusal, if one is due, of the formulas with no result in these rows."""
        return self.account.uncalculated(*self._in_sheet(numbers, self.layout.places))

    def fault_of(self, message: Message, number: int | None, place: int | None = None) -> Fault:
        """A message's fault at this row of the table, and in the column at this place."""
        row = self.row_in_sheet(number, place)
        if self.sideways and number:
            return Fault.of(message, self.account.grid.file, row, column_letters(number - 1))
        column = None if place is None else cell_at(self.header, place) or column_letters(place)
        return Fault.of(message, self.account.grid.file, row, column and shown(column))

    def row_in_sheet(self, number: int | None, place: int | None = None) -> int | None:
        """The number of the sheet's row that has this cell, by default that of the value."""
        if self.sideways and number:
            return 1 + (self.layout.value if place is None else place)
        return number or None

    def _in_sheet(self, numbers: Iterable[int], places: list[int]) -> tuple[list[int], list[int]]:
        if self.sideways:
            return [at + 1 for at in places], [number - 1 for number in numbers]
        return list(numbers), places


class Line(NamedTuple):
    """A row of a block, and what it is."""

    kind: str
    """"figures", "total", "remark", or "stray" for figures that belong to no feature."""
    block: Block
    number: int
    row: Row
    feature: str = ""
    value: str = ""

    def cell(self, place: int | None) -> str:
        """The text at this place."""
        return cell_at(self.row, place)

    def fault_of(self, message: Message, place: int | None = None) -> Fault:
        """A message's fault in this row."""
        return self.block.fault_of(message, self.number, place)


def lines_of(block: Block, pool: PoolValues) -> Iterator[Line]:
    """Each row that has something in the block's columns.

    A feature that is named once, on its first row or as a subheading, holds for the rows below it,
    down to the first gap or remark among its values.
    """
    layout = block.layout
    places = layout.places
    above = layout.title
    times_named = 0
    last = None  # The row of the feature's latest value.
    for number, row in block.rows:
        if not any(cell_at(row, place) for place in places):
            continue
        feature = cell_at(row, layout.feature)
        feature = "" if is_ditto(feature) else feature
        value = cell_at(row, layout.value)
        figures = [cell_at(row, layout.min), cell_at(row, layout.max)]
        if layout.feature is None:
            feature, value = _parted(value, above, any(figures), pool)
        carries = bool(above) and times_named < 2 and last in (None, number - 1)
        if all(fold(cell_at(row, at)) == fold(cell_at(block.header, at)) for at in places):
            kind = "remark"
        elif feature:
            kind = _named_kind(feature, value, any(figures), pool)
            if kind == "figures":
                times_named = times_named + 1 if fold(feature) == fold(above) else 1
                above = feature
                last = number
            elif not value and kind == "remark":
                above = feature.rstrip(": ")
                above = "" if is_comment(above) else above
                times_named = 0
                last = None
        elif not value or not any(map(is_number, figures)):
            # A value whose figures were forgotten is no remark.
            forgotten = carries and value and pool.has_under(above, value)
            kind = "figures" if forgotten else "remark"
            if not forgotten and not any(figures) and pool.has_heading(value):
                feature = value  # A subheading among the values.
                above = value
                times_named = 0
                last = None
        elif _is_total(value, above, carries, pool):
            kind = "total"
        elif (carries or layout.feature is None) and _may_have(above, value, pool):
            kind = "figures"
        else:
            kind = "stray"
        if kind == "figures" and not feature:
            feature = above
            last = number
        yield Line(kind, block, number, row, feature, value)


def _parted(label: str, above: str, has_figures: bool, pool: PoolValues) -> tuple[str, str]:
    """The feature and the value in a table that has one column for both."""
    if pool.has_under(above, label):
        return "", label
    if not has_figures:
        return label, ""
    parts = _FEATURE_AND_VALUE.fullmatch(label)
    if parts and (pool.has_heading(parts[1]) if pool else ": " in label):
        return trim(parts[1]), trim(parts[2])
    return "", label


def _named_kind(feature: str, value: str, has_figures: bool, pool: PoolValues) -> str:
    if not has_figures:
        if not value or is_comment(feature) or is_total(feature):
            return "remark"
        # Such as "Seats, 40".
        is_aside = is_number(value) and pool and not pool.has_heading(feature)
        return "remark" if is_aside else "figures"
    if not value:
        return "total" if is_total(feature, anywhere=True) else "figures"
    is_sum = says_only_total(feature) and not pool.has_heading(feature)
    return "total" if is_sum else "figures"


def _is_total(value: str, above: str, carries: bool, pool: PoolValues) -> bool:
    labelled = says_only_total(value, above) or (not carries and is_total(value))
    return labelled and not pool.has_under(above, value)


def _may_have(feature: str, value: str, pool: PoolValues) -> bool:
    """False where the pool has the value in another column, and not in the feature's."""
    if not pool.has_heading(feature) or pool.has_under(feature, value):
        return bool(feature)
    return not pool.has(value)
