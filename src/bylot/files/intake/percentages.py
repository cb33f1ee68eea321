"""From a table of the population's shares to quotas, in exact arithmetic."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.quotas import Quota
from bylot.core.spelling import trim
from bylot.files.intake.lookalikes import is_total
from bylot.files.intake.quotas import NAME_HEADINGS, Layout, quota_rows, read_quotas
from bylot.files.numerals import NumberError, parse_share
from bylot.files.table import Table, abridged, filled

_SHARE_HEADINGS = ("percent", "percentage", "%", "pct", "share", "proportion", "fraction")
_SHARE_WORD = re.compile(r"%|\b(per ?cent(age)?s?|pct|shares?|proportions?|fractions?)\b")

HEADINGS = (
    tuple(feature for feature, _ in NAME_HEADINGS),
    tuple(value for _, value in NAME_HEADINGS),
    _SHARE_HEADINGS,
)


class _Share(NamedTuple):
    """A cell's share of the population if bare numbers are percentages, and if they are not."""

    as_percent: Fraction
    as_fraction: Fraction


def quotas_of(table: Table, size: int, slack: int, notes: list[Fault]) -> list[Quota]:
    """The floor and ceiling of each share × `size`, each moved out by `slack` seats."""
    faults = table.split_cell_faults()
    notes += [note for note in table.notes if note.code != "long-row"]
    layout = _layout(table)
    rows = dict(quota_rows(table, layout, faults, notes))
    shares: dict[int | None, _Share] = {}
    for number, row in list(rows.items()):
        try:
            shares[number] = _share(row[layout.min])
        except NumberError as error:
            message = Message("bad-share.cell", reason=error.reason)
            faults.append(table.fault_of(message, number, layout.min))
            continue
        if is_total(row[layout.value]) and any(abs(part - 1) <= 0.03 for part in shares[number]):
            notes += table.passed_over([(number, rows.pop(number))], "passed-over.total")
    names = replace(
        table,
        columns=(table.columns[layout.feature], table.columns[layout.value], "min", "max"),
        rows=[(row[layout.feature], row[layout.value], "0", "0") for row in rows.values()],
        numbers=list(rows),
        titles=(),
    )
    unbounded = read_quotas(names, faults, notes)
    made: dict[int | None, Quota] = {}
    for feature in dict.fromkeys(quota.feature for quota in unbounded):
        own = [quota for quota in unbounded if quota.feature == feature]
        if all(quota.row in shares for quota in own):
            parts = _parts(own[0], [shares[quota.row] for quota in own], size, faults, notes)
            for quota, part in zip(own, parts, strict=True):
                made[quota.row] = _bounded(quota, part * size, size, slack, notes)
    if faults:
        raise InputError(*abridged(faults))
    return [made[quota.row] for quota in unbounded]


def _layout(table: Table) -> Layout:
    names = next((pair for pair in NAME_HEADINGS if all(map(table.places, pair))), None)
    plain = [name for name in _SHARE_HEADINGS if table.places(name)]
    found = plain[:1] or [
        trim(name) for name in table.columns if _SHARE_WORD.search(fold(name).replace("_", " "))
    ]
    if names is None or len(found) != 1:
        message = Message("percent-header", header=", ".join(filled(table.columns)))
        if len(found) > 1:
            message = Message("percent-header.several", headings=found)
        raise InputError(table.fault_of(message, table.header_number))
    faults: list[Fault] = []
    feature_heading, value_heading = names
    purpose = Message("purpose.quotas")
    feature = table.place(feature_heading, purpose, faults)
    value = table.place(value_heading, purpose, faults)
    share = table.place(found[0], purpose, faults)
    if feature is None or value is None or share is None:
        raise InputError(*faults)
    return Layout(feature, value, share, share)


def _share(cell: str) -> _Share:
    text = fold(cell)
    if not text:
        raise NumberError(Message("number.blank-share"))
    if ratio := re.fullmatch(r"([0-9]{1,12}) ?/ ?([1-9][0-9]{0,11})", text):
        share = Fraction(int(ratio[1]), int(ratio[2]))
        return _Share(share, share)
    share = parse_share(cell, percent=True)
    # A spreadsheet's =1/3 arrives cut to 15 digits, and a third of 30 seats is exactly 10.
    if abs((simple := share.limit_denominator(10**6)) - share) < 1e-14:
        share = simple
    return _Share(share, share if "%" in text else 100 * share)


def _parts(
    first: Quota, shares: Sequence[_Share], size: int, faults: list[Fault], notes: list[Fault]
) -> Sequence[Fraction]:
    """One feature's shares, read in the way that brings their sum nearest to the whole."""
    readings: list[Sequence[Fraction]] = list(zip(*shares, strict=True))
    parts = min(readings, key=lambda reading: abs(sum(reading, Fraction()) - 1))
    total = sum(parts, Fraction())
    # Each whole percentage may be half a point out.
    coarse = all((100 * part).denominator == 1 for part in parts)
    half_points = min(max(len(parts), 2), 6) if coarse else 2
    leeway = Fraction(half_points, 200)
    percent = float(100 * total)
    if abs(total - 1) > leeway:
        key = "percent-sum.under" if total < 1 else "percent-sum.over"
        message = Message(key, feature=first.feature, total=percent)
        faults.append(Fault.of(message, first.file, first.row))
    elif not (
        sum(math.floor(part * size) for part in parts)
        <= size
        <= sum(math.ceil(part * size) for part in parts)
    ):
        message = Message("percent-scaled", feature=first.feature, total=percent)
        notes.append(Fault.of(message, first.file, first.row))
        return [part / total for part in parts]
    return parts


def _bounded(quota: Quota, seats: Fraction, size: int, slack: int, notes: list[Fault]) -> Quota:
    if seats == 0:
        message = Message("percent-zero", quota=f"{quota.feature} {quota.value}")
        notes.append(Fault.of(message, quota.file, quota.row))
        return quota
    low = math.floor(seats) - slack
    high = math.ceil(seats) + slack
    return replace(quota, min=max(low, 0), max=min(high, size))
