"""Everything that fixes how a seed becomes a panel. A plan affects speed, never the law."""

import hashlib
import json
from dataclasses import asdict, dataclass
from typing import NamedTuple

from bylot.coded import Coded

PROCEDURE = "tilt-count-split-1"


class Axis(NamedTuple):
    """One count that the table follows."""

    value: int
    modulus: int
    """The count is kept modulo this, which is at least the quota's width; 0 keeps it whole."""


class Stage(NamedTuple):
    """One value that splitting settles."""

    value: int
    floor: int
    """F, in units of 1 / `VARIANCE_UNITS`: tries of less variance belong to the rare branch."""
    decay: float
    """exp(−λ) for one unit of variance."""


@dataclass(frozen=True, slots=True)
class Plan:
    """A plan for the problem that presolve leaves."""

    base: float
    """exp(c)."""
    factors: tuple[float, ...]
    """exp(θ) of each value."""
    sort_feature: int | None = None
    """The feature whose values the table closes one after another."""
    seats_modulus: int = 0
    """The modulus of the number of seats filled, as in `Axis`."""
    axes: tuple[Axis, ...] = ()
    fold_households: bool = False
    """Whether housemates share a layer, so that the table never seats two of them."""
    stages: tuple[Stage, ...] = ()
    rare_axes: int = 0
    """How many of the first axes the rare branches' tables follow too."""
    chunk: int = 1024
    """Tries to a stream."""
    weights: tuple[int, ...] | None = None
    """μ of each person, if they differ."""

    def digest(self, coded: Coded) -> bytes:
        """SHA-256 of the procedure, the problem and the plan."""
        text = json.dumps([PROCEDURE, asdict(self)], sort_keys=True)
        return hashlib.sha256(coded.digest() + text.encode()).digest()
