"""From a table of quotas to `Quota`s."""

from collections.abc import Sequence
from typing import NamedTuple

from bylot.core import limits
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.quotas import Quota
from bylot.core.spelling import nearest, trim
from bylot.files.intake.lookalikes import is_comment, is_date, is_range, is_total
from bylot.files.numerals import NumberError, is_number, parse_whole
from bylot.files.table import Row, Table, filled

# In the order tried. `feature` heads the values when it stands beside `category`.
NAME_HEADINGS = (
    ("feature", "value"),
    ("FeatureName", "ValueName"),
    ("category", "name"),
    ("category", "value"),
    ("category", "feature"),
    ("feature", "name"),
)
_MIN_HEADINGS = ("min", "MinQuota", "minimum")
_MAX_HEADINGS = ("max", "MaxQuota", "maximum")

HEADINGS = (
    tuple(feature for feature, _ in NAME_HEADINGS),
    tuple(value for _, value in NAME_HEADINGS),
    (*_MIN_HEADINGS, "amount"),
    (*_MAX_HEADINGS, "amount"),
)
"""For each column that quotas need, the headings that it may have."""


class Layout(NamedTuple):
    """The place of each column of a table of quotas."""

    feature: int
    value: int
    min: int
    max: int
    min_flex: int | None = None
    max_flex: int | None = None


def find_layout(table: Table) -> Layout:
    """Decide from the whole header which column is which."""

    def first(headings: Sequence[str]) -> str | None:
        return next((heading for heading in headings if table.places(heading)), None)

    names = next((pair for pair in NAME_HEADINGS if all(map(table.places, pair))), None)
    low = first(_MIN_HEADINGS)
    high = first(_MAX_HEADINGS)
    if not low and not high:
        low = first(["amount"])
        high = low
    if not (names and low and high):
        present = {"feature": names or first(HEADINGS[0]), "value": names, "min": low, "max": high}
        raise InputError(_bad_header(table, [name for name in present if not present[name]]))
    faults: list[Fault] = []
    headings = [*names, low, high, first(["min_flex"]), first(["max_flex"])]
    purpose = Message("purpose.quotas")
    places = [table.place(name, purpose, faults) if name else None for name in headings]
    if faults:
        raise InputError(*faults)
    return Layout._make(places)


def _bad_header(table: Table, lacking: list[str]) -> Fault:
    found = filled(table.columns)
    accepted = {fold(heading) for group in HEADINGS for heading in group}
    unknown = [name for name in found if fold(name) not in accepted]
    hints = [
        Message("suggestion.heading", heading=name, nearest=close)
        for name in lacking
        if (close := nearest(name, unknown, 0.65))
    ]
    key = "quota-header.near" if hints else "quota-header"
    message = Message(key, header=", ".join(found), lacking=lacking, hints=hints)
    return table.fault_of(message, table.header_number)


def read_quotas(table: Table, faults: list[Fault], notes: list[Fault]) -> list[Quota]:
    """The table's quotas, adding to `faults` and `notes`.

    A quota with a faulty number is returned too, so that the pool can still be checked against it.
    """
    layout = find_layout(table)
    rows = quota_rows(table, layout, faults, notes)
    features: dict[str, str] = {}
    quotas: dict[tuple[str, str], Quota] = {}
    for number, row in rows:
        feature = trim(row[layout.feature])
        value = trim(row[layout.value])
        feature = features.setdefault(fold(feature), feature)
        low, high, low_flex, high_flex = _bounds(table, layout, number, row, faults)
        key = (feature, fold(value))
        if not value:
            message = Message("blank-value.quota", feature=feature)
            faults.append(table.fault_of(message, number, layout.value))
        elif key in quotas:
            message = Message(
                "repeated-quota", quota=f"{feature} {value}", other_row=quotas[key].row
            )
            faults.append(table.fault_of(message, number, layout.value))
        else:
            quotas[key] = Quota(
                feature=feature,
                value=value,
                min=low or 0,
                max=high or 0,
                min_flex=low_flex,
                max_flex=high_flex,
                file=table.file,
                row=number,
            )
        if len(quotas) > limits.MOST_VALUES:
            message = Message("over-limit.quotas", count=len(rows), limit=limits.MOST_VALUES)
            raise InputError(table.fault_of(message))
    if len(features) > limits.MOST_FEATURES:
        message = Message("over-limit.features", count=len(features), limit=limits.MOST_FEATURES)
        raise InputError(table.fault_of(message))
    if not rows:
        faults.append(table.fault_of(Message("no-quotas.table")))
    _check_dates(table, layout, list(quotas.values()), faults, notes)
    return list(quotas.values())


def quota_rows(
    table: Table, layout: Layout, faults: list[Fault], notes: list[Fault]
) -> list[tuple[int, Row]]:
    """The numbered rows that are meant as quotas. The others are noted or refused."""

    def has_bounds(row: Row) -> bool:
        return is_number(row[layout.min]) or is_number(row[layout.max])

    for number, row in table.titles:
        if len(filled([row[layout.feature], row[layout.value]])) == 2 and has_bounds(row):
            faults.append(table.fault_of(Message("above-header.quota"), number))
    rows: list[tuple[int, Row]] = []
    remarks: list[tuple[int, Row]] = []
    numbered = list(zip(table.numbers, table.rows, strict=True))
    end = max((number for number, row in numbered if trim(row[layout.feature])), default=0)
    for number, row in numbered:
        feature = trim(row[layout.feature])
        value = trim(row[layout.value])
        if not feature:
            # Past a gap below the data, figures are the organiser's own workings.
            if value and has_bounds(row) and number <= end + 1 and not is_total(value):
                end = max(end, number)
                message = Message("blank-feature", value=value)
                faults.append(table.fault_of(message, number, layout.feature))
                continue
            is_remark = True
        elif not filled([row[layout.min], row[layout.max]]):
            is_remark = not value or is_comment(feature) or is_total(feature)
        elif not value:
            is_remark = is_total(feature)
        else:
            is_remark = table.repeats_header(
                row, (layout.feature, layout.value, layout.min, layout.max)
            )
        if is_remark:
            remarks.append((number, row))
        else:
            rows.append((number, row))
    notes += table.passed_over(remarks, "passed-over.not-a-quota")
    return rows


def _bounds(
    table: Table, layout: Layout, number: int, row: Row, faults: list[Fault]
) -> list[int | None]:
    """The row's min, max, min_flex and max_flex, with None for one that is absent or faulty."""

    def bound(place: int | None, optional: bool = False) -> int | None:
        if place is None or (optional and not trim(row[place])):
            return None
        try:
            return parse_whole(row[place])
        except NumberError as error:
            message = Message("bad-number.quota", reason=error.reason)
            faults.append(table.fault_of(message, number, place))
            return None

    low = bound(layout.min)
    high = bound(layout.max)
    low_flex = bound(layout.min_flex, optional=True)
    high_flex = bound(layout.max_flex, optional=True)
    if low is not None and high is not None and low > high:
        message = Message("min-above-max.row", min=low, max=high)
        faults.append(table.fault_of(message, number, layout.min))
    if low is not None and low_flex is not None and low_flex > low:
        message = Message("bad-flex.min", flex=low_flex, min=low)
        faults.append(table.fault_of(message, number, layout.min_flex))
    if high is not None and high_flex is not None and high_flex < high:
        message = Message("bad-flex.max", flex=high_flex, max=high)
        faults.append(table.fault_of(message, number, layout.max_flex))
    return [low, high, low_flex, high_flex]


def _check_dates(
    table: Table, layout: Layout, quotas: list[Quota], faults: list[Fault], notes: list[Fault]
) -> None:
    """A date among ranges was a range once. Elsewhere it may be meant, as a meeting's day is."""
    for quota in quotas:
        if is_date(quota.value):
            among_ranges = any(
                is_range(other.value) or other.value.isdecimal()
                for other in quotas
                if other.feature == quota.feature
            )
            key = "date-value.quota" if among_ranges else "date-value.note"
            fault = table.fault_of(Message(key, value=quota.value), quota.row, layout.value)
            if among_ranges:
                faults.append(fault)
            else:
                notes.append(fault)
