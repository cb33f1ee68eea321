"""Excel's number formats, as far as they make a percentage, or a label of a whole number or text.

Decimals, thousands and scaling are left out on purpose: see `display.py`.
"""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

BUILT_IN = {9: "0%", 10: "0.00%", 67: "0%", 68: "0.00%"}
"""Those that may matter, of the formats which a file names by number alone."""

_LONGEST = 255
_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]?|general|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d+)?)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class _Section(NamedTuple):
    """One of the parts of a format between semicolons."""

    condition: tuple[str, float] | None
    places: str
    """Its places for digits or text, each one of 0#?@"""
    around: tuple[str, ...]
    """The text before, between and after the places."""
    percent: bool
    measures: bool
    """Whether it has decimals, an exponent or a fraction."""


def may_matter(code: str) -> bool:
    """Whether the format can show anything but a plain number."""
    return any(
        section.percent
        or (not section.measures and ("0" in section.places[:-1] or any(section.around)))
        or "%" in "".join(section.around)
        for section in _sections(code)
    )


def show_number(code: str, number: float, text: str) -> str:
    """The number in this format, or else its plain `text`. A percentage keeps all its digits."""
    section = _choose(_number_sections(code), number)
    if section is None or not section.places:
        return text
    if section.percent:
        return f"{Decimal(text).scaleb(2).normalize():f}%"
    if "%" in "".join(section.around):
        return f"{text}%"
    if section.measures or not text.isdecimal():
        return text
    width = len(section.places)
    # The first place takes all the digits that the others leave.
    digits = [text[: max(len(text) - width + 1, 0)], *text.rjust(width)[-width:][1:]]
    parts = [section.around[0]]
    for place, digit, after in zip(section.places, digits, section.around[1:], strict=True):
        parts += [digit.strip() or ("0" if place == "0" else ""), after]
    return "".join(parts).strip()


def show_text(code: str, text: str) -> str:
    """The text in this format."""
    section = next((section for section in _sections(code) if "@" in section.places), None)
    return text.join(section.around).strip() if section and section.places == "@" else text


@lru_cache(1024)
def _number_sections(code: str) -> tuple[_Section, ...]:
    return tuple(section for section in _sections(code)[:3] if "@" not in section.places)


def _choose(sections: tuple[_Section, ...], number: float) -> _Section | None:
    for place, section in enumerate(sections):
        if not section.condition and place == len(sections) - 1:
            return section
        usual = "<" if place else ">=" if len(sections) == 2 else ">"
        sign, bound = section.condition or (usual, 0.0)
        if _COMPARE[sign](number, bound):
            return section
    return None


@lru_cache(1024)
def _sections(code: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    condition = None
    places = ""
    around = [""]
    measures = False
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        measures |= token == "." or (token + following).upper() in ("E+", "E-", "/?", "?/")
        if found := _CONDITION.fullmatch(token):
            condition = (found[1], float(found[2]))
        elif token in "0#?@" or token.lower() == "general":
            places += token if len(token) == 1 else "#"
            around.append("")
        elif token[0] in '"\\':
            around[-1] += token[1:].removesuffix('"') if token[0] == '"' else token[1:]
        elif token[0] not in "[_*,%.":  # Colours, locales, padding and separators.
            around[-1] += token
    return _Section(condition, places, tuple(around), "%" in tokens, measures)
