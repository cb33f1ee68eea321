"""The language in which the present page, report or command speaks.

This module is English, and imports no library. `translation.py` has the other languages.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date


class Language:
    """English, and what another language must replace."""

    code = "en"
    name = "English"

    def words(self, source: str, context: str | None = None) -> str:
        """The translation of an English text, with its fields still to be filled."""
        return source

    def counted_words(self, one: str, many: str, count: float, context: str | None = None) -> str:
        """The same for a text whose form depends on a count."""
        return one if count == 1 else many

    def plural_form(self, count: float) -> int:
        """Which of the language's forms a count takes, from 0."""
        return 0 if count == 1 else 1

    def figure(self, english: str) -> str:
        """A number or a percentage that Python has formatted, as this language writes it."""
        return english

    def day(self, day: date) -> str:
        return f"{day.day} {day:%B %Y}"

    def listed(self, words: Sequence[str]) -> str:
        return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


ENGLISH = Language()

_spoken = ContextVar("language", default=ENGLISH)


def spoken() -> Language:
    """The language of the innermost `speaking`, or else English."""
    return _spoken.get()


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Say everything within the block in this language. Other threads are not affected."""
    token = _spoken.set(language)
    try:
        yield
    finally:
        _spoken.reset(token)
