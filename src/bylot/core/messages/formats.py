"""Numbers, dates and lists in the language being spoken."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from bylot.core.messages.labels import gettext, translated
from bylot.core.messages.language import spoken


def figure(value: float | Decimal, style: str = ",") -> str:
    """A number in one of Python's styles, such as `,.0f` or `.1%`."""
    return spoken().figure(format(value, style))


def day(value: date) -> str:
    """`3 May 2025`."""
    return spoken().day(value)


def moment(value: datetime) -> str:
    """`3 May 2025, 14:05`."""
    return gettext("%(day)s, %(time)s", day=day(value), time=f"{value:%H:%M}")


def in_quotes(text: str) -> str:
    """The whole text, between the quotation marks of a page."""
    return gettext("“%(text)s”", text=text)


def all_of(items: Iterable[object]) -> str:
    """`a, b and c`, however many there are."""
    return spoken().listed([translated(item) for item in items])
