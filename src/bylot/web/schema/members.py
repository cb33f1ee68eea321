"""What an organiser keeps about an assembly's members: their answers, and the letters to them."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

Status = Literal["invited", "confirmed", "declined", "withdrew", "reserve"]


@dataclass(frozen=True)
class StatusChange:
    first_draw: int
    """The run that first seated their panel."""
    person: str
    """Their `Member.key`, or else their id."""
    status: Status
    made: datetime


@dataclass(frozen=True)
class Statuses:
    """members.json: every change of a status, oldest first."""

    follows: int | None = None
    """The first draw whose panel the roster shows. None is the latest."""
    changes: tuple[StatusChange, ...] = ()


@dataclass(frozen=True)
class Letter:
    subject: str
    text: str
    language: str = "en"
    """That of its dates."""
    ticket: str = field(default="", compare=False, repr=False)
    """Of the form that saved it. A download leaves that form open, and it may save again."""


@dataclass(frozen=True)
class Letters:
    """letters.json: the templates that were edited, by whom they are for."""

    edited: dict[str, Letter] = field(default_factory=dict)
