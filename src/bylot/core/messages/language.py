"""The language in which the present page, report or command speaks.

This module is English, and imports no library. `translation.py` has the other languages.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date


class Language:
    """English, and what another language must replace."""

    code = "en"
    machine_translated = False

    def words(self, source: str, context: str | None = None) -> str:
        """The translation of an English text, with its fields still to be filled."""
        return source

    def counted_words(self, one: str, many: str, count: float, context: str | None = None) -> str:
        """The same for a text whose form depends on a count."""
        return one if count == 1 else many

    def template(self, key: str, source: str) -> str | None:
        """The translation of a message's template, or None if there is no sound one."""
        return source

    def plural_form(self, count: object) -> int:
        """Which of the language's forms a count takes, from 0."""
        return 0 if count == 1 else 1

    def choose(self, forms: Sequence[str], count: object, shows: Callable[[str], set[str]]) -> str:
        """The form for a count. `shows` gives the names of a form's fields.

        A form that leaves out a field, as "one seat" does, is true of 1 alone. So where a language
        would also use it for 0 or 21, the last form stands in.
        """
        form = forms[min(self.plural_form(count), len(forms) - 1)]
        return form if count == 1 or shows(form) >= shows(forms[-1]) else forms[-1]

    def figure(self, english: str) -> str:
        """A number or a percentage that Python has formatted, as this language writes it."""
        return english

    def day(self, day: date) -> str:
        return f"{day.day} {day:%B %Y}"

    def listed(self, words: Sequence[str]) -> str:
        return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))

    def quoted(self, text: str) -> str:
        """The text between a message's quotation marks."""
        return f'"{text}"'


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
