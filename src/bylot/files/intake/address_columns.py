"""What each of the columns that make an address holds."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from bylot.files.headings import columns_meaning
from bylot.files.intake.words import mostly, plain, specimens, vocabulary

_KINDS_OF_STREET = ("street", "road", "avenue", "lane", "square", "boulevard", "drive", "close")
_has_word = re.compile(r"[^\W\d]{4}").search
_has_digit = re.compile(r"\d").search
_is_house_number = re.compile(r"\d{1,3}( ?[a-z]{1,3}| \d{1,3})?").fullmatch
_is_postcode = re.compile(r"\d{4} ?[a-z]{2}|[a-z]{1,2}\d\w? ?\d[a-z]{2}|\d{2,5} ?\d{2,3}").fullmatch


class Part(Enum):
    """What a column of an address holds."""

    STREET = auto()
    """With or without the house's number."""
    NUMBER = auto()
    """The house's number, if the street's column lacks it."""
    POSTCODE = auto()
    OTHER = auto()
    """A flat or a town. Where there is no street, a code that the organiser gave."""


def address_parts(headings: Sequence[str], columns: Sequence[Sequence[str]]) -> list[Part]:
    """What each column holds, by its heading and its cells."""
    samples = [plain(specimens(column)) for column in columns]
    parts = [Part.OTHER] * len(columns)
    named = columns_meaning(headings, "address")
    for place in columns_meaning(headings, "postcode"):
        parts[place] = Part.POSTCODE
    streets = [
        place
        for place, sample in enumerate(samples)
        if parts[place] is Part.OTHER
        and (holds_streets(sample) or (place in named and _could_be_streets(sample)))
    ]
    if not streets:
        return parts
    # Another line of the address may name a building, but fewer people fill it in.
    street = min(streets, key=lambda place: columns[place].count(""))
    parts[street] = Part.STREET
    for place, sample in enumerate(samples):
        if parts[place] is not Part.OTHER:
            continue
        if mostly(_is_postcode, sample):
            parts[place] = Part.POSTCODE
        elif Part.NUMBER not in parts and mostly(_is_house_number, sample):
            parts[place] = Part.OTHER if mostly(_has_digit, samples[street]) else Part.NUMBER
    return parts


def holds_streets(sample: Sequence[str]) -> bool:
    """Whether these plain cells are streets, whatever their heading."""
    kinds = frozenset().union(*(vocabulary()[kind] for kind in _KINDS_OF_STREET))
    endings = tuple(kind for kind in kinds if len(kind) > 2)

    def is_street(text: str) -> bool:
        words = text.split()
        if len(words) > 1 and _has_digit(text) and (_has_word(text) or kinds.intersection(words)):
            return not (len(words) < 3 and words[0] in vocabulary()["flat"])
        return len(text) > 6 and any(word.endswith(endings) for word in words)

    # `Household 1`, `Household 2` and so on are codes.
    wordings = {re.sub(r"\d", "", text) for text in sample}
    named = len(wordings) > 1 or any(kinds.intersection(text.split()) for text in wordings)
    return named and mostly(is_street, sample)


def _could_be_streets(sample: Sequence[str]) -> bool:
    return not sample or mostly(_has_word, sample)
