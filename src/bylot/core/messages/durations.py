"""Lengths of time in round words."""

from bylot.core.messages.message import Message

YEAR = 31_557_600

_UNITS = (("years", YEAR), ("days", 86_400), ("hours", 3_600), ("minutes", 60))


def duration(seconds: float, *, smallest: str = "s") -> Message:
    """A time in the largest unit that it has two of, or else in seconds.

    `smallest` is "s" for the symbol, or "seconds" for the word.
    """
    for unit, length in _UNITS:
        if seconds >= 2 * length:
            number = seconds / length
            return Message(f"duration.{unit}" if number < 1e9 else "duration.vast", number=number)
    return Message(f"duration.{smallest}", number=max(1, round(seconds)))
