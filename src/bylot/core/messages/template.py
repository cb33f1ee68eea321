"""Filling a message's template."""

from collections.abc import Callable, Mapping
from string import Formatter
from typing import Any

from bylot.core.messages.quoting import listed, quoted, shown

OptionNamer = Callable[[str], str]
"""Gives a shell's own name for an option, such as a box on a page for `--size`."""

_parse = Formatter().parse

_STYLES: dict[str, Callable[[Any], str]] = {
    "quoted": quoted,
    "shown": shown,
    "listed": listed,
    "quoted-list": lambda texts: listed([quoted(text) for text in texts]),
    "commas": ", ".join,
    "sentences": " ".join,
}


def fill(template: str, fields: Mapping[str, object], name_option: OptionNamer) -> str:
    """Put the fields into a template, which is a format string with some further forms.

    ======================  ========================================================
    ``{--size}``            The option, as the shell names it
    ``{name:quoted}``       A user's text on one short line, in quotation marks
    ``{name:shown}``        The same without the marks
    ``{names:listed}``      ``a, b and c``, cut short after ten
    ``{names:quoted-list}`` The same, with each one quoted
    ``{names:commas}``      ``a, b, c``
    ``{parts:sentences}``   The items with spaces between them
    ``{n:one|{n:,} more}``  The template before the bar if n is 1, else the one after
    ======================  ========================================================

    A field may be a message or a fault, or a list of them. No field's text is ever searched, so a
    user's words stay as they are.
    """
    parts = []
    for literal, name, style, _ in _parse(template):
        parts.append(literal)
        if name is None:
            continue
        if name.startswith("--"):
            parts.append(name_option(name))
        elif style and "|" in style:
            singular, plural = style.split("|")
            parts.append(fill(singular if fields[name] == 1 else plural, fields, name_option))
        elif style in _STYLES:
            parts.append(_STYLES[style](_rendered(fields[name], name_option)))
        else:
            parts.append(format(_rendered(fields[name], name_option), style or ""))
    return "".join(parts)


def _rendered(field: Any, name_option: OptionNamer) -> Any:
    if isinstance(field, list | tuple):
        return [_rendered(item, name_option) for item in field]
    return field.render(name_option) if hasattr(field, "render") else field
