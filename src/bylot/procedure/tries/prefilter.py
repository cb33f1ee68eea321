"""A quick test of several quotas at once, with their counts packed into one word."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import IndexArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.kernels import inner


class QuotaPrefilter(NamedTuple):
    """It turns away only sets that break a quota, so it saves time and changes no law."""

    marks: WordArray
    """What each seat of a cell adds to the word."""
    to_low: np.uint64
    """Adding this carries into a count's guard bit when it has reached its minimum."""
    to_high: np.uint64
    """Adding this carries into the guard bit when it has passed its maximum."""
    guards: np.uint64


def make_prefilter(coded: Coded, people: IndexArray, values: list[int]) -> QuotaPrefilter:
    """A screen for as many of the first `values` as fit, over cells that hold these people."""
    marks = np.zeros(coded.people, np.uint64)
    available = coded.counts()
    to_low = to_high = guards = shift = 0
    for value in values:
        most = min(int(available[value]), coded.size)
        bits = most.bit_length()
        if shift + bits >= 64:
            continue
        marks[coded.has(value)] += np.uint64(1 << shift)
        to_low += ((1 << bits) - min(int(coded.low[value]), most)) << shift
        to_high += ((1 << bits) - 1 - min(int(coded.high[value]), most)) << shift
        guards += 1 << (shift + bits)
        shift += bits + 1
    return QuotaPrefilter(marks[people], np.uint64(to_low), np.uint64(to_high), np.uint64(guards))


@inner
def passes(screen: QuotaPrefilter, counts: np.uint64) -> bool:
    """Whether the sum of a set's marks meets the screen's quotas."""
    return bool(
        (counts + screen.to_low) & ~(counts + screen.to_high) & screen.guards == screen.guards
    )
