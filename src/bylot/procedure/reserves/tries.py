"""The best of a fixed number of random sets (sections "Strata" and "Tries")."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import choose
from bylot.core.kernels import inner, kernel
from bylot.core.progress import Run
from bylot.procedure.reserves.aims import Aims
from bylot.procedure.reserves.cells import Cells, cells_of, fill, ways

_MOST_TRIES = 8192
_MOST_PLACES = 2**20  # In all the tries together.
_CLASHES = 2  # Pairs of housemates that a try may be expected to hold.
_LEAST_WEIGHT = 2.0**-900  # Far above what underflow can take from the root's weight.
_NO_SCORE = -(2**62)
_PLACES_A_CALL = 2**17  # This affects speed alone.


class _Scratch(NamedTuple):
    chosen: IntArray
    pending: IntArray
    """A stack of cells, each with its places."""
    odds: FloatArray
    counts: IntArray
    homes: IntArray
    """A mark for each household, which is cleared after use."""


def best_try(
    candidates: Coded,
    weights: FloatArray,
    aims: Aims,
    feature: int | None,
    scores: IntArray,
    state: WordArray,
    run: Run,
) -> IntArray | None:
    """Return the people of the first try with the highest score, or None if no try is valid.

    Parameters
    ----------
    candidates : Coded
        Its size is the number of reserves.
    weights : FloatArray
        A try gives a set with a probability in proportion to the product of its weights.
    aims : Aims
        Those of `feature` are met by every try.
    feature : int or None
        With none, every try is valid. With one, a try may hold two housemates who differ in it.
    scores : IntArray
        A try's score is the sum of `scores[value, count]` over the values.
    state : WordArray
        The stream.
    run : Run
        The deadline.
    """
    count = candidates.size
    none = np.full(candidates.people, -1, np.int64)
    strata = none if feature is None else candidates.codes[:, feature]
    cells = cells_of(strata, candidates.households, count)
    weights = weights[cells.people]
    table = np.zeros(cells.starts[-1])
    fill(cells, weights, aims.low, aims.high, table)
    if table[-1] < _LEAST_WEIGHT:
        return None

    scratch = _Scratch(
        chosen=np.zeros(count, np.int64),
        pending=np.zeros((count, 2), np.int64),
        odds=np.zeros(count + 1),
        counts=np.zeros(candidates.values, np.int64),
        homes=np.zeros(candidates.people, np.int64),
    )
    people = (candidates.codes, candidates.households)
    best = np.zeros(count, np.int64)
    score = _NO_SCORE
    tries = min(_MOST_TRIES, _MOST_PLACES // count)
    batch = _PLACES_A_CALL // count
    for done in range(0, tries, batch):
        run.check()
        now = min(batch, tries - done)
        score = _improve(state, now, cells, weights, table, *people, scores, scratch, best, score)
    return None if score == _NO_SCORE else best


def stratifying_feature(candidates: Coded) -> int | None:
    """The feature with most values, of those that do not part too many housemates."""
    best = None
    most_values = 1
    housemates = _pairs(candidates.households)
    for feature, column in enumerate(candidates.codes.T):
        parted = housemates - _pairs(candidates.households * candidates.values + column)
        values = np.count_nonzero(np.bincount(column))
        clashes_are_few = parted * candidates.size**2 <= _CLASHES * candidates.people**2
        if values > most_values and clashes_are_few:
            best = feature
            most_values = int(values)
    return best


def _pairs(labels: IntArray) -> int:
    """How many pairs of people have the same label."""
    sizes = np.unique(labels, return_counts=True)[1]
    return int((sizes * (sizes - 1) // 2).sum())


@kernel
def _improve(
    state: WordArray,
    tries: int,
    cells: Cells,
    weights: FloatArray,
    table: FloatArray,
    codes: IntArray,
    households: IntArray,
    scores: IntArray,
    scratch: _Scratch,
    best: IntArray,
    best_score: int,
) -> int:
    """Make so many tries, put any that beats `best` in its place, and return the best score."""
    chosen = scratch.chosen
    counts = scratch.counts
    for _ in range(tries):
        _hand_down(state, cells, weights, table, scratch)
        for person in chosen:
            for feature in range(codes.shape[1]):
                counts[codes[person, feature]] += 1
        score = 0
        for value in range(len(counts)):
            score += scores[value, counts[value]]
            counts[value] = 0
        if score > best_score and _apart(households, chosen, scratch.homes):
            best_score = score
            for place in range(len(chosen)):
                best[place] = chosen[place]
    return best_score


@inner
def _hand_down(
    state: WordArray, cells: Cells, weights: FloatArray, table: FloatArray, scratch: _Scratch
) -> None:
    """Share out the root's places, depth first, and choose someone in each group that gets one."""
    chosen = scratch.chosen
    pending = scratch.pending
    odds = scratch.odds
    pending[0, 0] = len(cells.parts) - 1
    pending[0, 1] = len(chosen)
    waiting = 1
    for place in range(len(chosen)):
        waiting -= 1
        cell = pending[waiting, 0]
        places = pending[waiting, 1]
        while cells.parts[cell, 0] >= 0:
            first = cells.parts[cell, 0]
            second = cells.parts[cell, 1]
            fewest, most = ways(cells, cell, places)
            total = 0.0
            for taken in range(fewest, most + 1):
                way = table[cells.starts[first] + taken]
                way *= table[cells.starts[second] + places - taken]
                odds[taken - fewest] = way
                total += way
            taken = fewest + choose(state, odds, most - fewest + 1, total)
            if taken == 0:
                cell = second
                continue
            if taken < places:
                pending[waiting, 0] = second
                pending[waiting, 1] = places - taken
                waiting += 1
            cell = first
            places = taken
        start = cells.group_starts[cell]
        group = weights[start : cells.group_starts[cell + 1]]
        if len(group) > 1:
            total = 0.0
            for weight in group:
                total += weight
            start += choose(state, group, len(group), total)
        chosen[place] = cells.people[start]


@inner
def _apart(households: IntArray, chosen: IntArray, homes: IntArray) -> bool:
    """Whether no two of these people share a household."""
    different = 0
    for person in chosen:
        different += 1 - homes[households[person]]
        homes[households[person]] = 1
    for person in chosen:
        homes[households[person]] = 0
    return different == len(chosen)
