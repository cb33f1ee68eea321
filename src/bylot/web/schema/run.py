"""One use of the lot."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from bylot.web.schema.inputs import Inputs, Upload
from bylot.web.schema.notice import Notice

Kind = Literal["draw", "lottery", "pick", "replacement", "rehearsal"]
Ending = Literal["done", "cancelled", "failed", "refused", "interrupted", "abandoned"]
Source = Literal["computer", "dice", "beacon"]

REPAIRED_QUOTAS = "Repaired quotas"
"""The `Upload.name` of the quotas that a repair gave a replacement."""


@dataclass(frozen=True)
class Terms:
    """Where the seed of a committed plan is to come from."""

    source: Source = "computer"
    digits: int | None = None
    beacon_round: int | None = None
    occasion: str = ""
    """Where and when the dice will be rolled, in the organiser's words."""


@dataclass(frozen=True)
class Heading:
    """What the report says of the assembly, and in which language."""

    name: str = ""
    organiser: str = ""
    meets: date | None = None
    language: str = "en"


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
    """With `terms` it is noted later, once, and never changed."""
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
    serial: int | None = None
    """Its number among the assembly's runs of its kind. Earlier releases gave none."""
    reserves: int = 0
    approximate: bool = False
    terms: Terms | None = None
    """Without them the plan is not committed."""
    heading: Heading = Heading()
    leave_empty: int | None = None
    """How many vacant seats a replacement leaves so. None is as many as its panel had."""
    repair_of: str | None = None
    """Stands for the assembly's own quotas, if this run has a repair of them."""

    @property
    def rehearsal(self) -> bool:
        return self.kind == "rehearsal"

    @property
    def shown_number(self) -> int:
        return self.serial or self.number
