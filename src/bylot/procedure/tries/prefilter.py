"""A quick test of several quotas at once. Specification: "The prefilter".

It rejects only sets that break a quota, which the acceptance test would reject anyway, so it does
not change the law. The counts are packed into one word, each with a guard bit above it.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import IndexArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.kernels import inner

_WORD_BITS = 64
"""Frozen ("The prefilter"). The budget is one machine word. It decides which quotas are tested
before splitting, and a try that is rejected there takes no more random numbers."""


class QuotaPrefilter(NamedTuple):
    """Words with a field for each value that is tested."""

    increments: WordArray
    """What each seat of a cell adds to the word of counts."""
    to_low: np.uint64
    """Adding this carries into a count's guard bit when the count has reached its low."""
    past_high: np.uint64
    """Adding this carries into the guard bit when the count has passed its high."""
    guards: np.uint64


def make_prefilter(coded: Coded, people: IndexArray, values: list[int]) -> QuotaPrefilter:
    """A test of those `values` that fit, taken in order, given a person of each cell."""
    increments = np.zeros(coded.people, np.uint64)
    available = coded.counts()
    to_low = 0
    past_high = 0
    guards = 0
    shift = 0
    for value in values:
        most = min(int(available[value]), coded.size)
        bits = most.bit_length()
        if shift + bits + 1 > _WORD_BITS:
            continue
        increments[coded.has(value)] += np.uint64(1 << shift)
        to_low += ((1 << bits) - min(int(coded.low[value]), most)) << shift
        past_high += ((1 << bits) - 1 - min(int(coded.high[value]), most)) << shift
        guards += 1 << (shift + bits)
        shift += bits + 1
    return QuotaPrefilter(
        increments=increments[people],
        to_low=np.uint64(to_low),
        past_high=np.uint64(past_high),
        guards=np.uint64(guards),
    )


@inner
def passes(prefilter: QuotaPrefilter, cell_of_seat: IndexArray | IntArray, size: int) -> bool:
    """Whether the first `size` seats meet the prefilter's quotas."""
    counts = np.uint64(0)
    for seat in range(size):
        counts += prefilter.increments[np.uint64(cell_of_seat[seat])]
    met = (counts + prefilter.to_low) & ~(counts + prefilter.past_high)
    return bool(met & prefilter.guards == prefilter.guards)
