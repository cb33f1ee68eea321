"""What the data folder's JSON files hold.

Every later release must read these. A change to them is a new `store.FORMAT`, with a reader for the
earlier one, as `format_1` is. The manual's reference describes the folder.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

import bylot
from bylot.application.request import Request, read
from bylot.application.shell import Shell
from bylot.core.messages import Fault, Message, Severity

Kind = Literal["draw", "lottery", "pick", "replacement"]
Way = Literal["table", "split", "tries"]
Ending = Literal["done", "cancelled", "failed", "refused", "interrupted"]

REPAIRED_QUOTAS = "Repaired quotas"
"""The `Upload.name` of the quotas that a repair gave a replacement."""


@dataclass(frozen=True)
class Upload:
    """One of the user's tables."""

    file: str
    """What bylot called its copy."""
    name: str
    """What the user called it. This is only ever shown."""
    sheet: str | None = None

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[a-z0-9-]+\.[a-z]+", self.file):
            raise ValueError(f"{self.file!r} is not a name that bylot gives")


@dataclass(frozen=True)
class Inputs:
    """The files in a folder, and how to read them."""

    pool: Upload
    quotas: Upload | None = None
    size: int | None = None
    id_column: str | None = None
    household: tuple[str, ...] = ()
    encoding: str | None = None

    def request(self, folder: Path) -> Request:
        if self.quotas is None:
            raise bylot.InputError(Fault.of(Message("no-quotas.yet")))
        return Request(
            pool=folder / self.pool.file,
            quotas=folder / self.quotas.file,
            size=self.size,
            id_column=self.id_column,
            household=self.household,
            pool_sheet=self.pool.sheet,
            quota_sheet=self.quotas.sheet,
            encoding=self.encoding,
            panel=folder / "result",
        )

    def read(self, folder: Path) -> bylot.Problem:
        return read(self.request(folder), Shell()).problem


@dataclass(frozen=True)
class Assembly:
    """assembly.json: a pool and quotas that may still be changed."""

    number: int
    started: datetime
    ticket: str
    """Of the form that made it, so that sending the form twice makes no second one."""
    inputs: Inputs
    unedited: Upload | None = None
    """The quotas as they were, if they have been edited."""
    percentages: tuple[tuple[str, str, str], ...] = ()
    """The feature, value and text of each percentage that the quotas were made from."""
    slack: int = 0


@dataclass(frozen=True)
class Notice:
    """A note on a result, or a reason why a run gave none.

    It holds the sentence as a page shows it, since a later catalogue may lack its key.
    """

    message: str
    severity: Severity
    file: str | None = None
    row: int | None = None
    column: str | None = None


@dataclass(frozen=True)
class Run:
    """draw.json: one use of the lot. It is written before anything is drawn, and never removed."""

    number: int
    assembly: int
    kind: Kind
    started: datetime
    ticket: str
    method: str
    people: str
    """A `minhash.sketch` of the pool."""
    inputs: Inputs | None = None
    seed: str | None = None
    targets: Upload | None = None
    panels: int | None = None
    """The length of a lottery's list."""
    parent: int | None = None
    """The lottery that a pick is from, or the panel that a replacement changes."""
    line: int | None = None
    withdrew: tuple[str, ...] = ()
    ending: Ending | None = None
    """How it ended, where the folder does not show that."""
    messages: tuple[Notice, ...] = ()
    deleted: datetime | None = None


@dataclass(frozen=True)
class Member:
    id: str
    name: str
    values: tuple[str, ...]
    new: bool = False


@dataclass(frozen=True)
class Seats:
    feature: str
    value: str
    min: int
    max: int
    seats: int | None


@dataclass(frozen=True)
class Effort:
    """How the tries met the quotas: a way for each quota, in their order."""

    ways: tuple[Way, ...]
    table_bytes: int
    tries: int = 0


@dataclass(frozen=True)
class Outcome:
    """outcome.json: what the page shows of a result."""

    people: int
    size: int
    digest: str
    features: tuple[str, ...]
    quotas: tuple[Seats, ...]
    members: tuple[Member, ...] = ()
    withdrawn: tuple[Member, ...] = ()
    unlisted: int = 0
    """How many people are on no line of a lottery."""
    effort: Effort | None = None
    notes: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Step:
    """steps.json is a list of these: the number of panels once a further feature is met."""

    feature: str | None
    exact: bool
    log10: float
    log10_low: float
    log10_high: float


@dataclass(frozen=True)
class Odds:
    """chances.json: everyone's chance of a seat."""

    panels: int
    """How many panels the estimates rest on; 0 if the chances are computed."""
    people: tuple[tuple[str, str, float, float, float], ...]
    """Each person's id, name, chance and 95% interval."""
