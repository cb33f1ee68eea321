"""The law of a fair method as a plan stores it: targets, and the weights fitted to them."""

from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.errors import InternalError
from bylot.core.stored import DamagedError, require
from bylot.procedure.face import reduce_to_face
from bylot.procedure.presolve import Reduced

HEAVIEST = 10**12
_SLACK = 1e-3  # How far rounding to 0 or 1 may have moved a target.


@dataclass(frozen=True, slots=True)
class FairLaw:
    """One target and one weight for each group, so that the plan does not show who is alike."""

    targets: tuple[float, ...]
    face: bool
    """Whether panels are held to the bounds that the targets meet on average."""
    weights: tuple[int, ...]
    """0 for those whom the face seats or drops."""
    panels: tuple[tuple[int, ...], ...] | None = None
    """All the face's panels, where they are drawn from this list and not by a route."""

    @classmethod
    def of(cls, targets: FloatArray, face: bool, weights: IntArray, groups: IntArray) -> "FairLaw":
        """From each person's target and weight."""
        firsts = np.unique(groups, return_index=True)[1]
        if (targets[firsts][groups] != targets).any() or (weights[firsts][groups] != weights).any():
            raise InternalError("Alike people got unlike weights. This is a bug: please report it.")
        return cls(tuple(targets[firsts].tolist()), face, tuple(weights[firsts].tolist()))

    def applied(self, coded: Coded, groups: IntArray) -> tuple[Reduced, IntArray]:
        """The problem to draw from, and its people's weights. Raises `DamagedError`."""
        count = groups.max(initial=-1) + 1
        lengths = len(self.targets) == len(self.weights) == count
        require(lengths, "Each group of alike people must have one target and one weight.")
        targets = np.array(self.targets)[groups]
        weights = np.array(self.weights, np.int64)[groups]
        require(((targets >= 0) & (targets <= 1)).all(), "Targets must be from 0 to 1.")
        fill = abs(targets.sum() - coded.size) <= _SLACK * (coded.people + 1)
        require(fill, "The targets must sum to the number of seats.")
        homes = np.bincount(coded.households, targets - _SLACK)
        require((homes <= 1).all(), "A household's targets must not pass one seat.")
        reduced = Reduced(coded, np.arange(coded.people), np.empty(0, np.int64))
        if self.face:
            if (narrowed := reduce_to_face(coded, targets)) is None:
                raise DamagedError("No panel meets the bounds that the targets meet.")
            reduced = narrowed
        drawn = weights[reduced.people]
        require(((drawn >= 1) & (drawn <= HEAVIEST)).all(), "A weight is out of range.")
        require(np.count_nonzero(weights) == len(drawn), "Someone who is not drawn has a weight.")
        return reduced, drawn
