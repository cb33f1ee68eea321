"""Everything that fixes how a seed becomes a panel. A plan affects speed, never the law."""

import math
from dataclasses import asdict, dataclass
from typing import NamedTuple

from bylot.coded import Coded
from bylot.digests import digest_of

PROCEDURE = "tilt-count-split-1"
LARGEST_EXPONENT = 500.0
"""Of λ·F, so that no weight that a rare branch needs can underflow."""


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

    def check(self, coded: Coded) -> None:
        """Raise ValueError unless every engine made from this plan has the law of its weights."""
        values = [axis.value for axis in self.axes] + [stage.value for stage in self.stages]
        numbers = [self.base, *self.factors, *(self.weights or ())]
        if not all(0 <= value < coded.values for value in values):
            raise ValueError("The plan names a value that does not exist.")
        rules = {
            "one factor a value": len(self.factors) == coded.values,
            "one weight a person": self.weights is None or len(self.weights) == coded.people,
            "positive factors and weights": all(0 < number < math.inf for number in numbers),
            "a real sorting feature": self.sort_feature in (None, *range(coded.features)),
            "each value once": len(set(values)) == len(values)
            and self.sort_feature not in coded.feature_of[values].tolist(),
            "moduli no less than their quotas' widths": self.seats_modulus >= 0
            and all(m == 0 or m > coded.high[v] - coded.low[v] for v, m in self.axes),
            "floors from 0 and decays up to 1": all(
                floor >= 0 and 0 < decay <= 1 and floor * math.log(decay) >= -LARGEST_EXPONENT
                for _, floor, decay in self.stages
            ),
            "tries in a chunk": self.chunk >= 1 and self.rare_axes >= 0,
        }
        for rule, kept in rules.items():
            if not kept:
                raise ValueError(f"A plan must have {rule}.")

    def digest(self, coded: Coded) -> bytes:
        """SHA-256 of the procedure, the problem and the plan."""
        return digest_of([PROCEDURE, coded.digest().hex(), asdict(self)])
