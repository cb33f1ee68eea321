"""An overview of the sign-ups, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from bylot.core.messages import Fault

Key = tuple[str, ...]
"""The way to a setting of the assembly's file."""

Fate = Literal[
    "pool", "unsettled", "no-seat", "listed", "copies", "ineligible", "excluded", "same-id", "no-id"
]
Gap = Literal["unlisted", "blank", "unreadable", "outside"]
"""Why an answer gives no value. `unlisted` ones can be given a meaning, one answer at a time."""


class Row(NamedTuple):
    """One sign-up."""

    file: str
    """The last part of its path, with the sheet of a workbook."""
    number: int
    id: str
    """As in the file, before any correction."""
    cells: tuple[str, ...]
    corrected: tuple[str, ...]
    values: tuple[str | None, ...]
    """For each feature."""
    fate: Fate
    because: str
    """The heading or the feature that decides the fate, if one does."""


class Answer(NamedTuple):
    """One of the different answers to a question."""

    text: str
    people: int
    value: str | None = None
    guess: str | None = None


@dataclass(frozen=True)
class Question:
    """A column."""

    heading: str
    style: Literal["answers", "ages", "places", "other"]
    answers: Sequence[Answer]
    """The commonest first. None at all if nearly everyone's differs."""


@dataclass(frozen=True)
class Feature:
    """A feature of the quotas, or one that has only a rule so far."""

    name: str
    column: str | None
    style: Literal["answers", "ages", "places", "other"]
    has_quotas: bool
    values: Sequence[str]
    needs: Literal["column", "bands", "day", "order", "lookup", "repair"] | None = None
    """What must be decided before anyone gets a value."""
    faults: Sequence[Fault] = ()
    counts: Mapping[str, int] = field(default_factory=dict)
    """Of the people who are not left out, with values that have no quota."""
    answers: Sequence[Answer] = ()
    gaps: Mapping[Gap, Sequence[int]] = field(default_factory=dict)
    """The places of the rows whose answers give no value."""
    unsettled: Sequence[Gap] = ()
    no_seat: Sequence[str] = ()
    """The values that somebody has, and for which the quotas leave no seat."""
    areas: Sequence[Answer] = ()
    """The first parts of the postcodes."""
    lookup_headings: Sequence[str] = ()


class Setting(NamedTuple):
    """A key of the assembly's file and its value, or with `adds` further items for its list."""

    key: Key
    value: Any
    adds: bool = False


@dataclass(frozen=True)
class Overview:
    """The sign-ups under the rules so far."""

    seats: int | None
    headings: tuple[str, ...]
    id_column: str | None
    rows: Sequence[Row]
    questions: Sequence[Question]
    features: Sequence[Feature]
    same_ids: Sequence[Sequence[int]]
    """The places of rows that differ and yet share an id."""
    doubles: Sequence[Sequence[int]]
    """The places of rows that may be one person."""
    guesses: Sequence[Sequence[Setting]]
    """Each is accepted or declined as a whole, and is known by its first key."""
    last_day: str | None
    """That of the latest sign-up, in ISO form."""
    notes: Sequence[Fault]


@dataclass(frozen=True)
class Arrival:
    """How a new file of sign-ups compares with the earlier ones."""

    people: int
    known: int
    """Those of its rows that an earlier file has."""
    gone: int
    """The rows of the file that it would replace which it lacks."""
    needs_prefix: bool
    columns: Mapping[str, str]
    """For each earlier heading that it lacks, the one that it seems to have instead, or ""."""
    spare: Sequence[str]
    """Its headings that no earlier file has."""
    moves: Mapping[tuple[str, int], tuple[str, int]]
    """The file and row that each row of the replaced file becomes."""
