"""Numbers as a lay reader meets them. Rounding never makes a claim stronger than it is."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal

from markupsafe import Markup

from bylot.core.messages.formats import figure
from bylot.core.messages.labels import gettext, ngettext
from bylot.core.messages.language import spoken
from bylot.core.results import Count

_MOST_DIGITS = 120


@dataclass(frozen=True, slots=True)
class Magnitude:
    """A count of panels, ready to print."""

    headline: str
    rounded: bool
    in_full: str | None
    """Every digit, if the count is exact and would not fill the page."""
    interval: tuple[str, str] | None
    digits: int
    tosses: int
    """The most tosses of a coin that have no more outcomes than the count's lower end."""


def magnitude(count: Count) -> Magnitude:
    """The count to two digits, with its interval rounded outwards."""
    if (exact := count.count) is not None:
        digits = len(str(exact))
        rounded = exact >= 10**9
        return Magnitude(
            headline=_large(Decimal(exact), ROUND_HALF_UP) if rounded else figure(exact),
            rounded=rounded,
            in_full=figure(exact) if digits <= _MOST_DIGITS else None,
            interval=None,
            digits=digits,
            tosses=exact.bit_length() - 1,
        )
    low = _power_of_ten(count.log10_low)
    middle = _power_of_ten(count.log10)
    high = _power_of_ten(count.log10_high)
    return Magnitude(
        headline=_large(middle, ROUND_HALF_UP),
        rounded=True,
        in_full=None,
        interval=(_large(low, ROUND_FLOOR), _large(high, ROUND_CEILING)),
        digits=_two_digits(middle, ROUND_HALF_UP).adjusted() + 1,
        tosses=int(low).bit_length() - 1,
    )


def percent(part: float) -> str:
    """A share with the digits that it needs, such as `15%` or `2.5%`."""
    return spoken().figure(f"{Decimal(f'{100 * part:.6g}'):f}%")


def share(part: int, whole: int) -> str:
    """A whole percentage, which is 0% or 100% only if it is exactly so."""
    rounded = math.floor(100 * part / whole + 0.5)
    if rounded == 0 and part > 0:
        return f"<{percent(0.01)}"
    return f">{percent(0.99)}" if rounded == 100 and part < whole else percent(rounded / 100)


def chance(probability: float) -> str:
    """A percentage to one decimal, or to two digits when it is below 1%."""
    if probability in (0, 1):
        return percent(probability)
    if probability >= 0.9995:
        return gettext("over %(chance)s", chance=percent(0.999))
    if probability < 1e-8:
        return gettext("under %(chance)s", chance=percent(1e-8))
    if probability < 0.01:
        return percent(float(_two_digits(Decimal(probability), ROUND_HALF_UP)))
    return figure(probability, ".1%")


def points(bound: float) -> str:
    """A bound on a difference of chances, in percentage points and rounded up."""
    size = _two_digits(100 * Decimal(f"{bound:.12g}"), ROUND_CEILING).normalize()
    return ngettext(
        "%(number)s percentage point",
        "%(number)s percentage points",
        math.ceil(size) if size >= 1 else 2,
        number=figure(size, "f"),
    )


def _power_of_ten(log10: float) -> Decimal:
    return Context().power(10, Decimal(max(0.0, log10)))


def _two_digits(value: Decimal, rounding: str) -> Decimal:
    return Context(prec=2, rounding=rounding).plus(value)


def _large(value: Decimal, rounding: str) -> str:
    """Two digits of a number that may be far beyond the range of a float."""
    value = _two_digits(value.to_integral_value(rounding) if value < 10 else value, rounding)
    power = value.adjusted()
    if power < 6:
        return figure(int(value))
    if power < 15:
        return _named(value, power - power % 3)
    leading = figure(value.scaleb(-power), ".1f")
    return Markup("{}\u00a0×\u00a010<sup>{}</sup>").format(leading, power)


def _named(value: Decimal, power: int) -> str:
    """In millions, billions or trillions, by a power of 6, 9 or 12."""
    units = value.scaleb(-power).normalize()
    count = math.ceil(units)
    number = figure(units, "f")
    if power == 6:
        return ngettext("%(number)s million", "%(number)s million", count, number=number)
    if power == 9:
        return ngettext("%(number)s billion", "%(number)s billion", count, number=number)
    return ngettext("%(number)s trillion", "%(number)s trillion", count, number=number)
