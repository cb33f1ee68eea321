"""When two pieces of a user's text mean the same, and how a message quotes them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

_INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\ufeff"
_LOOK_ALIKES = {
    **dict.fromkeys(map(ord, "‐‑‒–—―−־"), "-"),
    **dict.fromkeys(map(ord, "‘’‚ʼ"), "'"),
    **dict.fromkeys(map(ord, "“”„"), '"'),
    **dict.fromkeys(map(ord, _INVISIBLE), ""),
    ord("ı"): "i",
}
# Three decimals are left alone, since 1,000 may be a thousand.
_DECIMAL = re.compile(r"(-?\d+)[.,](?!\d{3}$)(\d+)")
_LONGEST_QUOTE = 60


def fold(text: str) -> str:
    """The form in which names and values are compared and sorted.

    It ignores letter case, stray spaces, the kind of dash or quotation mark, how accents are
    composed, and the difference between 3 and 3.0.
    """
    if text.isascii():
        text = text.lower()
    else:
        text = unicodedata.normalize("NFKC", text).casefold().translate(_LOOK_ALIKES)
        text = unicodedata.normalize("NFKC", text.replace("i\u0307", "i"))
    text = " ".join(text.split())
    if "-" in text:
        text = text.replace(" -", "-").replace("- ", "-")
    if number := _DECIMAL.fullmatch(text):
        return f"{number[1]}.{number[2]}" if number[2].strip("0") else number[1]
    return text


def fold_heading(text: str) -> str:
    """Like `fold`, but `Unique ID`, `unique_id` and `UniqueId` are one heading."""
    return fold(text).replace(" ", "").replace("_", "").replace("-", "")


def trim(text: str) -> str:
    """The text without spaces or invisible marks at either end."""
    text = text.strip()
    return text if text.isascii() else text.strip(_INVISIBLE + " \t\u00a0")


def nearest(text: str, choices: Iterable[str], likeness: float = 0.5) -> str | None:
    """The choice most like the text, if any is at least this alike on a scale from 0 to 1."""
    from difflib import get_close_matches

    key = fold(text)[:200]
    spelled = {fold(choice)[:200]: choice for choice in choices}
    longer = [choice for choice in spelled if key and choice.startswith(key)]
    found = longer if len(longer) == 1 else get_close_matches(key, spelled, 1, likeness)
    return spelled[found[0]] if found else None


def shown(text: str) -> str:
    """The text on one short line, with control characters spelled out."""
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - 1] + "…"
    return "".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in text)


def quoted(text: str) -> str:
    """A user's text as it appears inside a message."""
    return f'"{shown(text)}"'


def listed(items: Sequence[object], most: int = 10) -> str:
    """`a, b and c`, or `a, b and 7 more`."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def suggestion(text: str, choices: Sequence[str], plural: str) -> str:
    """A sentence that offers the nearest choice, or else lists them."""
    if (best := nearest(text, choices)) is not None:
        return f"The nearest is {quoted(best)}."
    return f"The {plural} are {listed([quoted(choice) for choice in choices], 15) or 'missing'}."
