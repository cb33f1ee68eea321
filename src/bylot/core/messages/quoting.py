"""How a message shows a user's text."""

from collections.abc import Sequence

_LONGEST_QUOTE = 60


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
