"""From a table of quotas to `Quota`s."""

from collections.abc import Sequence
from typing import NamedTuple

from bylot.core import limits
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import listed, quoted
from bylot.core.quotas import Quota
from bylot.core.spelling import nearest, trim
from bylot.files.intake.lookalikes import DATE_ADVICE, is_comment, is_date, is_range, is_total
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
        low = high = first(["amount"])
    if not (names and low and high):
        lacking = [] if names else ["value"] if first(HEADINGS[0]) else ["feature", "value"]
        raise InputError(_bad_header(table, lacking + ["min"] * (not low) + ["max"] * (not high)))
    faults: list[Fault] = []
    headings = [*names, low, high, first(["min_flex"]), first(["max_flex"])]
    places = [table.place(name, "for quotas", faults) if name else None for name in headings]
    if faults:
        raise InputError(*faults)
    return Layout._make(places)


def _bad_header(table: Table, lacking: list[str]) -> Fault:
    found = filled(table.columns)
    message = (
        f"The header {quoted(', '.join(found))} has no column for "
        f"{listed([quoted(name) for name in lacking])}. "
    )
    accepted = {fold(heading) for group in HEADINGS for heading in group}
    unknown = [name for name in found if fold(name) not in accepted]
    for name in lacking:
        if close := nearest(name, unknown, 0.65):
            message += f"The nearest to {quoted(name)} is {quoted(close)}. "
    message += "Head the columns feature, value, min and max."
    return table.fault("quota-header", message, table.header_number)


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
            message = (
                f"This quota on {quoted(feature)} has no value. Fill it in, or delete the row."
            )
            faults.append(table.fault("blank-value", message, number, layout.value))
        elif key in quotas:
            message = (
                f"{quoted(f'{feature} {value}')} already has a quota in row {quotas[key].row}. "
                "Keep one of the two rows."
            )
            faults.append(table.fault("repeated-quota", message, number, layout.value))
        else:
            quotas[key] = Quota(
                feature, value, low or 0, high or 0, low_flex, high_flex, table.file, number
            )
        if len(quotas) > limits.MOST_VALUES:
            found = f"There are {len(rows):,} quotas"
            advice = "Merge small groups."
            raise InputError(
                limits.over_limit(found, limits.MOST_VALUES, "values", advice, table.file)
            )
    if len(features) > limits.MOST_FEATURES:
        found = f"There are {len(features)} features"
        advice = "Leave some out."
        raise InputError(
            limits.over_limit(found, limits.MOST_FEATURES, "features", advice, table.file)
        )
    if not rows:
        message = "There are no quotas under the header. Add one row for each value."
        faults.append(table.fault("no-quotas", message))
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
            message = "This quota is above the header. Move the header to the top."
            faults.append(table.fault("above-header", message, number))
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
                message = f"The quota for {quoted(value)} has no feature. Write it on every row."
                faults.append(table.fault("blank-feature", message, number, layout.feature))
                continue
            is_remark = True
        elif not filled([row[layout.min], row[layout.max]]):
            is_remark = not value or is_comment(feature) or is_total(feature)
        elif not value:
            is_remark = is_total(feature)
        else:
            is_remark = table.repeats_header(row, layout[:4])
        (remarks if is_remark else rows).append((number, row))
    notes += table.passed_over(remarks, "it is not a quota")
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
            faults.append(table.fault("bad-number", str(error), number, place))
            return None

    low = bound(layout.min)
    high = bound(layout.max)
    low_flex = bound(layout.min_flex, True)
    high_flex = bound(layout.max_flex, True)
    if low is not None and high is not None and low > high:
        message = f"The minimum {low} is above the maximum {high}. Lower one or raise the other."
        faults.append(table.fault("min-above-max", message, number, layout.min))
    if low is not None and low_flex is not None and low_flex > low:
        message = f"{low_flex} is above the minimum. Lower it to {low} or less."
        faults.append(table.fault("bad-flex", message, number, layout.min_flex))
    if high is not None and high_flex is not None and high_flex < high:
        message = f"{high_flex} is below the maximum. Raise it to {high} or more."
        faults.append(table.fault("bad-flex", message, number, layout.max_flex))
    return [low, high, low_flex, high_flex]


def _check_dates(
    table: Table, layout: Layout, quotas: list[Quota], faults: list[Fault], notes: list[Fault]
) -> None:
    """A date among ranges was a range once. Elsewhere it may be meant, as a meeting's day is."""
    for quota in quotas:
        if is_date(quota.value):
            message = f"The value {quoted(quota.value)} is a date. {DATE_ADVICE}"
            among_ranges = any(
                is_range(other.value) or other.value.isdecimal()
                for other in quotas
                if other.feature == quota.feature
            )
            fault = table.fault("date-value", message, quota.row, layout.value)
            (faults if among_ranges else notes).append(fault)
