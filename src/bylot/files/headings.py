"""What a heading means, in any language of the table `headings.csv`.

That table has a row for each meaning and a column for each language. A cell lists its headings,
the preferred one first, with `|` between them. To add a language, add a column.
"""

import csv
import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path

from bylot.core.canonical.folding import fold, fold_heading

# The ranks of a match. Those of the first language count from 0.
TRANSLATED = 1_000
BY_RULE = 10_000

_LONGEST = 80
_WORD = re.compile(r"[^\W\d_]+|[%#]")
_LANGUAGE = re.compile(r"(?<=\S)\s*[/_.:(\[ -][a-z]{2}([-_][a-z]{2})?[)\]]?$")
_FIGURE = re.compile(r"\s*%?\s*\d{1,3}([.,]\d*)?\s*%?\s*")
_UNCOUNTED = re.compile(r"[^\w%#|]+")
_UNITS = ("percent", "count", "seats")


def columns_meaning(columns: Sequence[str], *meanings: str) -> list[int]:
    """The places of the headings that have one of these meanings, just as the table has them."""
    found = (_ranks().get(heading_key(heading), {}) for heading in columns)
    return [place for place, ranks in enumerate(found) if any(m in ranks for m in meanings)]


@lru_cache(maxsize=4096)
def meanings_of(heading: str) -> Mapping[str, int]:
    """Each meaning of the heading, with a rank that is lower the closer the match.

    By rule, a heading may also have a number (`min 2`), a language (`value/en`, `Wert (de)`) and a
    unit (`Minimum seats`, `max (%)`). Any heading with a word for it means "percent" too.
    """
    if len(heading) > _LONGEST or _FIGURE.fullmatch(heading):
        return {}
    if exact := _ranks().get(heading_key(heading)):
        return exact
    words = words_of(_LANGUAGE.sub("", heading.strip().lower()))
    found: dict[str, int] = {}
    for spelling in (words, words_of(heading)):
        found |= _without_units(spelling)
    if has_word(heading, "percent"):
        found["percent"] = BY_RULE
    return found


def _without_units(words: list[str]) -> dict[str, int]:
    for dropped in ((), ("filler",), *(("filler", *_UNITS[:end]) for end in (1, 2, 3))):
        kept = [word for word in words if not is_word(word, *dropped)]
        if found := _ranks().get("".join(kept)):
            return dict.fromkeys(found, BY_RULE)
    if words and all(is_word(word, "count", "filler") for word in words):
        return {"count": BY_RULE}
    return {}


def words_of(text: str) -> list[str]:
    """The key of each word. Digits and punctuation part words, as does a capital inside one."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return [heading_key(word) for word in _WORD.findall(fold(spaced))]


def is_word(key: str, *meanings: str) -> bool:
    """Whether the table has this key under one of these meanings."""
    ranks = _ranks().get(key, {})
    return any(meaning in ranks for meaning in meanings)


def has_word(text: str, meaning: str) -> bool:
    """Whether a word of the text, or two in a row, have this meaning."""
    words = words_of(text)
    pairs = map(str.__add__, words, words[1:])
    return any(is_word(key, meaning) for key in (*words, *pairs))


def spellings(*meanings: str) -> tuple[str, ...]:
    """The headings that have these meanings, the preferred ones first."""
    cells = (cell for meaning in meanings for cell in _table()[meaning])
    return tuple(heading for cell in cells for heading in cell.split("|") if heading)


def heading_key(heading: str) -> str:
    """The heading without its case, accents, spaces and punctuation."""
    if heading.isascii() and heading.isalnum():
        return heading.lower()
    return _keys([heading])[0]


def _keys(headings: Sequence[str]) -> list[str]:
    """The key of each heading. They are treated as one text, which is far quicker."""
    text = "|".join(heading.replace("|", "") for heading in headings)
    return _UNCOUNTED.sub("", unicodedata.normalize("NFD", fold_heading(text))).split("|")


@cache
def _ranks() -> dict[str, dict[str, int]]:
    entries = [
        (heading, meaning, TRANSLATED if language else rank)
        for meaning, cells in _table().items()
        for language, cell in enumerate(cells)
        for rank, heading in enumerate(cell.split("|"))
        if heading
    ]
    keys = _keys([heading for heading, _, _ in entries])
    ranks: dict[str, dict[str, int]] = {}
    for key, (_, meaning, rank) in zip(keys, entries, strict=True):
        ranks.setdefault(key, {}).setdefault(meaning, rank)
    return ranks


@cache
def _table() -> dict[str, list[str]]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8-sig", newline="") as stream:
        _, *rows = csv.reader(stream)
    return {meaning: cells for meaning, *cells in rows}
