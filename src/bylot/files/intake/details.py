"""Which columns of a pool tell one person from another, by their headings or else their cells."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from bylot.files.headings import columns_meaning
from bylot.files.intake.address_columns import holds_streets
from bylot.files.intake.words import mostly, plain
from bylot.files.table import Row

NAMES = ("name", "given name", "family name")
_MEANINGS = (*NAMES, "e-mail", "telephone", "birth date", "address", "house number", "postcode")
_ROWS_LOOKED_AT = 60
_is_email = re.compile(r"[^@\s]+@[^@\s]+\.\w+").fullmatch
_is_telephone = re.compile(r"(\+|\(?0)[\d ()/.-]{8,18}|\(?\d{2,3}\)?([ -]\d{2,4}){2,4}").fullmatch
_is_date = re.compile(r"(\d{4}([-/.] ?\d\d?){2}\.?|(\d\d?[-/.]){2}\d{4})").fullmatch
_is_wordy = re.compile(r"[^\W\d]{2}[^\d@]{0,50}").fullmatch
_is_number = re.compile(r"\d{1,3} ?[a-zA-Z]?").fullmatch


@dataclass(frozen=True, slots=True)
class DetailColumns:
    """The places of the columns of each kind."""

    names: list[int]
    names_guessed: bool
    emails: list[int]
    telephones: list[int]
    births: list[int]
    address: list[int]


def detail_columns(
    headings: Row, rows: Sequence[Row], id_place: int | None, features: Collection[int]
) -> DetailColumns:
    """Find the columns. That of the ids counts only by its heading, or if it holds e-mail."""
    some = rows[:: len(rows) // _ROWS_LOOKED_AT + 1]
    samples = {
        place: [text for row in some if (text := row[place].strip())]
        for place in range(len(headings))
        if place not in features
    }
    known = {meaning: columns_meaning(headings, meaning) for meaning in _MEANINGS}
    known = {meaning: [p for p in places if p in samples] for meaning, places in known.items()}
    emails = [place for place, sample in samples.items() if mostly(_is_email, sample)]
    taken = {id_place, *emails, *(place for places in known.values() for place in places)}
    free = {place: sample for place, sample in samples.items() if place not in taken}
    births = known["birth date"] or [p for p, sample in free.items() if _holds_births(sample)]
    telephones = known["telephone"] + [
        place
        for place, sample in free.items()
        if mostly(_is_telephone, sample) and not mostly(_is_date, sample)
    ]
    streets = [place for place in known["address"] if place not in emails]
    if not streets:
        numbered = [p for p, sample in free.items() if p not in births + telephones]
        streets = [place for place in numbered if _holds_addresses(free[place])][:1]
    numbers = known["house number"] or [
        place + 1 for place in streets if mostly(_is_number, free.get(place + 1, ()))
    ]
    free = {place: sample for place, sample in free.items() if place not in streets}
    names = sorted({place for meaning in NAMES for place in known[meaning]})
    if not names:
        names = _asking_for_names(headings, free)
    return DetailColumns(
        names=names or _holding_names(free),
        names_guessed=not names,
        emails=emails,
        telephones=telephones,
        births=births[:1],
        address=streets + numbers + known["postcode"],
    )


def _holds_births(sample: Sequence[str]) -> bool:
    """Whether these are dates over many years, unlike those of signing up."""
    return mostly(_is_date, sample) and len(set(re.findall(r"\d{4}", " ".join(sample)))) > 4


def _holds_addresses(sample: Sequence[str]) -> bool:
    return 2 * len(set(sample)) > len(sample) and holds_streets(plain(sample))


def _asking_for_names(headings: Row, samples: dict[int, list[str]]) -> list[int]:
    """The columns under a question such as `What is your name?`."""
    return [
        place
        for place, sample in samples.items()
        if _could_be_names(sample) and columns_meaning(headings[place].split(), *NAMES)
    ]


def _holding_names(samples: dict[int, list[str]]) -> list[int]:
    """The first column of whole names, or else the first two neighbours that hold their halves."""
    places = [place for place, sample in samples.items() if _could_be_names(sample)]
    for place in places:
        sample = samples[place]
        if mostly(lambda text: " " in text, sample) and 2 * len(set(sample)) > len(sample):
            return [place]
    return next(([left, right] for left, right in pairwise(places) if right == left + 1), [])


def _could_be_names(sample: Sequence[str]) -> bool:
    """Whether the cells are a few words with capitals, and more varied than a choice would be."""

    def is_name(text: str) -> bool:
        words = text.split()
        return bool(_is_wordy(text)) and len(words) < 6 and not words[-1][0].islower()

    return len(set(sample)) > max(3, len(sample) // 10) and mostly(is_name, sample)
