"""The law of a `diverse` plan. Specification: "The plan"."""

from dataclasses import dataclass

import numpy as np

from bylot.core.canonical.coded import Coded
from bylot.core.canonical.digests import digest_of
from bylot.core.stored import DamagedError, Data, parse, require
from bylot.procedure.diverse.proposal import Pooling
from bylot.procedure.plan import StoredPlan
from bylot.procedure.presolve import Reduced, presolve
from bylot.procedure.weighted import WeightedLaw

_KEY_PREFIX = "diverse-1"
"""Frozen. It keeps the screen's streams apart from those of anything else."""


@dataclass(frozen=True, slots=True)
class _Keys:
    """The stored law. It has no room for anything that could favour a person."""

    least: int
    highest: int


@dataclass(frozen=True, slots=True, eq=False)
class DiverseLaw:
    """Uniform over the valid panels whose vector count is at least `pooling.least`."""

    pooling: Pooling
    highest: int
    """The highest vector count of any valid panel, as the plan claims. It decides no panel."""
    proposal: WeightedLaw
    """The law of the candidates."""
    targets: None = None

    @classmethod
    def of(cls, pooling: Pooling, highest: int) -> "DiverseLaw":
        """Raises `DamagedError` if presolve shows that there is no candidate."""
        presolved = presolve(pooling.proposal())
        if presolved is None:
            raise DamagedError("No panel has the least vector count.")
        return cls(pooling, highest, WeightedLaw(presolved, pooling.weights()[presolved.people]))

    @property
    def data(self) -> Data:
        """As a plan stores it."""
        return {"least": self.pooling.least, "highest": self.highest}

    @property
    def pooled(self) -> tuple[int, ...]:
        """The pooled vectors, as a plan stores them."""
        return tuple(np.flatnonzero(self.pooling.pooled).tolist())

    def digest(self) -> bytes:
        """The key of the screen's streams."""
        code = self.pooling.coded.digest().hex()
        return digest_of([_KEY_PREFIX, code, self.pooling.least, self.pooled])


def read_diverse(plan: StoredPlan, coded: Coded, presolved: Reduced) -> DiverseLaw:
    """The law of a `diverse` plan. Raises `DamagedError`."""
    keys = parse(_Keys, plan.law, "law")
    in_order = 1 <= keys.least <= keys.highest <= coded.size
    require(in_order, "The least and highest vector counts must rise, from 1 to the seats.")
    vectors = coded.vectors()
    shared = np.bincount(vectors) > 1
    pooled = shared & np.isin(np.arange(len(shared)), plan.pooled)
    is_listed = tuple(np.flatnonzero(pooled).tolist()) == plan.pooled
    require(is_listed, '"pooled" must list vectors of several people, in rising order.')
    return DiverseLaw.of(Pooling(coded, keys.least, vectors, pooled), keys.highest)
