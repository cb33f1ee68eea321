"""Words for a page, a report or a letter that are not messages: they have no code or severity.

The English text is its own key, and must be a literal for `make catalogues` to find it. Fields are
written `%(name)s`, as in the templates.
"""

import re
from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any

from bylot.core.messages.language import spoken

FIELD = re.compile(r"%(?:\((\w+)\)s|%)")


class Label(str):
    """An English text that is translated only when it is shown, such as one in a constant."""

    def render(self, name_option: Callable[[str], str] = str) -> str:
        return gettext(self[:])


def gettext(source: str, /, **fields: object) -> str:
    """The text in the language being spoken."""
    return with_fields(spoken().words(source), fields)


def pgettext(context: str, source: str, /, **fields: object) -> str:
    """The same for a text that has several meanings, which the context tells apart."""
    return with_fields(spoken().words(source, context), fields)


def ngettext(one: str, many: str, count: float, /, **fields: object) -> str:
    """The form of the text that suits the count, which is its field `num`."""
    return with_fields(spoken().counted_words(one, many, count), {"num": count} | fields)


def translated(value: object, name_option: Callable[[str], str] = str) -> str:
    """A message, fault, label or number in the language being spoken. Other text is left alone."""
    if type(value) is not bool and isinstance(value, Integral | float):
        return spoken().figure(f"{value:,}")
    # What is not itself a message may be one as text.
    said: Any = value if hasattr(value, "render") else str(value)
    return str(said.render(name_option) if hasattr(said, "render") else said)


def with_fields(
    words: str, fields: Mapping[str, object], show: Callable[[object], str] = translated
) -> str:
    """Fill each `%(name)s`. A per cent sign may be single or double."""
    return FIELD.sub(lambda found: show(fields[found[1]]) if found[1] else "%", words)
