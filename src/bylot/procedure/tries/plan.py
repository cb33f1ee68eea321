"""Everything that fixes how a seed becomes a panel. Specification: "The plan".

A plan affects speed, never the law. Its fields are stored and hashed, so their names are frozen.
"""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.digests import digest_of
from bylot.procedure.tries.limits import (
    BASE_BITS,
    FACTOR_BITS,
    HIGHEST_THRESHOLD,
    LARGEST_WEIGHT,
    LEAST_DECAYED,
    LONGEST_CHUNK,
    MOST_AXES,
    MOST_HOUSEHOLD_BITS,
    MOST_STAGES,
)

_KEY_PREFIX = "tilt-count-split-1"
"""Frozen. It begins the key of this engine's streams, so that no other engine shares one."""


class Axis(NamedTuple):
    """One count that the table keeps."""

    value: int
    modulus: int
    """The count is kept modulo this, which is above high − low; 0 keeps it whole."""


class Stage(NamedTuple):
    """One value that splitting settles."""

    value: int
    floor: int
    """The variance threshold F, in units of 1 / `cells.VARIANCE_UNITS`. Panels of less variance
    belong to a rare branch."""
    decay: float
    """d: the factor by which the stage's rare table discounts each unit of variance."""


@dataclass(frozen=True, slots=True)
class TriesPlan:
    """A plan for the problem that presolve leaves."""

    base: float
    """The factor that is in everyone's weight w."""
    factors: tuple[float, ...]
    """t of each value."""
    sort_feature: int | None = None
    """The feature whose values the table settles one after another."""
    seats_modulus: int = 0
    """The modulus of the number of seats filled, as in `Axis`."""
    axes: tuple[Axis, ...] = ()
    fold_households: bool = False
    """Whether housemates with the same sorting value form a unit, which gets one seat at most."""
    stages: tuple[Stage, ...] = ()
    rare_axes: int = 0
    """How many of the first axes the rare branches' tables have too."""
    chunk: int = 1024
    """Tries to a stream. A stored plan always gives it, so the default is no part of replay."""
    weights: tuple[int, ...] | None = None
    """μ of each person, if they differ."""
    lanes: int = 0
    """The number of household bits: how many households the table may follow at once."""
    sort_order: tuple[int, ...] = ()
    """The sorting feature's values in the table's order; none means in rising order."""

    def digest(self, coded: Coded) -> bytes:
        """The key of the streams: SHA-256 of the procedure, the problem and the plan."""
        return digest_of([_KEY_PREFIX, coded.digest().hex(), asdict(self)])

    def check(self, coded: Coded) -> None:
        """Raise ValueError unless the plan is well formed. Building its engine checks the rest."""
        for rule, kept in self._rules(coded):
            if not kept:
                raise ValueError(f"A plan must have {rule}.")

    def _rules(self, coded: Coded) -> Iterator[tuple[str, bool]]:
        """Each rule may rely on those before it."""
        yield "one factor a value", len(self.factors) == coded.values
        yield "one weight a person", self.weights is None or len(self.weights) == coded.people
        yield f"a base within 2^±{BASE_BITS}", _within(BASE_BITS, self.base)
        yield f"factors within 2^±{FACTOR_BITS}", _within(FACTOR_BITS, *self.factors)
        exact = all(1 <= weight <= LARGEST_WEIGHT for weight in self.weights or ())
        yield "weights from 1 to 2^53", exact
        yield f"at most {MOST_AXES} axes", len(self.axes) <= MOST_AXES
        yield f"at most {MOST_STAGES} stages", len(self.stages) <= MOST_STAGES
        yield f"from 1 to {LONGEST_CHUNK:,} tries in a chunk", 1 <= self.chunk <= LONGEST_CHUNK
        yield "rare axes among its axes", 0 <= self.rare_axes <= len(self.axes)
        yield "a real sorting feature", self.sort_feature in (None, *range(coded.features))
        sorting = np.flatnonzero(coded.feature_of == self.sort_feature).tolist()
        yield "all its sorting values in their order", sorted(self.sort_order) in ([], sorting)
        yield f"from 0 to {MOST_HOUSEHOLD_BITS} lanes", 0 <= self.lanes <= MOST_HOUSEHOLD_BITS
        folded = self.fold_households and self.sort_feature is not None
        yield "lanes only with folded households and a sorting feature", folded or not self.lanes

        # The law itself rests on these: each g is applied once, and a residue names one count.
        values = [axis.value for axis in self.axes] + [stage.value for stage in self.stages]
        yield "only values that exist", all(0 <= value < coded.values for value in values)
        sorted_too = self.sort_feature in coded.feature_of[values].tolist()
        yield "each value once", len(set(values)) == len(values) and not sorted_too
        moduli = [self.seats_modulus, *(axis.modulus for axis in self.axes)]
        yield f"moduli from 0 to {coded.size + 1}", all(0 <= m <= coded.size + 1 for m in moduli)
        wide = all(m == 0 or m > coded.high[v] - coded.low[v] for v, m in self.axes)
        yield "moduli no less than their quotas' widths", wide
        for stage in self.stages:
            yield f"floors from 0 to {HIGHEST_THRESHOLD:,}", 0 <= stage.floor <= HIGHEST_THRESHOLD
            yield "decays above 0 and up to 1", 0 < stage.decay <= 1
            yield "decays that do not vanish at their floors", decayed(stage) >= LEAST_DECAYED


def _within(bits: int, *numbers: float) -> bool:
    return all(2.0**-bits <= number <= 2.0**bits for number in numbers)


def power(base: float, exponents: IntArray) -> FloatArray:
    """`base` to each whole non-negative exponent, by squaring. Specification: "Rare branches"."""
    result = np.ones(exponents.shape)
    for bit in range(int(exponents.max(initial=0)).bit_length()):
        result = np.where(exponents >> bit & 1, result * base, result)
        base *= base
    return result


def decayed(stage: Stage) -> float:
    """d^F."""
    return float(power(stage.decay, np.array(stage.floor)))
