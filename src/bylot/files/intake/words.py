"""The words in people's cells, in any language of the table `words.csv`, and their spelling.

That table has a row for each meaning and a column for each language. A cell lists its words, with
`|` between them. To add a language, add a column.
"""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path

_SPECIMENS = 100
# Signs of a number, and letters that Unicode does not split into a letter and an accent.
_RESPELT = {
    **dict.fromkeys(("n.º", "nº", "n°"), "nr "),
    **dict.fromkeys("ºª°", " "),
    **dict(zip("’łøđıœ", "'lodio", strict=True)),
}
_SHORTENED = {"ae": "a", "oe": "o", "ue": "u", "'s ": "s ", "_": " "}
_ACCENTS = re.compile("[\u0300-\u036f]")
_SIGNS = re.compile(r"[^\w\0 ]")


def plain(cells: Sequence[str]) -> list[str]:
    """Each cell in small letters without accents, and with a space for any punctuation.

    Müller, Mueller and Muller are one. The cells are treated as one text, which is far quicker.
    """
    text = "\0".join(cells)
    if text.count("\0") >= len(cells):
        text = "\0".join(cell.replace("\0", " ") for cell in cells)
    text = text.casefold()
    if not text.isascii():
        for letter, respelt in _RESPELT.items():
            text = text.replace(letter, respelt)
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    for letters, respelt in _SHORTENED.items():
        text = text.replace(letters, respelt)
    text = " ".join(_SIGNS.sub(" ", text).split())
    return list(map(str.strip, text.split("\0"))) if cells else []


@cache
def vocabulary() -> dict[str, frozenset[str]]:
    """The words of each meaning, plain and without spaces."""
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8-sig", newline="") as stream:
        _, *rows = csv.reader(stream)
    table = {}
    for meaning, *cells in rows:
        words = plain("|".join(cells).split("|"))
        table[meaning] = frozenset(word.replace(" ", "") for word in words if word)
    return table


def placeholders_among(cells: Iterable[str]) -> set[str]:
    """The cells that only say that there is no answer: `N/A`, `unbekannt`, `-`, `000`, `xx`."""
    distinct = list(set(cells) - {""})
    known = vocabulary()["placeholder"]
    return {
        cell
        for cell, text in zip(distinct, plain(distinct), strict=True)
        if (letters := text.replace(" ", "")) in known or not letters.strip("0x")
    }


def specimens(cells: Iterable[str]) -> list[str]:
    """Some of the different answers in a column, the same whatever the order of its rows."""
    distinct = sorted(set(cells))
    some = distinct[:: len(distinct) // _SPECIMENS + 1]
    placeholders = placeholders_among(some)
    return [cell for cell in some if cell and cell not in placeholders]


def mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    """Whether more than half of the cells pass the test."""
    return 2 * sum(map(bool, map(test, cells))) > len(cells)


def one_slip_apart(first: str, second: str) -> bool:
    """Whether one letter is wrong, missing or swapped with its neighbour."""
    if len(first) > len(second):
        first, second = second, first
    if len(second) - len(first) > 1 or first == second:
        return False
    # One slip leaves the start or the end alone, and most pairs fail on that.
    if len(first) > 2 and first[0] != second[0] and first[-1] != second[-1]:
        return False
    same = 0
    while same < len(first) and first[same] == second[same]:
        same += 1
    if len(first) < len(second):
        return first[same:] == second[same + 1 :]
    after = same + 2
    swapped = first[same:after] == second[same:after][::-1] and first[after:] == second[after:]
    return swapped or first[same + 1 :] == second[same + 1 :]
