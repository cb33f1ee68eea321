"""One feature's rule, applied as far as it goes."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from bylot.application.overview import results
from bylot.application.overview.results import Answer, Gap
from bylot.core import limits
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.quotas import Quota
from bylot.core.spelling import nearest, trim
from bylot.files.assembly.cells import Column, Missing
from bylot.files.assembly.declining import declines
from bylot.files.assembly.description import Assembly, Choice
from bylot.files.assembly.eligibility import Sifting
from bylot.files.assembly.features import Answers, Feature, derive
from bylot.files.assembly.guess.wording import terms, value_meant
from bylot.files.assembly.lookup import look_up
from bylot.files.assembly.lookup_table import LookupTable, read_lookup
from bylot.files.assembly.reading import path_of
from bylot.files.formats.long_table import LongTable

_MOST_ANSWERS = 300
_MOST_AREAS = 200
_RARE = 5
"""An answer may be a slip for one that is this many times as common."""
_LIKE_A_SLIP = 0.75
_TWO_HALVES = re.compile(r"([A-Z]{1,2}\d[A-Z\d]?)\d[A-Z][A-Z\d]")


def apply_rule(
    feature: Feature,
    sifting: Sifting,
    assembly: Assembly,
    questions: Mapping[int, results.Question],
) -> tuple[results.Feature, Answers | None]:
    """What the feature still needs, and everyone's answers if it needs nothing."""
    rule = feature.rule
    table = sifting.table
    shown = results.Feature(feature.name, None, "answers", bool(feature.values), feature.values)
    if len(places := table.places(rule.column)) != 1:
        return replace(shown, needs="column"), None
    column = Column(table, places[0])
    shown = replace(shown, column=trim(column.heading))
    style = questions[places[0]].style if places[0] in questions else "other"
    known = {*map(fold, feature.values), *feature.meanings()}
    is_raw = 2 * sum(n for cell, n in _tally(column.cells) if fold(cell) in known) < len(table.rows)
    lookup = None
    if rule.lookup:
        path = path_of(assembly, rule.lookup)
        shown = replace(shown, style="places", areas=_areas(column.cells, ()))
        try:
            shown = replace(shown, lookup_headings=_headings(path, assembly.encoding))
            lookup = read_lookup(
                path, feature.values, columns=rule.lookup_columns, encoding=assembly.encoding
            )
        except InputError as error:
            return replace(shown, needs="lookup", faults=error.faults), None
    elif style == "places" and is_raw:
        return replace(shown, style="places", needs="lookup", areas=_areas(column.cells, ())), None
    elif style == "ages" and is_raw and not (feature.is_age and (feature.values or rule.bands)):
        return replace(shown, style="ages", needs="bands"), None
    if not feature.values:
        feature = replace(feature, values=_own_values(feature, column, lookup))
        shown = replace(shown, values=feature.values)
    if feature.is_age:
        shown = replace(shown, style="ages")
    if not feature.values or len(feature.values) > limits.MOST_VALUES:
        return replace(shown, values=(), needs="lookup" if lookup else "column"), None
    faults: list[Fault] = []
    answers = derive(feature, sifting, assembly, lookup, faults, [])
    if answers.failed:
        keys = {getattr(fault.message, "key", "") for fault in faults}
        if "no-age-day" in keys:
            return replace(shown, needs="day"), None
        if "date-order.unproved" in keys:
            return replace(shown, needs="order"), None
        return replace(shown, needs="repair", faults=faults), None
    if lookup is not None:
        shown = replace(shown, areas=_areas(column.cells, answers.values))
    return replace(shown, answers=_answers(answers, column, lookup)), answers


def with_counts(
    shown: results.Feature,
    answers: Answers,
    values: Sequence[str | None],
    people: Mapping[int, int],
    staying: Sequence[int],
    quotas: Sequence[Quota],
    size: int | None,
) -> results.Feature:
    """Add who has which value. `people` gives the row of each eligible person who is concerned."""
    feature = answers.feature
    held = Counter(values[person] for person in staying)
    free = [value for value in feature.free_values if held[value]]
    counts = {value: held[value] for value in (*feature.values, *free)}
    kinds: dict[Missing, Gap] = {
        Missing.UNMATCHED: "outside" if feature.is_age else "unlisted",
        Missing.UNREADABLE: "unreadable",
        Missing.BLANK: "blank",
    }
    gaps = {}
    unsettled = []
    for kind, gap in kinds.items():
        if rows := [row for person, row in people.items() if answers.values[person] is kind]:
            gaps[gap] = rows
            unsettled += [gap] if feature.choice(kind) is Choice.REFUSE else []
    own = {quota.value: quota for quota in quotas if quota.feature == feature.name}
    reserved = sum(quota.min for quota in own.values())

    def has_no_seat(value: str) -> bool:
        quota = own.get(value)
        is_full = size is not None and reserved - (quota.min if quota else 0) >= size
        return is_full or (quota is not None and quota.max == 0)

    no_seat = [value for value, count in counts.items() if count and has_no_seat(value)]
    return replace(shown, counts=counts, gaps=gaps, unsettled=unsettled, no_seat=no_seat)


def tally(cells: Sequence[str]) -> list[Answer]:
    """The different answers, the commonest first, unless there are too many to list."""
    counts = _tally(cells)
    return [Answer(*pair) for pair in counts] if len(counts) <= _MOST_ANSWERS else []


def _tally(cells: Sequence[str]) -> list[tuple[str, int]]:
    spelt: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for cell, count in Counter(cells).most_common():
        counts[spelt.setdefault(fold(cell), str(trim(cell)))] += count
    return counts.most_common()


def _own_values(feature: Feature, column: Column, lookup: LookupTable | None) -> list[str]:
    """The values that a feature has by its rule and its answers, while it has no quotas."""
    rule = feature.rule
    if rule.bands:
        return list(rule.bands)
    values = {fold(value): value for value, answers in rule.values.items() if answers}
    listed = feature.meanings()
    if lookup is not None:
        found = look_up(column, lookup, lookup.entries.names).values
        for value in sorted({value for value in found if isinstance(value, str)}):
            if fold(value) not in listed:
                values.setdefault(fold(value), value)
        return list(values.values())
    counts = _tally(column.cells)
    for answer, count in counts:
        if answer and not declines(answer) and fold(answer) not in listed:
            commoner = [one for one, own in counts[: limits.MOST_VALUES] if own >= _RARE * count]
            if len(values) > limits.MOST_VALUES or not _is_variant(answer, commoner):
                values.setdefault(fold(answer), answer)
    return list(values.values())


def _is_variant(answer: str, others: Sequence[str]) -> bool:
    """Whether the answer may be another way to write one of the others."""
    if any(map(str.isdigit, answer)):
        return False
    same = any(terms(other) == terms(answer) for other in others)
    return same or nearest(answer, others, _LIKE_A_SLIP) is not None


def _answers(answers: Answers, column: Column, lookup: LookupTable | None) -> list[Answer]:
    """The answers that can be given a meaning, those that have none first."""
    feature = answers.feature
    if feature.is_age:
        return []
    value_of = dict(zip(column.cells, answers.values, strict=True))
    value_of = {fold(cell): value for cell, value in value_of.items()}
    cells = column.cells
    meanings = feature.meanings()
    if lookup is not None:
        # Where the table knows a postcode, what needs a meaning is the table's own name for it.
        names = look_up(column, lookup, lookup.entries.names).values
        cells = [
            name if isinstance(name, str) else cell for cell, name in zip(cells, names, strict=True)
        ]
        value_of = {fold(cell): value for cell, value in zip(cells, answers.values, strict=True)}
    counts = [pair for pair in _tally(cells) if pair[0]]
    counts.sort(key=lambda pair: value_of[fold(pair[0])] is not Missing.UNMATCHED)
    spellings = {fold(value): value for value in feature.values} | meanings
    found = []
    for text, count in counts[:_MOST_ANSWERS]:
        value = value_of[fold(text)]
        guess = None
        if value is Missing.UNMATCHED:
            close = nearest(text, spellings, _LIKE_A_SLIP) if lookup is None else None
            guess = value_meant(text, feature.values) or spellings.get(close or "")
        if value is not Missing.BLANK:
            found.append(Answer(text, count, value if isinstance(value, str) else None, guess))
    return found


def _headings(path: str, encoding: str | None) -> list[str]:
    with suppress(InputError):
        return [str(trim(heading)) for heading in LongTable(path, encoding, (), "").first]
    return []


def _areas(cells: Sequence[str], values: Sequence[str | Missing]) -> list[Answer]:
    """The longest starts of the postcodes that are few enough to be assigned one by one."""
    codes = {cell: "".join(cell.upper().replace("-", " ").split()) for cell in set(cells)}
    for length in range(5, 0, -1):
        area_of = {cell: _area(code, length) for cell, code in codes.items()}
        if len(set(area_of.values())) <= min(_MOST_AREAS, max(len(cells) // 5, 20)):
            break
    counts = Counter(area_of[cell] for cell in cells)
    pairs = Counter((area_of[cell], value) for cell, value in zip(cells, values, strict=False))
    value_of = {area: value for (area, value), _ in reversed(pairs.most_common())}
    return [
        Answer(area, counts[area], value if isinstance(value := value_of.get(area), str) else None)
        for area in sorted(filter(None, counts), key=lambda area: (len(area), area))[:_MOST_AREAS]
    ]


def _area(code: str, length: int) -> str:
    if halves := _TWO_HALVES.fullmatch(code):
        return halves[1] if length > 1 else re.split(r"\d", code)[0]
    digits = re.match(r"\d+", code)
    return digits[0][:length] if digits else ""
