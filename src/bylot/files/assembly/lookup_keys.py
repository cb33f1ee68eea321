"""The form in which a look-up compares keys, and the prefixes of a cell that may be a key.

Case, spaces and hyphens do not count, but a prefix must be a part that means something. In a
British postcode E1 is no part of E14 5AB, nor E14 of E1 4AB, and Bath is no part of Bathgate.
"""

import re
from collections.abc import Iterator, Mapping

from bylot.core.canonical.folding import fold

LONGEST_KEY = 100

_DISTRICT = r"[a-z]{1,2}\d[a-z\d]?"
_IS_DISTRICT = re.compile(_DISTRICT).fullmatch
_SECTOR = re.compile(rf"({_DISTRICT}) (\d[a-z]?)")
_TWO_HALVES = re.compile(rf"({_DISTRICT})(\d[a-z][a-z\d])")  # British or Canadian.
_MAYBE_SECTOR = re.compile(r"[ -]\d[a-z]?[ -]*\n")
_USUAL = b"abcdefghijklmnopqrstuvwxyz0123456789 -\n"


def key_of(text: str) -> str:
    """The text folded, without spaces or hyphens. A sector keeps its space: E1 4 is not E14."""
    return _squeezed(_spaced(text))


def keys_of(texts: list[str]) -> list[str]:
    """`key_of` each text. Plain ones are treated as one text, which is far quicker."""
    whole = "\n".join(texts).lower() + "\n"
    is_plain = whole.isascii() and not whole.encode().translate(None, _USUAL)
    if is_plain and whole.count("\n") == len(texts) and not _MAYBE_SECTOR.search(whole):
        return whole.replace(" ", "").replace("-", "").split("\n")[:-1]
    return list(map(key_of, texts))


def is_code(key: str) -> bool:
    """Whether a key starts as a postcode does, and so is no heading."""
    return re.match(r"[a-z]{0,2}\d", key) is not None


def longest_match(entries: Mapping[str, str], cell: str) -> str | None:
    """The value of the longest key that matches the cell."""
    return next(filter(None, map(entries.get, _prefixes(cell))), None)


def _prefixes(cell: str) -> Iterator[str]:
    """The keys that would match the cell, the longest first."""
    text = _spaced(cell)[: 2 * LONGEST_KEY]
    whole = text.replace(" ", "")
    if halves := _TWO_HALVES.fullmatch(whole):
        text = " ".join(halves.groups())
    first_word = text.partition(" ")[0]
    # A longer word is some other kind of code, such as the number of a ward.
    has_district = len(first_word) <= 8 and _IS_DISTRICT(first_word[:3].rstrip()) is not None
    has_district |= _IS_DISTRICT(first_word) is not None
    for end in range(len(text), 0, -1):
        start = text[:end]
        if start[-1] == " ":
            continue
        following = text[end : end + 1]
        key = start.replace(" ", "")
        if following.isalpha() and key.isalpha():
            continue
        if has_district and _IS_DISTRICT(key):
            if following.isdecimal() and start[-1].isdecimal() and end < len(first_word):
                continue
            if end > len(first_word) and _IS_DISTRICT(first_word):
                yield start
                continue
        if " " in start and _SECTOR.fullmatch(start):
            yield start
        yield key


def _spaced(text: str) -> str:
    return " ".join(fold(text).replace("-", " ").split())


def _squeezed(text: str) -> str:
    return text if _SECTOR.fullmatch(text) else text.replace(" ", "")
