"""One thing that bylot says: a key into the catalogue, and named fields."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Self

from bylot.core.messages.catalogue import CATALOGUE
from bylot.core.messages.language import ENGLISH, speaking, spoken
from bylot.core.messages.severity import Severity
from bylot.core.messages.template import OptionNamer as OptionNamer
from bylot.core.messages.template import fill


class Message(str):
    """A message, which as a string is its English sentence with options named by their flags.

    Parameters
    ----------
    key : str
        Its entry in the catalogue: its code, or ``code.variant`` where one code has several.
    **fields
        What the entry's template names.

    Examples
    --------
    >>> message = Message("bad-threads", threads=0, most=1024)
    >>> print(message)
    Cannot use 0 threads. Give a number from 1 to 1024.
    >>> message.code, message.fields["threads"], message.severity.value
    ('bad-threads', 0, 'error')
    """

    key: str
    fields: Mapping[str, object]

    def __new__(cls, key: str, /, **fields: object) -> Self:
        with speaking(ENGLISH):
            message = super().__new__(cls, fill(CATALOGUE[key].template, fields, str))
        message.key = key
        message.fields = fields
        return message

    def __reduce__(self) -> tuple[Callable[..., "Message"], tuple[str]]:
        return partial(Message, **self.fields), (self.key,)

    @property
    def code(self) -> str:
        return self.key.partition(".")[0]

    @property
    def severity(self) -> Severity:
        return CATALOGUE[self.key].severity

    def render(self, name_option: OptionNamer) -> str:
        """The sentence in the language being spoken, with options named as one shell names them."""
        english = CATALOGUE[self.key].template
        language = spoken()
        if (template := language.template(self.key, english)) is not None:
            # A translation may use a field that the English passes over for this count.
            with suppress(LookupError, TypeError, ValueError):
                return fill(template, self.fields, name_option, language)
        return fill(english, self.fields, name_option)


def as_message(text: str, severity: Severity = Severity.NOTE) -> Message:
    """The message itself, or one that repeats a sentence which did not come from the catalogue."""
    return text if isinstance(text, Message) else Message(f"verbatim.{severity}", text=text)
