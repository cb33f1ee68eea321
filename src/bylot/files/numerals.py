"""Numbers as people type them. Each parser raises `NumberError` with a sentence for the user."""

import re
from typing import TYPE_CHECKING

from bylot.core.canonical.folding import fold
from bylot.core.messages import Message

if TYPE_CHECKING:
    from fractions import Fraction

_LONGEST = 40
_PLAIN = r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?"
_GROUPED = r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?"


class NumberError(ValueError):
    """The text is not the kind of number that is needed."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


def parse_number(text: str, *, small: bool = False) -> "Fraction":
    """The exact value of `3`, `3.0`, `0,25`, `1e-3` or `1 234,5`.

    `1,234` and `1.234` are refused as ambiguous, unless the number is known to be `small`, that is,
    below a thousand.
    """
    from fractions import Fraction

    digits = fold(text).removeprefix("'")
    if not digits:
        raise NumberError(Message("number.blank"))
    if len(digits) <= _LONGEST:
        grouped = re.fullmatch(_GROUPED, digits)
        plain = re.fullmatch(_PLAIN, digits)
        if grouped and plain and not small:
            raise NumberError(Message("number.ambiguous", text=text))
        if plain:
            return Fraction(digits.replace(",", "."))
        if grouped:
            return Fraction(digits.replace(grouped[1], "").replace(",", "."))
    raise NumberError(Message("number.not-digits", text=text))


def parse_whole(text: str) -> int:
    """A count of people: a whole number, 0 or more."""
    if text.isdecimal() and len(text) <= _LONGEST:
        return int(text)
    if "%" in text:
        raise NumberError(Message("number.percentage", text=text))
    number = parse_number(text)
    if number < 0:
        raise NumberError(Message("number.negative", text=text))
    if number.denominator != 1:
        below = int(number)
        raise NumberError(Message("number.fraction", text=text, below=below, above=below + 1))
    return int(number)


def parse_share(text: str, *, percent: bool = False) -> "Fraction":
    """A share from 0 to 1, written `0.125` or `12,5 %`.

    With `percent`, a number that has no sign is a percentage too.
    """
    digits = fold(text)
    bare = digits.removesuffix("%") if digits.endswith("%") else digits.removeprefix("%")
    try:
        share = parse_number(bare, small=True) / (100 if percent or bare != digits else 1)
    except NumberError:
        raise NumberError(Message("number.not-a-share", text=text)) from None
    if not 0 <= share <= 1:
        raise NumberError(Message("number.share-range", text=text))
    # A spreadsheet's =1/3 arrives cut to 15 digits, and a third of 30 seats is exactly 10.
    simple = share.limit_denominator(10**6)
    return simple if abs(simple - share) < 1e-14 else share


def is_number(text: str) -> bool:
    """Whether the text is a number or a percentage of any size."""
    if text.isdecimal() or not text or re.search("[a-df-zA-DF-Z]", text):  # Most cells end here.
        return text.isdecimal() and len(text) <= _LONGEST
    try:
        parse_number(text.replace("%", ""), small=True)
    except NumberError:
        return False
    return True


def size_of(text: str) -> float:
    """Roughly how large a number or percentage is, and 0 for any other text."""
    try:
        digits = text.replace("%", "")
        return float(digits if digits.isdecimal() else parse_number(digits, small=True))
    except NumberError:
        return 0.0
