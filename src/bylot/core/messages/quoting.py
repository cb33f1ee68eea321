"""How a message shows a user's text."""

from collections.abc import Sequence

from bylot.core.messages.labels import Label, with_fields
from bylot.core.messages.language import ENGLISH, Language

LONGEST_QUOTE = 60
MOST_LISTED = 10

_MORE = Label("%(count)s more")


def shown(text: str) -> str:
    """The text on one short line, with control characters spelled out."""
    if len(text) > LONGEST_QUOTE:
        text = text[: LONGEST_QUOTE - 1] + "…"
    return "".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in text)


def quoted(text: str, language: Language = ENGLISH) -> str:
    """A user's text as it appears inside a message."""
    return language.quoted(shown(text))


def listed(items: Sequence[object], most: int = MOST_LISTED, language: Language = ENGLISH) -> str:
    """`a, b and c`, or `a, b and 7 more`."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        count = language.figure(f"{len(items) - most:,}")
        words.append(with_fields(language.words(_MORE), {"count": count}))
    return language.listed(words)
