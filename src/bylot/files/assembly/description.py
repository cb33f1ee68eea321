"""What an assembly's file says, as typed values. Nothing here opens a file."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from bylot.core.messages import Fault, Message

Key = tuple[str | int, ...]
"""The way to a value of the file, such as `("features", "age", "on")`. Lists count from 0."""


class Choice(Enum):
    """What becomes of people who have no value, unless they are to count as one."""

    REFUSE = "refuse"
    EXCLUDE = "exclude"


@dataclass(frozen=True, slots=True)
class PoolFile:
    """One file of sign-ups."""

    file: str
    sheet: str | None = None
    encoding: str | None = None
    id_prefix: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    """For a heading that the rules use, the one that this file has in its place."""


@dataclass(frozen=True, slots=True)
class FeatureRule:
    """How the answers in one column become the values of one feature."""

    name: str
    column: str
    values: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For a value, the answers that mean it."""
    on: datetime.date | None = None
    date_order: str | None = None
    date_system: int | None = None
    bands: Mapping[str, str] = field(default_factory=dict)
    """For a value, the ages that it means, where its name does not say."""
    lookup: str | None = None
    lookup_columns: tuple[str, ...] = ()
    unknown: Choice | str = Choice.REFUSE
    """For people who get no value. Text is the value that they count as."""
    unmatched: Choice | str | None = None
    """The same for those whose answer is clear and fits no value, if they are to fare otherwise."""


@dataclass(frozen=True, slots=True)
class Amendment:
    """A row that is left out or, with a `column`, one answer that is put right."""

    id: str | None
    row: int | None
    reason: str
    column: str | None = None
    answer: str = ""
    file: str | None = None
    """The name of the row's file, without its folder."""
    sheet: str | None = None


@dataclass(frozen=True, slots=True)
class Lines:
    """Where each key is written. A description that came from no file has none."""

    file: str | None = None
    numbers: Mapping[Key, int] = field(default_factory=dict)

    def fault(self, message: Message, *key: str | int) -> Fault:
        """A message's fault at the line of this key, or else of the table that lacks it."""
        while key and key not in self.numbers:
            key = key[:-1]
        return Fault.of(message, self.file, self.numbers.get(key))


@dataclass(frozen=True, slots=True)
class Assembly:
    """The keys of an assembly's file (assembly.md). Paths are as they are written there."""

    pool: tuple[PoolFile, ...]
    quotas: str
    name: str | None = None
    organiser: str | None = None
    date: datetime.date | None = None
    seats: int | None = None
    id: str | None = None
    household: tuple[str, ...] = ()
    pool_sheet: str | None = None
    quota_sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    method: str | None = None
    reserves: int | None = None
    eligible: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For a heading, the answers of which a row must have one."""
    features: tuple[FeatureRule, ...] = ()
    groups: Mapping[str, object] = field(default_factory=dict)
    """The tables of crossed and summed quotas, which only the quotas can check."""
    leave_out: tuple[Amendment, ...] = ()
    correct: tuple[Amendment, ...] = ()
    lines: Lines = field(default_factory=Lines, compare=False)
