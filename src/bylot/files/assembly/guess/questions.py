"""The columns of an export, and what kind of answer each holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum, auto
from functools import cached_property
from itertools import chain, compress

from bylot.core import limits
from bylot.core.messages import Fault
from bylot.files.assembly import dates
from bylot.files.assembly.ages import sort_births
from bylot.files.assembly.cells import Column
from bylot.files.assembly.declining import declines
from bylot.files.assembly.guess.wording import is_known, terms
from bylot.files.headings import columns_meaning
from bylot.files.intake.details import detail_columns
from bylot.files.intake.words import mostly
from bylot.files.table import Row, Table

LEAST_QUOTED = 3
"""An answer that fewer people gave may be their own words, so no draft repeats it."""

_SAMPLE = 300
_FAR_OFF = date(2068, 12, 31)
_is_lettered_postcode = re.compile(
    r"[a-z]{1,2}\d[a-z\d]? ?\d[a-z][a-z\d]|\d{4} ?[a-z]{2}", re.IGNORECASE
).fullmatch


class Kind(Enum):
    """What a column holds."""

    ID = auto()
    BIRTH = auto()
    """Dates or years of birth."""
    AGE = auto()
    TIMESTAMP = auto()
    STREET = auto()
    HOUSE = auto()
    """The number of a house or a flat."""
    POSTCODE = auto()
    CHOICE = auto()
    OTHER = auto()
    """Names, ways to reach people, and free text."""


@dataclass
class Question:
    """One column."""

    heading: str
    wording: str
    """The question that the form asked, which some exports put under a code such as Q3."""
    cells: list[list[str]]
    """Those of each file, trimmed."""
    kind: Kind = Kind.OTHER

    def among(self, rows: Sequence[Sequence[bool]]) -> "Question":
        """The same column in just these rows of each file."""
        cells = [list(compress(*pair)) for pair in zip(self.cells, rows, strict=True)]
        return replace(self, cells=cells)

    @cached_property
    def counts(self) -> Counter[str]:
        """Of each answer, the blank one too."""
        return Counter(chain.from_iterable(self.cells))

    @cached_property
    def answers(self) -> list[str]:
        """The answers that say something, the commonest first."""
        return [
            answer for answer, _ in self.counts.most_common() if answer and not declines(answer)
        ]

    @cached_property
    def answered(self) -> int:
        """How many people gave one of `answers`."""
        return self.count(self.answers)

    def count(self, answers: Sequence[str]) -> int:
        """How many people gave one of these answers."""
        return sum(self.counts[answer] for answer in answers)

    def is_about(self, *meanings: str) -> bool:
        """Whether the heading or the question has a word with one of these meanings."""
        return not {*terms(self.heading), *terms(self.wording)}.isdisjoint(meanings)

    def may_quote(self, answer: str) -> bool:
        """Whether a draft may repeat the answer."""
        return self.counts[answer] >= LEAST_QUOTED or is_known(answer)


def questions_of(table: Table, wordings: Row) -> list[Question]:
    """The columns that have a heading of their own. `wordings` may have a question for each."""
    wordings = wordings or table.columns
    details = detail_columns(wordings, table.rows, None, ())
    personal = {*details.emails, *details.telephones}
    personal |= set() if details.names_guessed else set(details.names)
    questions = []
    for place, heading in enumerate(table.columns):
        if table.places(heading) != [place]:
            continue
        cells = [" ".join(row[place].split()) for row in table.rows]
        question = Question(" ".join(heading.split()), " ".join(wordings[place].split()), [cells])
        question.kind = _kind(question, place in details.address, place in personal)
        questions.append(question)
    return questions


def last_day(question: Question) -> date | None:
    """The latest date in a column of timestamps, if the column proves its order."""
    cells = list({re.sub(r"[ T]\d\d?:\d\d.*", "", answer) for answer in question.answers})
    found = {cell: days for cell in cells if (days := dates.readings(cell, _FAR_OFF))}
    column = Column.of("", "", cells, range(len(cells)))
    faults: list[Fault] = []
    days = dates.settle_order(column, found, None, faults, [])
    return None if faults else max(days.values(), default=None)


def _kind(question: Question, is_address: bool, is_personal: bool) -> Kind:
    answers = question.answers
    sample = answers[:: len(answers) // _SAMPLE + 1]
    people = question.counts.total()
    if not answers:
        return Kind.OTHER
    # "No." may head house numbers too, but those repeat, and begin with a digit.
    is_code = len(answers) >= 0.95 * people and not any(text[0].isdigit() for text in sample)
    is_id = question.is_about("id") or (
        is_code and columns_meaning([question.wording], "own number")
    )
    if is_id and len(answers) >= 0.8 * people and max(map(len, sample)) < 65:
        return Kind.ID
    if dated := _dated_kind(question, sample):
        return dated
    if is_personal:
        return Kind.OTHER
    is_short_code = mostly(lambda text: len(text) < 11 and re.search(r"\d", text), sample)
    if mostly(_is_lettered_postcode, sample) or (question.is_about("postcode") and is_short_code):
        return Kind.POSTCODE
    if is_address or (question.is_about("flat") and mostly(re.compile(r"\d").search, sample)):
        is_street = is_address and mostly(re.compile(r"[^\W\d]{3}").search, sample)
        return Kind.STREET if is_street else Kind.HOUSE
    repeated = [answer for answer in answers if question.counts[answer] > 1 or is_known(answer)]
    is_choice = 2 * question.count(repeated) > question.answered
    return Kind.CHOICE if is_choice and len(repeated) <= limits.MOST_VALUES else Kind.OTHER


def _dated_kind(question: Question, sample: Sequence[str]) -> Kind | None:
    births = sort_births(dict.fromkeys(sample, 1), None)
    days = [day for found in births.written.values() for day in list(found.values())[:1]]
    years = {day.year for day in days} | set(births.years.values())
    is_asked = question.is_about("birth", "age")
    dated = len(days) + len(births.years) + is_asked * len(births.day_numbers)
    if 2 * dated > len(sample):
        is_spread = len(years) > 8 and max(years) - min(years) > 20 and min(years) < 1985
        if is_asked or (is_spread and days):
            return Kind.BIRTH
        return Kind.TIMESTAMP if question.is_about("timestamp") else None
    if 2 * len(births.ages) > len(sample) and question.is_about("age"):
        return Kind.AGE if max(births.ages.values()) > 15 else None
    return None
