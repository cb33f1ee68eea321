"""Filling a message's template."""

from collections.abc import Callable, Mapping
from functools import cache
from numbers import Number
from string import Formatter
from typing import Any

from bylot.core.messages.language import ENGLISH, Language
from bylot.core.messages.quoting import listed, quoted, shown

OptionNamer = Callable[[str], str]
"""Gives a shell's own name for an option, such as a box on a page for `--size`."""

_parse = Formatter().parse

_STYLES: dict[str, Callable[[Any, Language], str]] = {
    "quoted": quoted,
    "shown": lambda text, _: shown(text),
    "listed": lambda items, language: listed(items, language=language),
    "quoted-list": lambda texts, language: listed(
        [quoted(text, language) for text in texts], language=language
    ),
    "choices": lambda texts, language: listed(
        [quoted(text, language) for text in texts], 15, language
    ),
    "commas": lambda texts, _: ", ".join(texts),
    "sentences": lambda texts, _: " ".join(texts),
}


def fill(
    template: str,
    fields: Mapping[str, object],
    name_option: OptionNamer,
    language: Language = ENGLISH,
) -> str:
    """Put the fields into a template, which is a format string with some further forms.

    ======================  ========================================================
    ``{--size}``            The option, as the shell names it
    ``{name:quoted}``       A user's text on one short line, in quotation marks
    ``{name:shown}``        The same without the marks
    ``{names:listed}``      ``a, b and c``, cut short after ten
    ``{names:quoted-list}`` The same, with each one quoted
    ``{names:choices}``     The same, cut short after fifteen
    ``{names:commas}``      ``a, b, c``
    ``{parts:sentences}``   The items with spaces between them
    ``{n:one|{n:,} more}``  The template before the bar if n is 1, else the one after
    ======================  ========================================================

    A field may be a message or a fault, or a list of them. No field's text is ever searched, so a
    user's words stay as they are. Plurals, numbers, lists and quotation marks follow `language`,
    which is that of the template.
    """
    parts = []
    for literal, name, style, _ in _parse(template):
        parts.append(literal)
        if name is None:
            continue
        if name.startswith("--"):
            parts.append(name_option(name))
        elif forms := plural_forms(style or ""):
            form = language.choose(forms, fields[name], lambda form: set(styles_of(form)))
            parts.append(fill(form, fields, name_option, language))
        elif style in _STYLES:
            parts.append(_STYLES[style](_rendered(fields[name], name_option), language))
        else:
            value = _rendered(fields[name], name_option)
            text = format(value, style or "")
            is_figure = isinstance(value, float) or (style and isinstance(value, Number))
            parts.append(language.figure(text) if is_figure else text)
    return "".join(parts)


@cache
def plural_forms(style: str) -> tuple[str, ...]:
    """The templates between a style's bars, or none if it has no bar."""
    forms = [""]
    depth = 0
    for sign in style:
        depth += (sign == "{") - (sign == "}")
        if sign == "|" and depth == 0:
            forms.append("")
        else:
            forms[-1] += sign
    return tuple(forms) if len(forms) > 1 else ()


@cache
def styles_of(template: str) -> Mapping[str, frozenset[str]]:
    """The styles in which the template uses each of its fields."""
    styles: dict[str, frozenset[str]] = {}
    for _, name, style, _ in _parse(template):
        if name is None or name.startswith("--"):
            continue
        inner = [each for form in plural_forms(style or "") for each in styles_of(form).items()]
        for field, used in [(name, frozenset({style or ""})), *inner]:
            styles[field] = styles.get(field, frozenset()) | used
    return styles


def has_words(template: str) -> bool:
    """Whether there is anything to translate, beyond fields and spaces."""
    return any(text.strip() or plural_forms(style or "") for text, _, style, _ in _parse(template))


def _rendered(field: Any, name_option: OptionNamer) -> Any:
    if isinstance(field, list | tuple):
        return [_rendered(item, name_option) for item in field]
    if isinstance(field, int) and hasattr(text := str(field), "render"):
        field = text  # A row's number may name its file too.
    return field.render(name_option) if hasattr(field, "render") else field
