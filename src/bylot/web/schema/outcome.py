"""What the pages show of a result."""

from dataclasses import dataclass
from typing import Literal

from bylot.web.schema.notice import Notice

Way = Literal["table", "split", "tries"]


@dataclass(frozen=True)
class Member:
    id: str
    name: str
    values: tuple[str, ...]
    new: bool = False
    key: str = ""
    """What stands for them along a chain of replacements, if that is not their present id."""


@dataclass(frozen=True)
class Seats:
    feature: str
    value: str
    min: int
    max: int
    seats: int | None
    shown: bool = True
    """False for everyone outside a crossed quota's group, which is no quota of the user's."""


@dataclass(frozen=True)
class Effort:
    """How the tries met the quotas: a way for each quota, in their order."""

    ways: tuple[Way, ...]
    table_bytes: int
    tries: int = 0


@dataclass(frozen=True)
class Outcome:
    """outcome.json: what the page shows of a result. commitment.json has the same of a plan."""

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
    reserves: tuple[Member, ...] = ()
    """Those who wait for a seat, now that this run is over."""
    reserve_quotas: tuple[tuple[int, int], ...] = ()
    reserve_minima: tuple[int, ...] = ()
    household: tuple[str, ...] | None = None
    """The columns by which people share a household. Earlier releases did not note them."""
    unseatable: int | None = None
    """How many of the `unlisted` are in no valid panel, if that is known."""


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
