"""Count the panels of a small pool by trying them all, 64 at a time.

A panel is a subset of the pool's first half joined to one of its second half. For each quota, a
row of bits marks the second subsets that go with a given number of seats in the first. So the cost
grows with the number of quotas only linearly, where a table's grows exponentially.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.counting.exact.table import TASK

_BLOCK = 4096
_MOST_SETS = 10**15
_MOST_FLAGS = 10**7

# Seconds, measured on one core.
_QUOTA_IN_BLOCK = 30e-6
_WORD = 1.5e-9
_MEMBER = 60e-9
_MEMBER_QUOTA = 2e-9

Seats = NDArray[np.int16]


def halves_seconds(coded: Coded) -> float:
    """What `count_by_halves` would cost."""
    quotas = coded.values + int((np.bincount(coded.households) > 1).sum())
    if coded.people * quotas > _MOST_FLAGS or math.comb(coded.people, coded.size) > _MOST_SETS:
        return math.inf
    half = coded.people // 2
    seconds = 0.0
    for seats in _splits(coded):
        earlier = math.comb(half, seats)
        later = math.comb(coded.people - half, coded.size - seats)
        earlier_blocks = -(-earlier // _BLOCK)
        later_blocks = -(-later // _BLOCK)
        members = earlier * later_blocks * seats + later * coded.size
        seconds += members * (_MEMBER + _MEMBER_QUOTA * quotas)
        seconds += quotas * earlier_blocks * later_blocks * _QUOTA_IN_BLOCK
        seconds += quotas * earlier * (later // 64 + 4) * _WORD
    return seconds


def count_by_halves(coded: Coded, run: Run) -> int:
    """Return the number of valid panels. Households must be numbered from 0.

    Notes
    -----
    It is the number of pairs of a subset E of the first half and a subset L of the second, with
    `size` people between them, in which every quota q has::

        low[q] <= seats of q in E + seats of q in L <= high[q]
    """
    counted, low, high = _quota_members(coded)
    half = coded.people // 2
    count = 0
    tried = 0
    total = math.comb(coded.people, coded.size)
    for seats in _splits(coded):
        for later in _subsets(counted[half:], coded.size - seats):
            for earlier in _subsets(counted[:half], seats):
                words = -(-later.shape[1] // 64)
                valid = np.full((earlier.shape[1], words), 2**64 - 1, np.uint64)
                for quota, own in enumerate(earlier):
                    run.report(TASK, tried, total)
                    sums = np.arange(own.max() + 1, dtype=np.int16)[:, None] + later[quota]
                    met = np.zeros((len(sums), 64 * words), np.bool_)
                    met[:, : later.shape[1]] = (sums >= low[quota]) & (sums <= high[quota])
                    valid &= np.packbits(met, axis=1).view(np.uint64).take(own, axis=0)
                count += int(np.bitwise_count(valid).sum())
                tried += earlier.shape[1] * later.shape[1]
    return count


def _splits(coded: Coded) -> range:
    """The numbers of seats that the first half can have."""
    half = coded.people // 2
    return range(max(0, coded.size - (coded.people - half)), min(half, coded.size) + 1)


def _quota_members(coded: Coded) -> tuple[BoolArray, list[int], list[int]]:
    """Whom each quota counts, and its bounds. A shared household is a quota of 0 to 1."""
    shared: IntArray = np.flatnonzero(np.bincount(coded.households) > 1)
    has_value = coded.codes[:, coded.feature_of] == np.arange(coded.values)
    counted = np.hstack([has_value, coded.households[:, None] == shared])
    low = coded.low.tolist() + [0] * len(shared)
    high = coded.high.tolist() + [1] * len(shared)
    return counted, low, high


def _subsets(counted: BoolArray, size: int) -> Iterator[Seats]:
    """Blocks of `seats[quota, subset]`, over all subsets of this size."""
    subsets = itertools.combinations(range(len(counted)), size)
    while block := list(itertools.islice(subsets, _BLOCK)):
        seats = np.zeros((len(block), counted.shape[1]), np.int16)
        for members in np.array(block, np.int64).T:
            seats += counted[members]
        yield np.ascontiguousarray(seats.T)
