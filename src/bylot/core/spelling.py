"""When two pieces of a user's text mean the same, and what a misspelt one may have meant."""

from collections.abc import Iterable, Sequence

from bylot.core.canonical.folding import INVISIBLE, fold
from bylot.core.messages import Message


def trim(text: str) -> str:
    """The text without spaces or invisible marks at either end."""
    text = text.strip()
    return text if text.isascii() else text.strip(INVISIBLE + " \t\u00a0")


def nearest(text: str, choices: Iterable[str], similarity: float = 0.5) -> str | None:
    """The choice most like the text, if any is at least this alike on a scale from 0 to 1."""
    from difflib import get_close_matches

    key = fold(text)[:200]
    spelled = {fold(choice)[:200]: choice for choice in choices}
    longer = [choice for choice in spelled if key and choice.startswith(key)]
    found = longer if len(longer) == 1 else get_close_matches(key, spelled, 1, similarity)
    return spelled[found[0]] if found else None


def suggestion(text: str, choices: Sequence[str], kind: str) -> Message:
    """A sentence that offers the nearest choice, or else lists them.

    `kind` is "columns", "instances", "sheets" or "values".
    """
    if (best := nearest(text, choices)) is not None:
        return Message("suggestion.nearest", nearest=best)
    names = Message("suggestion.choices", names=list(choices))
    return Message(f"suggestion.{kind}", choices=names or Message("suggestion.none"))
