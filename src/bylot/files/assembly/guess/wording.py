"""What headings and answers are about, and which value an answer seems to mean.

`words.csv` has a row for each meaning and a column for each language, with `|` between the words
of a cell. Its translations are model-made.
"""

import csv
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

from bylot.files.assembly.bands import band_of
from bylot.files.intake.words import one_slip_apart, plain

_LONGEST_PHRASE = 3
_STEM = 5


@lru_cache(4096)
def terms(text: str) -> tuple[str, ...]:
    """The text's words, each known word or phrase as its meaning, and without fillers."""
    words = plain([re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:500])])[0].split()
    is_alone = len(words) == 1
    found = []
    while words:
        phrases = (words[:count] for count in range(_LONGEST_PHRASE, 0, -1))
        phrase = next((one for one in phrases if " ".join(one) in _meanings()), words[:1])
        spelt = " ".join(phrase)
        # M is a man, but not in "I'm", and the A of "Band A" is no article.
        is_letter = len(spelt) == 1 and not is_alone and len(words) == 1
        meaning = _meanings().get(spelt, spelt)
        if is_letter or (len(spelt) == 1 and not is_alone and meaning != "filler"):
            meaning = spelt
        if meaning != "filler" or is_alone:
            found.append(spelt if meaning == "filler" else meaning)
        words = words[len(phrase) :]
    return tuple(found)


def is_known(answer: str) -> bool:
    """Whether the answer is just a word of the table, and so says nothing of who gave it."""
    return plain([answer])[0] in _meanings()


def likeness(name: str, text: str) -> float:
    """The share of the name's words that the text has."""
    own = terms(name)
    return sum(any(_agree(one, other) for other in terms(text)) for one in own) / max(len(own), 1)


def reply(answer: str) -> str | None:
    """Whether the answer starts with "yes", "no" or "maybe"."""
    return next((term for term in terms(answer)[:1] if term in ("yes", "no", "maybe")), None)


def value_meant(answer: str, values: Sequence[str]) -> str | None:
    """The one value that the answer seems to mean, by the first test that any value passes."""
    words = terms(answer)
    if not words:
        return None
    ages = band_of(answer)
    alike = [value for value in values if ("no" in terms(value)) == ("no" in words)]
    tests = (
        [value for value in values if plain([value]) == plain([answer])],
        [value for value in values if ages and set(ages) <= set(band_of(value) or ())],
        [value for value in values if terms(value) == words and not ages],
        [value for value in values if terms(value) == (reply(answer),)],
        _longest([value for value in alike if likeness(value, answer) == 1 and not ages]),
        [value for value in alike if likeness(answer, value) == 1 and not ages],
        [value for value in values if words == ("non-binary",) and terms(value) == ("other",)],
    )
    found = next(filter(None, tests), [])
    return found[0] if len(found) == 1 else None


def _longest(values: list[str]) -> list[str]:
    """Without those whose words are all in another: "North" beside "North East"."""
    words = {value: set(terms(value)) for value in values}
    return [value for value in values if not any(words[value] < other for other in words.values())]


def _agree(first: str, second: str) -> bool:
    """Whether two words are one, but for an ending or a slip."""
    if first == second:
        return True
    if min(len(first), len(second)) < _STEM or not (first + second).isalpha():
        return False
    return first.startswith(second) or second.startswith(first) or one_slip_apart(first, second)


@cache
def _meanings() -> dict[str, str]:
    with Path(__file__).with_name("words.csv").open(encoding="utf-8", newline="") as stream:
        _, *rows = csv.reader(stream)
    return {
        word: meaning
        for meaning, *cells in rows
        for word in plain("|".join(cells).split("|"))
        if word
    }
