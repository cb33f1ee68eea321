"""From lines of figures to `Quota`s."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from bylot.core import limits
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.quotas import Quota
from bylot.files.headings import meanings_of
from bylot.files.intake.figures import claim, set_aside
from bylot.files.intake.lines import Line
from bylot.files.intake.lookalikes import is_date, is_range
from bylot.files.intake.pool_values import PoolValues
from bylot.files.intake.shares import with_shares
from bylot.files.intake.totals import find_totals
from bylot.files.numerals import NumberError, is_number, parse_number, parse_share, parse_whole
from bylot.files.table import cell_at, stored_text

if TYPE_CHECKING:
    from fractions import Fraction


def read_quotas(
    lines: Sequence[Line],
    size: int | None,
    pool: PoolValues,
    faults: list[Fault],
    notes: list[Fault],
) -> list[tuple[Line, Quota]]:
    """Each quota with its line, adding to `faults` and `notes`.

    A quota with a faulty number is returned too, so that the pool can still be checked against it.
    """
    totals = find_totals(lines, size, pool)
    notes += set_aside([line for line, total in zip(lines, totals, strict=True) if total], "total")
    lines = [line for line, total in zip(lines, totals, strict=True) if not total]
    lines = [_as_in_pool(line, pool) for line in lines]
    claim(lines, "quotas")
    named = with_shares(unbounded(lines, faults, notes), notes)
    bounds = _Bounds(lines, size, faults)
    found = [(line, bounds.of(line, quota)) for line, quota in named]
    if bounds.percentages and size is None:
        line, place = bounds.percentages[0]
        faults.append(line.fault_of(Message("no-size.percent", text=line.cell(place)), place))
    elif bounds.percentages:
        line, place = bounds.percentages[0]
        quota = next(quota for other, quota in found if other is line)
        message = Message(
            "percent-bounds",
            count=len(bounds.percentages),
            text=line.cell(place),
            size=size,
            quota=quota.name,
            min=quota.min,
            max=quota.max,
        )
        notes.append(line.fault_of(message, place))
    if totals and not lines:
        faults.append(Fault.of(Message("no-quotas.table"), notes[-1].file))
    return found


def unbounded(
    lines: Sequence[Line], faults: list[Fault], notes: list[Fault]
) -> list[tuple[Line, Quota]]:
    """Each line that names a value of its own, with a quota of no seats for that value."""
    features: dict[str, str] = {}
    quotas: dict[tuple[str, str], tuple[Line, Quota]] = {}
    for line in lines:
        feature = features.setdefault(fold(line.feature), line.feature)
        key = (feature, fold(line.value))
        file = line.block.account.grid.file
        if not line.value:
            message = Message("blank-value.quota", feature=feature)
            faults.append(line.fault_of(message, line.block.layout.value))
        elif key in quotas:
            first, other = quotas[key]
            message = Message(
                "repeated-quota" if first.block is line.block else "repeated-quota.tables",
                quota=f"{feature} {line.value}",
                other_file=other.file,
                other_row=other.row,
            )
            faults.append(line.fault_of(message, line.block.layout.value))
        else:
            row = line.block.row_in_sheet(line.number)
            quotas[key] = (line, Quota(feature, line.value, 0, 0, file=file, row=row))
        if len(quotas) > limits.MOST_VALUES:
            message = Message("over-limit.quotas", count=len(lines), limit=limits.MOST_VALUES)
            raise InputError(Fault.of(message, file))
    if len(features) > limits.MOST_FEATURES:
        message = Message("over-limit.features", count=len(features), limit=limits.MOST_FEATURES)
        raise InputError(Fault.of(message, file))
    _check_dates([line for line, _ in quotas.values()], faults, notes)
    return list(quotas.values())


def _as_in_pool(line: Line, pool: PoolValues) -> Line:
    """The line with 1 for a value that only shows as 01, where the pool says 1."""
    cell = line.row[line.block.layout.value] if line.value else ""
    if stored_text(cell) == cell or pool.has_under(line.feature, line.value):
        return line
    stored = stored_text(cell)
    return line._replace(value=stored) if pool.has_under(line.feature, stored) else line


class _Bounds:
    """Reads bounds, which are seats or percentages of the seats."""

    def __init__(self, lines: Sequence[Line], size: int | None, faults: list[Fault]) -> None:
        self.percentages: list[tuple[Line, int]] = []
        self._size = size
        self._faults = faults
        # Under a heading such as "min %", bare numbers that never pass 1 are fractions.
        cells = [
            line.cell(line.block.layout.max)
            for line in lines
            if _headed_percent(line, line.block.layout.max)
        ]
        bare = [cell for cell in cells if is_number(cell) and "%" not in cell]
        self._fractions = bool(bare) and all(parse_number(cell, small=True) <= 1 for cell in bare)

    def of(self, line: Line, quota: Quota) -> Quota:
        """The quota with the line's bounds. Shares round outwards, and a faulty bound is 0."""
        layout = line.block.layout
        low = self._seats(line, layout.min)
        high = low if layout.max == layout.min else self._seats(line, layout.max)
        low_flex, high_flex = (
            self._seats(line, place) if place is not None and line.cell(place) else None
            for place in (layout.min_flex, layout.max_flex)
        )
        quota = replace(
            quota,
            min=math.floor(low or 0),
            max=math.ceil(high or 0),
            min_flex=_rounded(low_flex, math.floor),
            max_flex=_rounded(high_flex, math.ceil),
        )
        if low is not None and high is not None and low > high:
            message = Message("min-above-max.row", min=_shown(low), max=_shown(high))
            self._faults.append(line.fault_of(message, layout.min))
        if low is not None and quota.min_flex is not None and quota.min_flex > quota.min:
            message = Message("bad-flex.min", flex=quota.min_flex, min=quota.min)
            self._faults.append(line.fault_of(message, layout.min_flex))
        if high is not None and quota.max_flex is not None and quota.max_flex < quota.max:
            message = Message("bad-flex.max", flex=quota.max_flex, max=quota.max)
            self._faults.append(line.fault_of(message, layout.max_flex))
        return quota

    def _seats(self, line: Line, place: int) -> "Fraction | int | None":
        text = line.cell(place)
        try:
            if "%" not in fold(text) and not (text and _headed_percent(line, place)):
                return parse_whole(text)
            share = parse_share(text, percent=not self._fractions)
        except NumberError as error:
            message = Message("bad-number.quota", reason=error.reason)
            self._faults.append(line.fault_of(message, place))
            return None
        self.percentages.append((line, place))
        return None if self._size is None else share * self._size


def _headed_percent(line: Line, place: int) -> bool:
    return "percent" in meanings_of(cell_at(line.block.header, place))


def _rounded(seats: "Fraction | int | None", way: Callable[["Fraction | int"], int]) -> int | None:
    return None if seats is None else way(seats)


def _shown(seats: "Fraction | int") -> float:
    return int(seats) if seats % 1 == 0 else round(float(seats), 2)


def _check_dates(lines: Sequence[Line], faults: list[Fault], notes: list[Fault]) -> None:
    """A date among ranges was a range once. Elsewhere it may be meant, as a meeting's day is."""
    for line in lines:
        if is_date(line.value):
            among_ranges = any(
                is_range(other.value) or other.value.isdecimal()
                for other in lines
                if fold(other.feature) == fold(line.feature)
            )
            key = "date-value.quota" if among_ranges else "date-value.note"
            fault = line.fault_of(Message(key, value=line.value), line.block.layout.value)
            (faults if among_ranges else notes).append(fault)
