"""Dates of birth as people type them, and the order of day and month that a column proves.

The libraries for this guess: they fill what is missing from today's date, and swap day and month
cell by cell. Here a cell gives every date that it can mean, and its column decides.
"""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date, timedelta
from functools import cache

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.files.assembly.cells import Column

ORDERS = ("DMY", "MDY", "YMD")
SYSTEMS = (1900, 1904)
PLAIN = ""
"""Stands for the order of a date that says which part is which."""

Readings = Mapping[str, date]
"""The date that a cell means in each order in which it is one."""

_MONTHS = (
    "january januar janner janvier enero gener januari gennaio janeiro stycznia styczen",
    "february februar fevrier febrero febrer februari febbraio fevereiro lutego luty",
    "march marz maerz mrz mars marzo maart mrt marco marca marzec marcius marts",
    "april avril abril aprile kwietnia kwiecien aprilis",
    "may mai mayo maig mei maggio maio maja majus",
    "june juni juin junio juny giugno junho czerwca czerwiec junius",
    "july juli juillet julio juliol luglio julho lipca lipiec julius",
    "august aout agosto augustus augusti sierpnia sierpien augusztus",
    "september septembre septiembre setiembre setembre settembre setembro wrzesnia wrzesien "
    "szeptember",
    "october oktober octobre octubre ottobre outubro pazdziernika",
    "november novembre noviembre novembro listopada",
    "december dezember decembre diciembre desembre dicembre dezembro desember grudnia grudzien",
)
_FILLERS = (
    "st nd rd th of the den der am le er el de del d il o e r roku "
    "monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun "
    "montag dienstag mittwoch donnerstag freitag samstag sonntag "
    "lundi mardi mercredi jeudi vendredi samedi dimanche "
    "lunes martes miercoles jueves viernes sabado domingo "
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag "
    "lunedi martedi mercoledi giovedi venerdi sabato domenica 年 月 日 년 월 일"
)
_FILLER_WORDS = frozenset(_FILLERS.split())
_LONGEST = 80
_TIME = re.compile(r"(?:t|,? )\d\d?:\d\d.*")
_WORD = re.compile(r"[^\W\d_]+")
_NUMBER = re.compile(r"\d+")
_ACCENT = re.compile("[\u0300-\u036f]")
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)")


def readings(cell: str, on: date) -> Readings | None:
    """The dates that a cell can mean: none for 31 February, and None if it is not like a date.

    A time after the date is ignored. A year of two digits is the latest that is not after `on`.
    """
    if found := _ISO.fullmatch(cell):
        return _valid({PLAIN: found.groups()}, on)
    if len(cell) > _LONGEST:
        return None
    text = _TIME.sub("", fold(cell))
    if not text.isascii():
        text = _ACCENT.sub("", unicodedata.normalize("NFD", text))
        text = unicodedata.normalize("NFC", text)
    numbers = _NUMBER.findall(text)
    words = [word for word in _WORD.findall(text) if word not in _FILLER_WORDS]
    if len(words) == 1 and len(numbers) == 2 and (month := _months().get(words[0])):
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return _valid({PLAIN: (year, str(month), day)}, on)
    if len(numbers) == 1 and len(numbers[0]) == 8:
        digits = numbers[0]
        # No month is 19 or 20, so that is where a year starts.
        cuts = (2, 4) if digits[4:6] in ("19", "20") else (4, 6)
        numbers = [digits[: cuts[0]], digits[cuts[0] : cuts[1]], digits[cuts[1] :]]
    if words or len(numbers) != 3:
        return None
    first, second, third = numbers
    if len(first) == 4 or "年" in text or "년" in text:
        return _valid({PLAIN: numbers}, on)
    return _valid(
        {"DMY": (third, second, first), "MDY": (third, first, second), "YMD": numbers}, on
    )


def from_day_number(number: int, system: int) -> date:
    """The date that a spreadsheet stores as this number, from March 1900 on."""
    return (date(1904, 1, 1) if system == 1904 else date(1899, 12, 30)) + timedelta(number)


def settle_order(
    column: Column,
    cells: Mapping[str, Readings],
    order: str | None,
    faults: list[Fault],
    notes: list[Fault],
) -> dict[str, date]:
    """The one date of each cell, by the `order` that is given or else the one that they prove.

    Every cell must have a reading. Where the order is not settled, add to `faults`.
    """
    ordered = {cell: found for cell, found in cells.items() if PLAIN not in found}
    doubtful = {cell for cell, found in ordered.items() if len(set(found.values())) > 1}
    against = {
        name: [cell for cell, found in ordered.items() if name not in found] for name in ORDERS
    }
    possible = [name for name in ORDERS if not against[name]]
    if order is not None:
        faults += column.about(against[order], "date-order.contradicted", order=order)
    elif doubtful and not possible:
        faults.append(_mixed(column, ordered))
    elif doubtful:
        order = possible[0]
        unsettled = [cell for cell in doubtful if len({ordered[cell][at] for at in possible}) > 1]
        faults += column.about(unsettled, "date-order.unproved", choices=possible)
        if not unsettled:
            proofs = [cell for cell, found in ordered.items() if len(found) == 1] or list(ordered)
            name = Message(f"date-order-name.{order.lower()}")
            notes += column.about(proofs[:1], "date-order-proved", order=name)
    notes += _half_converted(column, cells, ordered, doubtful)
    return {
        cell: found.get(order or PLAIN) or next(iter(found.values()))
        for cell, found in cells.items()
    }


def _mixed(column: Column, cells: Mapping[str, Readings]) -> Fault:
    """The fault that sets the cells of the commonest order against the others."""
    usual = max(ORDERS, key=lambda name: sum(name in found for found in cells.values()))
    others = [cell for cell, found in cells.items() if usual not in found]
    rival = next(iter(cells[others[0]]))
    proof = next(cell for cell, found in cells.items() if rival not in found)
    row = column.numbers([proof])[0]
    return column.about(others, "date-order.mixed", other=proof, other_row=row, order=usual)[0]


def _half_converted(
    column: Column,
    cells: Mapping[str, Readings],
    ordered: Mapping[str, Readings],
    doubtful: set[str],
) -> list[Fault]:
    """A warning, if a spreadsheet seems to have read the dates in the wrong order where it could.

    That leaves as text just the dates after the 12th of a month.
    """
    converted = [cell for cell in cells if _ISO.fullmatch(cell)]
    if doubtful or not ordered or len(converted) < 5:
        return []
    if any(cells[cell][PLAIN].day > 12 for cell in converted):
        return []
    return column.about(converted, "dates-half-converted")


def _valid(parts: Mapping[str, tuple[str, ...] | list[str]], on: date) -> Readings:
    """Those of the years, months and days that make a date."""
    found = {}
    for order, (year, month, day) in parts.items():
        if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
            continue
        full = int(year) if len(year) == 4 else on.year - (on.year - int(year)) % 100
        try:
            found[order] = date(full, int(month), int(day))
        except ValueError:
            continue
    return found


@cache
def _months() -> dict[str, int]:
    """The month of each name, and of each start of three letters or more that fits only one."""
    meanings: dict[str, set[int]] = {}
    for month, names in enumerate(_MONTHS, 1):
        for name in names.split():
            for end in range(3, len(name) + 1):
                meanings.setdefault(name[:end], set()).add(month)
    return {start: min(months) for start, months in meanings.items() if len(months) == 1}
