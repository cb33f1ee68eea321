"""What a column's heading means, in any language of the table `headings.csv`.

That table has a row for each meaning and a column for each language. A cell lists its headings,
with `|` between them. To add a language, add a column.
"""

import csv
import unicodedata
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from bylot.core.canonical.folding import fold_heading


def columns_meaning(columns: Sequence[str], *meanings: str) -> list[int]:
    """The places of the headings that have one of these meanings."""
    table = _table()
    keys = map(heading_key, columns)
    return [place for place, key in enumerate(keys) if any(key in table[m] for m in meanings)]


def heading_key(heading: str) -> str:
    """The heading without its case, accents, spaces and punctuation."""
    letters = unicodedata.normalize("NFD", fold_heading(heading))
    return "".join(letter for letter in letters if letter.isalnum() or letter in "%#")


@cache
def _table() -> dict[str, frozenset[str]]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8-sig", newline="") as stream:
        _, *rows = csv.reader(stream)
    return {
        meaning: frozenset(map(heading_key, "|".join(cells).split("|"))) - {""}
        for meaning, *cells in rows
    }
