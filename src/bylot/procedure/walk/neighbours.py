"""Which swaps the walk proposes: mostly between people who differ in few tight features."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import FloatArray, IndexArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import TICKETS, below, stream, ticket
from bylot.core.kernels import kernel
from bylot.core.progress import Run

_PICKS = 48  # Partners that each person picks.
_PAIRS = 6e6  # About how many pairs of people are compared in all.
_FEWEST_CANDIDATES = 256
_AVERSION = 60.0  # How strongly a difference in a feature with exact quotas is avoided.


class Neighbours(NamedTuple):
    """A symmetric multigraph: j is in i's list as often as i is in j's."""

    first: IntArray
    """Where each person's list starts in `partners`."""
    partners: IndexArray


def find_neighbours(coded: Coded, run: Run, aversion: float = _AVERSION) -> Neighbours:
    """The graph of a problem. It follows from the problem by + − × ÷ alone."""
    tightness = 2 / (coded.high - coded.low + 2)
    shares = np.bincount(coded.feature_of, tightness * coded.counts()) / coded.people
    likeness = 1 / (1 + aversion * shares * shares)
    candidates = min(coded.people, max(_FEWEST_CANDIDATES, int(_PAIRS / coded.people)))
    picks = np.empty((coded.people, _PICKS), np.int32)
    codes = np.array(coded.codes.T, np.int16, order="C")
    state = stream(coded.digest(), "pilot", "", 0)
    # People meet their candidates in a shuffled ring, since ids may follow the features.
    ring = np.arange(coded.people)
    _shuffle(ring, state)
    codes = np.ascontiguousarray(codes[:, np.concatenate([ring, ring])])
    block = max(1, int(5e7 / candidates / (coded.features + 4)))
    for start in range(0, coded.people, block):
        run.report("preparing-the-walk", start, coded.people)
        _pick(codes, likeness, start, picks[start : start + block], np.empty(candidates), state)
    one = np.repeat(ring, _PICKS)
    other = ring[picks.ravel() % coded.people]
    one, other = np.concatenate([one, other]), np.concatenate([other, one])
    first = np.append(0, np.cumsum(np.bincount(one)))
    return Neighbours(first, other[np.argsort(one, kind="stable")].astype(np.int32))


@kernel
def _shuffle(items: IntArray, state: WordArray) -> None:
    for place in range(len(items) - 1, 0, -1):
        other = below(state, place + 1)
        items[place], items[other] = items[other], items[place]


@kernel
def _pick(
    codes: NDArray[np.int16],
    likeness: FloatArray,
    start: int,
    picks: IndexArray,
    appeal: FloatArray,
    state: WordArray,
) -> None:
    for row in range(len(picks)):
        person = start + row
        for place in range(len(appeal)):
            appeal[place] = 1.0
        for feature in range(len(codes)):
            values = codes[feature, person:]
            factor = likeness[feature]
            for place in range(len(appeal)):
                appeal[place] *= 1.0 if values[place] == values[0] else factor
        # A twin is worth no more than a near twin: swapping twins moves no quota.
        total = 0.0
        most = 0.0
        for feature in range(len(codes)):
            most = max(most, likeness[feature])
        for place in range(len(appeal)):
            total += min(appeal[place], most) * (place > 0)
            appeal[place] = total
        offset = ticket(state) / TICKETS
        place = 0
        for pick in range(picks.shape[1]):
            while place < len(appeal) - 1 and appeal[place] <= (pick + offset) / _PICKS * total:
                place += 1
            picks[row, pick] = person + place
