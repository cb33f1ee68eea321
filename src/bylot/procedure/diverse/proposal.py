"""The weighted problem whose panels are the candidates. Specification: "The proposal"."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.coded import Coded, number_by_first_seen

UNIT = 256
"""Frozen. The weight of someone who is not pooled. It is a power of two, so W ÷ 256 is exact."""


@dataclass(frozen=True, slots=True, eq=False)
class Pooling:
    """A problem, the least vector count, and which vectors are pooled."""

    coded: Coded
    least: int
    """T."""
    vectors: IntArray
    """Each person's vector."""
    pooled: BoolArray
    """For each vector, whether it is pooled."""

    @property
    def sizes(self) -> IntArray:
        """m of each vector."""
        return np.bincount(self.vectors)

    @property
    def leads(self) -> IntArray:
        """Each vector's first person."""
        return np.unique(self.vectors, return_index=True)[1]

    @property
    def repeat_weights(self) -> IntArray:
        """W of each vector, were it pooled."""
        most_seats = np.minimum(self.sizes, self.coded.size - self.least + 1)
        return np.array([_repeat_weight(seats) for seats in most_seats.tolist()], np.int64)

    def weights(self) -> IntArray:
        """μ of each person."""
        weights = np.where(self.pooled, self.repeat_weights, UNIT)[self.vectors]
        weights[self.leads[self.pooled]] = UNIT * self.sizes[self.pooled]
        return weights

    def proposal(self) -> Coded:
        """The problem with a quota on the vectors that it can count, and no pooled housemates."""
        coded = self.coded
        countable = self.pooled | (self.sizes == 1)
        counted = np.zeros(coded.people, np.bool_)
        counted[self.leads[countable]] = True
        needed = max(self.least - int(np.count_nonzero(~countable)), 0)
        alone = coded.people + np.arange(coded.people)
        households = np.where(self.pooled[self.vectors], alone, coded.households)
        return replace(
            coded,
            codes=np.column_stack([coded.codes, coded.values + ~counted]),
            feature_of=np.append(coded.feature_of, [coded.features] * 2),
            low=np.append(coded.low, [needed, 0]),
            high=np.append(coded.high, [coded.size] * 2),
            households=number_by_first_seen(households),
        )


@cache
def _repeat_weight(most_seats: int) -> int:
    """The least W from 128 for which no coin of the screen has a probability above 1."""
    return next(weight for weight in range(UNIT // 2, UNIT + 1) if _suffices(weight, most_seats))


def _suffices(weight: int, most_seats: int) -> bool:
    power = 1.0
    for seats in range(2, most_seats + 1):
        power *= weight / UNIT
        if seats * power < 1.0:
            return False
    return True
