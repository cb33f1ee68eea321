"""Numbers as a lay reader meets them. Rounding never makes a claim stronger than it is."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal

from markupsafe import Markup

from bylot.core.results import Count

_NAMES = {6: "million", 9: "billion", 12: "trillion"}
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
            headline=_large(Decimal(exact), ROUND_HALF_UP) if rounded else f"{exact:,}",
            rounded=rounded,
            in_full=f"{exact:,}" if digits <= _MOST_DIGITS else None,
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


def number(whole: int) -> str:
    return f"{whole:,}"


def counted(whole: int, one: str, many: str = "") -> str:
    """`1 seat` or `1,000 seats`."""
    return f"{whole:,} {one if whole == 1 else many or one + 's'}"


def share(part: int, whole: int) -> str:
    """A whole percentage, which is 0% or 100% only if it is exactly so."""
    percent = math.floor(100 * part / whole + 0.5)
    if percent == 0 and part > 0:
        return "<1%"
    return ">99%" if percent == 100 and part < whole else f"{percent}%"


def chance(probability: float) -> str:
    """A percentage to one decimal, or to two digits when it is below 1%."""
    if probability in (0, 1):
        return f"{probability:.0%}"
    if probability >= 0.9995:
        return "over 99.9%"
    if probability < 1e-8:
        return "under 0.000001%"
    if probability < 0.01:
        return f"{_two_digits(Decimal(100 * probability), ROUND_HALF_UP).normalize():f}%"
    return f"{probability:.1%}"


def points(bound: float) -> str:
    """A bound on a difference of chances, in percentage points and rounded up."""
    size = _two_digits(100 * Decimal(f"{bound:.12g}"), ROUND_CEILING).normalize()
    return f"{size:f} percentage point{'' if size == 1 else 's'}"


def _power_of_ten(log10: float) -> Decimal:
    return Context().power(10, Decimal(max(0.0, log10)))


def _two_digits(value: Decimal, rounding: str) -> Decimal:
    return Context(prec=2, rounding=rounding).plus(value)


def _large(value: Decimal, rounding: str) -> str:
    """Two digits of a number that may be far beyond the range of a float."""
    value = _two_digits(value.to_integral_value(rounding) if value < 10 else value, rounding)
    power = value.adjusted()
    if power < 6:
        return f"{int(value):,}"
    if (step := power - power % 3) in _NAMES:
        return f"{value.scaleb(-step).normalize():f} {_NAMES[step]}"
    return Markup("{:.1f}\u00a0×\u00a010<sup>{}</sup>").format(float(value.scaleb(-power)), power)
