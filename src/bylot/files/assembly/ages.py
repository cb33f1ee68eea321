"""From dates of birth, years of birth or ages to the quotas' bands. No rule looks at the clock."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.files.assembly import dates
from bylot.files.assembly.bands import OLDEST, flaws, read_bands
from bylot.files.assembly.cells import Column, Derived, Missing
from bylot.files.formats.grid import From1904

_AGE = re.compile(
    r"(\d{1,3})(?:[.,]\d\d?|\.\d{4,})? ?"
    r"(?:y|yo|yrs?|years?|years? old|j|jahre|jahre alt|ans|años|anos|anys|jaar|anni|lata?|歳)?\.?"
)
_YEAR = re.compile(r"((?:18|19|20|21)\d\d)(?:年|\.)?")
_DAY_NUMBER = re.compile(r"(\d{4,5})(?:[.,]\d+)?")
_ASKS_FOR_BIRTH = re.compile(
    r"birth(?!day)|born|geburt|jahrgang|naissance|nacimiento|geboorte|nascita|nascimento"
)
_ANY_DAY = date(2000, 12, 31)


@dataclass(slots=True)
class Births:
    """A column's different cells, by what they hold."""

    ages: dict[str, int] = field(default_factory=dict)
    years: dict[str, int] = field(default_factory=dict)
    day_numbers: dict[str, int] = field(default_factory=dict)
    written: dict[str, dates.Readings] = field(default_factory=dict)
    impossible: list[str] = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)


def age_on(born: date, on: date) -> int:
    """Completed years. They go up on the birthday, which for 29 February is else 1 March."""
    return on.year - born.year - ((on.month, on.day) < (born.month, born.day))


def sort_births(counts: Mapping[str, int], on: date | None) -> Births:
    """Sort the cells, given how many rows have each.

    A bare number is taken as an age or a day number only where the column bears that out: among
    dates or years 45 may be 1945, and among ages or years 19900 is a slip.
    """
    births = Births()
    for cell in counts:
        text = fold(cell)
        if found := _AGE.fullmatch(text):
            births.ages[cell] = int(found[1])
        elif found := _YEAR.fullmatch(text):
            births.years[cell] = int(found[1])
        elif found := _DAY_NUMBER.fullmatch(text):
            births.day_numbers[cell] = int(found[1])
        elif found_dates := dates.readings(cell, on or _ANY_DAY):
            births.written[cell] = found_dates
        else:
            (births.unreadable if found_dates is None else births.impossible).append(cell)
    ages, years, day_numbers, written = (
        sum(counts[cell] for cell in kind)
        for kind in (births.ages, births.years, births.day_numbers, births.written)
    )
    if ages < years + day_numbers + written:
        births.unreadable += births.ages
        births.ages = {}
    # Among typed dates, 30490 is more likely 3 April 1990 than a day number.
    is_stray = day_numbers < ages + years or (day_numbers < 2 and written)
    doubtful = [cell for cell, number in births.day_numbers.items() if is_stray or number < 2200]
    for cell in doubtful:
        births.unreadable.append(cell)
        del births.day_numbers[cell]
    return births


def derive_ages(
    column: Column,
    values: Sequence[str],
    on: date | None,
    *,
    date_order: str | None = None,
    date_system: int | None = None,
    bands: Mapping[str, str] | None = None,
) -> Derived:
    """Each row's band of age on the day `on`, which a column of ages does not need.

    `bands` says what a value means where its name does not. A cell that is a value keeps it.
    """
    result: dict[str, str | Missing] = {}
    known: dict[str, str | Missing] = {"": Missing.BLANK, **{fold(name): name for name in values}}
    counts = Counter(column.cells)
    for cell in list(counts):
        if (value := known.get(fold(cell))) is not None:
            result[cell] = value
            del counts[cell]
    mistakes: list[Message] = []
    ranges = read_bands(values, bands or {}, mistakes)
    faults = list(map(column.fault, mistakes))
    notes: list[Fault] = []
    births = sort_births(counts, on)
    ages = dict(births.ages)
    if _ASKS_FOR_BIRTH.search(fold(column.heading)):
        notes += column.about(ages, "ages-or-years")
    if on is None:
        faults += column.about([*births.written, *births.years, *births.day_numbers], "no-age-day")
    else:
        born = dates.settle_order(column, births.written, date_order, faults, notes)
        born |= _from_day_numbers(column, births.day_numbers, date_system, notes)
        born |= {cell: date(year, 7, 1) for cell, year in births.years.items()}
        ages |= {cell: age_on(day, on) for cell, day in born.items()}
    if faults:
        return Derived([Missing.UNREADABLE] * len(column.cells), faults)

    value_at = {age: value for value, band in ranges.items() for age in band}
    for cell, age in ages.items():
        if 0 <= age <= OLDEST:
            result[cell] = value_at.get(age, Missing.UNMATCHED)
    if on is not None:
        notes += _year_notes(column, births.years, on, value_at)
    _check_bands(column, ranges, ages, faults, notes)
    derived = [result.get(cell, Missing.UNREADABLE) for cell in column.cells]
    missing = _missing(column, births, ages, min(value_at), max(value_at))
    return Derived(derived, faults, notes, missing)


def _from_day_numbers(
    column: Column, numbers: Mapping[str, int], system: int | None, notes: list[Fault]
) -> dict[str, date]:
    kinds = {isinstance(cell, From1904) for cell in column.cells if cell in numbers}
    if system is None and kinds == {True}:
        system = 1904
    born = {cell: dates.from_day_number(number, system or 1900) for cell, number in numbers.items()}
    if born and system is None:
        notes += column.about(born, "day-numbers", date=next(iter(born.values())).isoformat())
    return born


def _year_notes(
    column: Column, years: Mapping[str, int], on: date, value_at: Mapping[int, str]
) -> list[Fault]:
    """The note on the years of birth in which the birthday would decide the band."""
    either = [
        cell
        for cell, year in years.items()
        if value_at.get(on.year - year) != value_at.get(age_on(date(year, 12, 31), on))
    ]
    return column.about(either, "year-in-two-bands", on=on.isoformat())


def _check_bands(
    column: Column,
    bands: Mapping[str, range],
    ages: Mapping[str, int],
    faults: list[Fault],
    notes: list[Fault],
) -> None:
    """A gap or an overlap is an error if somebody is in it, and else a warning."""
    for run, values in flaws(bands):
        span = Message("age-span", count=len(run), first=run[0], last=run[-1])
        inside = [cell for cell, age in ages.items() if age in run]
        if inside:
            key = "band-overlap" if values else "band-gap"
            faults += column.about(inside, key, ages=span, values=values)
        else:
            key = "band-overlap.empty" if values else "band-gap.empty"
            notes.append(column.fault(Message(key, ages=span, values=values)))


def _missing(
    column: Column, births: Births, ages: Mapping[str, int], youngest: int, oldest: int
) -> dict[Missing, list[Fault]]:
    def aged(least: float, most: float) -> list[str]:
        return [cell for cell, age in ages.items() if least <= age <= most]

    endless = float("inf")
    return {
        Missing.UNREADABLE: [
            *column.about(births.unreadable, "unreadable-birth"),
            *column.about(births.impossible, "impossible-birth"),
            *column.about(aged(-endless, -1), "impossible-birth.future"),
            *column.about(aged(OLDEST + 1, endless), "impossible-birth.too-old", oldest=OLDEST),
        ],
        Missing.UNMATCHED: [
            *column.about(aged(0, youngest - 1), "outside-bands.young", age=youngest),
            *column.about(aged(oldest + 1, OLDEST), "outside-bands.old", age=oldest),
        ],
    }
