"""Everything that fixes how a seed becomes a panel. Specification: "The plan".

A plan affects speed, never the law. Its fields are stored and hashed, so their names are frozen.
"""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from bylot.core.canonical.coded import Coded
from bylot.core.canonical.digests import digest_of
from bylot.procedure.tree import limits

_KEY_PREFIX = "tree-envelope-1"
"""Frozen. It begins the key of this engine's streams, so that no other engine shares one."""


class Line(NamedTuple):
    """The line height − slope × V, in the plane of a stage's variance V and log H."""

    height: float
    slope: float


@dataclass(frozen=True, slots=True)
class Curve:
    """How the rejection bound H of one value's stage falls with the variance V.

    log H is the highest of 0 and the lines through neighbouring knots.
    """

    value: int
    points: int
    """M: the number of angles at which characteristic functions are compared."""
    power: float
    """m: the stage's exponent in the envelope."""
    variances: tuple[float, ...]
    """V at each knot. They rise from 0."""
    heights: tuple[float, ...]
    """log H at each knot. They fall to 0."""
    tilts: tuple[tuple[float, ...], ...]
    """For each line, θ of each value in that line's branch."""

    def lines(self) -> list[Line]:
        """The line through each two neighbouring knots."""
        lines = []
        for (left, top), (right, foot) in pairwise(zip(self.variances, self.heights, strict=True)):
            slope = (top - foot) / (right - left)
            lines.append(Line(top + slope * left, slope))
        return lines

    def _rules(self) -> Iterator[tuple[str, bool]]:
        variances = self.variances
        heights = self.heights
        yield f"from 1 to {limits.MOST_POINTS} points", 1 <= self.points <= limits.MOST_POINTS
        yield f"powers from 1 to {limits.HIGHEST_POWER}", 1 <= self.power <= limits.HIGHEST_POWER
        yield f"from 2 to {limits.MOST_KNOTS} knots", 2 <= len(variances) <= limits.MOST_KNOTS
        yield "one height a knot", len(heights) == len(variances)
        yield "one tilt a line", len(self.tilts) == len(variances) - 1
        apart = all(right - left >= limits.LEAST_KNOT_GAP for left, right in pairwise(variances))
        in_range = variances[0] == 0 and variances[-1] <= limits.LAST_KNOT
        yield f"knots that rise from 0 to at most {limits.LAST_KNOT}", apart and in_range
        falling = all(top > foot for top, foot in pairwise(heights))
        yield "heights that fall to 0", falling and heights[-1] == 0
        lines = self.lines()
        low = all(line.height <= limits.HIGHEST_LINE for line in lines)
        yield f"lines no higher than {limits.HIGHEST_LINE}", low
        gentle = all(line.slope * self.power <= limits.STEEPEST_DISCOUNT for line in lines)
        yield f"slopes of at most {limits.STEEPEST_DISCOUNT} over their powers", gentle


@dataclass(frozen=True, slots=True)
class TreePlan:
    """A plan for the problem that presolve leaves."""

    order: tuple[int, ...]
    """All the values, feature by feature. The tree itself settles the first feature."""
    tilt: tuple[float, ...]
    """θ of each value in the main branch."""
    curves: tuple[Curve, ...]
    """A stage with no curve has H = 1."""
    unit_threshold: float | None
    """Housemates form a unit if they get two seats more than this many times as often as one."""
    chunk: int
    """Tries to a stream."""
    weights: tuple[int, ...] | None
    """μ of each person, if they differ."""
    log_base: float = 0.0
    """b: it is in everyone's log w, in every branch. A stored plan always gives it."""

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
        yield "every value once in its order", sorted(self.order) == list(range(coded.values))
        runs = [list(run) for _, run in groupby(self.order, coded.feature_of.__getitem__)]
        yield "each feature's values together", len(runs) == coded.features
        yield "one weight a person", self.weights is None or len(self.weights) == coded.people
        exact = all(1 <= weight <= limits.LARGEST_WEIGHT for weight in self.weights or ())
        yield "weights from 1 to 2^53", exact
        chunked = 1 <= self.chunk <= limits.LONGEST_CHUNK
        yield f"from 1 to {limits.LONGEST_CHUNK:,} tries in a chunk", chunked

        yield f"at most {limits.MOST_CURVES} curves", len(self.curves) <= limits.MOST_CURVES
        staged = [value for run in runs[1:] for value in run[:-1]]
        curved = [curve.value for curve in self.curves]
        in_order = [value for value in staged if value in curved]
        yield "at most one curve a stage, in the stages' order", curved == in_order
        for curve in self.curves:
            yield from curve._rules()  # noqa: SLF001
        # The envelope rests on this. It is strict by more than the sum's rounding.
        shares = 0.0
        for curve in self.curves:
            shares += 1 / curve.power
        yield "powers whose reciprocals sum to under 1", shares <= limits.MOST_SHARES

        tilts = [self.tilt, *(tilt for curve in self.curves for tilt in curve.tilts)]
        yield "one θ a value in each tilt", all(len(tilt) == coded.values for tilt in tilts)
        within = all(abs(theta) <= limits.LARGEST_THETA for tilt in tilts for theta in tilt)
        based = abs(self.log_base) <= limits.LARGEST_LOG_BASE
        yield f"a log_base within ±{limits.LARGEST_LOG_BASE}", based
        yield f"each θ within ±{limits.LARGEST_THETA}", within
