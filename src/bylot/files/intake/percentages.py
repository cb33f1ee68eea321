"""From a table of the population's shares or head counts to quotas, in exact arithmetic."""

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
from bylot.files.headings import meanings_of
from bylot.files.intake.figures import claim, set_aside
from bylot.files.intake.lines import Line
from bylot.files.intake.lookalikes import is_total, says_only_total
from bylot.files.intake.quotas import unbounded
from bylot.files.numerals import NumberError, is_number, parse_number, parse_share
from bylot.files.table import abridged, cell_at

_LEEWAY = Fraction(3, 100)


class _Share(NamedTuple):
    """A cell's share of the population if bare numbers are percentages, and if they are not."""

    as_percent: Fraction
    as_fraction: Fraction


class _Population(NamedTuple):
    """One feature's head counts."""

    largest: Line
    size: Fraction
    like_total: bool
    """Whether the largest count is the sum of several others."""


def quotas_of(
    lines: Sequence[Line], size: int, slack: int, faults: list[Fault], notes: list[Fault]
) -> list[Quota]:
    """The floor and ceiling of each share × `size`, each moved out by `slack` seats."""
    features: dict[str, list[Line]] = {}
    for line in lines:
        features.setdefault(fold(line.feature), []).append(line)
    shares: dict[int, _Share] = {}
    totals: dict[int, Line] = {}
    populations: list[_Population] = []
    summing = _summing_label(list(features.values()))
    for whole in features.values():
        totals |= {id(line): line for line in whole if fold(line.value) == summing}
        own = [line for line in whole if id(line) not in totals]
        if _are_counts(own):
            found = _of_counts(own, populations, faults)
        else:
            found = [_of_percentage(line, faults) for line in own]
        for line, share in zip(own, found, strict=True):
            if share is None:
                continue
            is_whole = any(abs(part - 1) <= _LEEWAY for part in share)
            if is_whole and len(own) > 1 and _says_total(line):
                totals[id(line)] = line
            shares[id(line)] = share
    notes += set_aside([line for line in lines if id(line) in totals], "total")
    notes += _about_populations(populations)
    lines = [line for line in lines if id(line) not in totals]
    claim(lines, "shares")
    named = unbounded(lines, faults, notes)
    made: dict[int, Quota] = {}
    for feature in dict.fromkeys(quota.feature for _, quota in named):
        quotas = {id(line): quota for line, quota in named if quota.feature == feature}
        if quotas.keys() <= shares.keys():
            first = next(iter(quotas.values()))
            parts = _parts(first, [shares[key] for key in quotas], size, faults, notes)
            for (key, quota), part in zip(quotas.items(), parts, strict=True):
                made[key] = _bounded(quota, part, size, slack, notes)
    if faults:
        raise InputError(*abridged(faults))
    return [made[id(line)] for line, _ in named]


def _figure(line: Line) -> str:
    return line.cell(line.block.layout.min)


def _says_total(line: Line) -> bool:
    return is_total(line.value) or says_only_total(line.value, line.feature)


def _summing_label(features: Sequence[Sequence[Line]]) -> str | None:
    """The word for a total in any language: a value of every feature, and the sum of the rest."""
    labels = []
    for lines in features:
        figures = [_figure(line).replace("%", "") for line in lines]
        if len(lines) < 3 or not all(map(is_number, figures)):
            return None
        counts = [_count(figure, _are_counts(lines[:1])) for figure in figures]
        most = max(counts)
        sums = 0 < most == sum(counts) - most
        labels.append(fold(lines[counts.index(most)].value) if sums else "")
    return labels[0] if len(labels) > 1 and set(labels) == {labels[0]} and labels[0] else None


def _are_counts(lines: Sequence[Line]) -> bool:
    """Whether a feature's figures are head counts. Under an unknown heading, large ones are."""
    block = lines[0].block
    meanings = meanings_of(cell_at(block.header, block.layout.min))
    if "percent" in meanings or any("%" in _figure(line) for line in lines):
        return False
    figures = [_figure(line) for line in lines if is_number(_figure(line))]
    return "count" in meanings or any(_count(text, True) > 100 for text in figures)


def _count(text: str, whole: bool) -> Fraction:
    """Among `whole` numbers, 20.400 and 20,400 are twenty thousand."""
    grouped = whole and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text)
    return parse_number(re.sub("[.,]", "", text) if grouped else text, small=True)


def _of_counts(
    lines: Sequence[Line], populations: list[_Population], faults: list[Fault]
) -> Sequence[_Share | None]:
    """Each count's share of the sum of those that are no totals."""
    whole = not any(re.fullmatch(r"\d*[.,](\d\d?|\d{4,})", _figure(line)) for line in lines)
    counts = []
    for line in lines:
        if is_number(_figure(line)) and (count := _count(_figure(line), whole)) >= 0:
            counts.append((line, count))
        else:
            message = Message("bad-share.count", text=_figure(line))
            faults.append(line.fault_of(message, line.block.layout.min))
    if len(counts) < len(lines):
        return [None] * len(lines)
    largest, most = max(counts, key=lambda pair: (pair[1], _says_total(pair[0])))
    population = sum((count for _, count in counts), Fraction())
    rest = population - most
    is_sum = abs(rest - most) <= _LEEWAY * most
    if rest and (
        says_only_total(largest.value, largest.feature) or (is_sum and _says_total(largest))
    ):
        population = rest
        if not is_sum:
            message = Message("percent-sum.counts", feature=largest.feature, sum=float(rest))
            faults.append(largest.fault_of(message, largest.block.layout.min))
            return [None] * len(lines)
    like_total = population == 2 * most and len(lines) > 2
    populations.append(_Population(largest, population, like_total))
    shares = [count / (population or 1) for _, count in counts]
    return [_Share(share, share) for share in shares]


def _about_populations(populations: Sequence[_Population]) -> list[Fault]:
    """Head counts always make a whole, so only another feature's sum can show a missing value."""
    if not populations:
        return []
    few = min(populations, key=lambda population: population.size)
    many = max(populations, key=lambda population: population.size)
    message = Message("head-counts")
    if many.size - few.size > _LEEWAY * many.size:
        message = Message(
            "head-counts.differ",
            feature=few.largest.feature,
            sum=float(few.size),
            other=many.largest.feature,
            other_sum=float(many.size),
        )
    elif all(population.like_total for population in populations):
        message = Message("head-counts.like-total", value=few.largest.value)
    return [Fault.of(message, few.largest.block.account.grid.file)]


def _of_percentage(line: Line, faults: list[Fault]) -> _Share | None:
    try:
        return _share(_figure(line))
    except NumberError as error:
        message = Message("bad-share.cell", reason=error.reason)
        faults.append(line.fault_of(message, line.block.layout.min))
        return None


def _share(cell: str) -> _Share:
    text = fold(cell)
    if not text:
        raise NumberError(Message("number.blank-share"))
    if ratio := re.fullmatch(r"([0-9]{1,12}) ?/ ?([1-9][0-9]{0,11})", text):
        share = Fraction(int(ratio[1]), int(ratio[2]))
        return _Share(share, share)
    share = parse_share(cell, percent=True)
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


def _bounded(quota: Quota, share: Fraction, size: int, slack: int, notes: list[Fault]) -> Quota:
    quota = replace(quota, share=float(share))
    seats = share * size
    if seats == 0:
        message = Message("percent-zero", quota=quota.name)
        notes.append(Fault.of(message, quota.file, quota.row))
        return quota
    low = math.floor(seats) - slack
    high = math.ceil(seats) + slack
    return replace(quota, min=max(low, 0), max=min(high, size))
