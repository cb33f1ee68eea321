"""Which swaps the walk proposes (procedure-walk.md, "Neighbours").

A swap of two people who differ in few tight features breaks few quotas, so it is often accepted.
The law needs just two things of this graph: it is symmetric, and everyone has a neighbour. The rest
is a heuristic, and is frozen only because another graph would map a seed to other panels.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import FloatArray, IndexArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import TICKETS, below, stream, ticket
from bylot.core.kernels import kernel
from bylot.core.progress import Run

# Frozen (step 1). Differing in a feature whose quotas are all exact divides a similarity by 61.
_MISMATCH_PENALTY = 60.0
# Frozen (step 3). Each person picks this many partners, and so has twice as many on average.
_PICKS = 48
# Frozen (step 3). About how many pairs of people are compared in all, so that the work does not
# grow as n². Up to 2,449 people, that is every pair.
_COMPARED_PAIRS = 6e6
# Frozen (step 3). Even in the largest pool, a person has several candidates for each pick.
_FEWEST_CANDIDATES = 256

# Speed only: the comparisons of values between looks at Ctrl-C, and what else a candidate costs.
_COMPARISONS_A_CALL = 5e7
_OVERHEAD_COMPARISONS = 4


class Neighbours(NamedTuple):
    """A symmetric multigraph: j is in i's list as often as i is in j's."""

    first: IntArray
    """Person i's list is `partners[first[i] : first[i + 1]]`."""
    partners: IndexArray


def find_neighbours(
    coded: Coded, run: Run, mismatch_penalty: float = _MISMATCH_PENALTY
) -> Neighbours:
    """Return the graph of a problem, which depends on no seed and no plan.

    Parameters
    ----------
    coded : Coded
        The problem that the walk draws from.
    run : Run
        For progress and the time limit.
    mismatch_penalty : float, optional
        The procedure always uses the default. Chains that only measure chances may use another.

    Notes
    -----
    Each pick is entered in the lists of both its people, which makes the graph symmetric and gives
    everyone at least `_PICKS` neighbours.
    """
    mismatch_factor = _mismatch_factors(coded, mismatch_penalty)

    # Step 2. The ring is shuffled because ids may follow the features.
    state = stream(coded.digest(), "pilot", "", 0)
    ring = np.arange(coded.people)
    _shuffle(ring, state)

    # Step 3. The ring is laid out twice, so that everyone's candidates follow them without a break.
    candidates = min(coded.people, max(_FEWEST_CANDIDATES, int(_COMPARED_PAIRS / coded.people)))
    codes = np.array(coded.codes.T, np.int16, order="C")
    ring_codes = np.ascontiguousarray(codes[:, np.concatenate([ring, ring])])
    picks = np.empty((coded.people, _PICKS), np.int32)
    scratch = np.empty(candidates)
    block = max(1, int(_COMPARISONS_A_CALL / candidates / (coded.features + _OVERHEAD_COMPARISONS)))
    for start in range(0, coded.people, block):
        run.report("preparing-the-walk", start, coded.people)
        _pick(ring_codes, mismatch_factor, start, picks[start : start + block], scratch, state)

    # Each pick is entered as (picker, picked), and then each again as (picked, picker). So a stable
    # sort lists a person's own picks first, and then those who picked them.
    owners = np.concatenate([np.repeat(ring, _PICKS), ring[picks.ravel() % coded.people]])
    partners = np.roll(owners, picks.size).astype(np.int32)
    return Neighbours(
        first=np.append(0, np.cumsum(np.bincount(owners))),
        partners=partners[np.argsort(owners, kind="stable")],
    )


def _mismatch_factors(coded: Coded, penalty: float) -> FloatArray:
    """Step 1: for each feature, 1 ÷ (1 + penalty × s²), where s is its tightness.

    A quota's tightness is 2 ÷ (high − low + 2): 1 if it is exact, and half that with two seats of
    slack. A feature's is the mean of that over the pool. `bincount` adds its terms in order.
    """
    of_quota = 2 / (coded.high - coded.low + 2)
    tightness = np.bincount(coded.feature_of, of_quota * coded.counts()) / coded.people
    return np.asarray(1 / (1 + penalty * tightness * tightness))


@kernel
def _shuffle(items: IntArray, state: WordArray) -> None:
    """Fisher and Yates's shuffle, from the last place down."""
    for place in range(len(items) - 1, 0, -1):
        other = below(state, place + 1)
        items[place], items[other] = items[other], items[place]


@kernel
def _pick(
    ring_codes: NDArray[np.int16],
    mismatch_factor: FloatArray,
    start: int,
    picks: IndexArray,
    similarity: FloatArray,
    state: WordArray,
) -> None:
    """Step 3, for the people from place `start` of the ring on. Picks are places in the ring too.

    It is systematic sampling in proportion to similarity: `_PICKS` evenly spaced points, with one
    random offset, fall on the running sum of the similarities. `similarity` is scratch space, with
    the person at 0 and their candidates from 1 on.
    """
    candidates = len(similarity)
    # A twin is worth no more than a near twin, since swapping twins moves no quota.
    cap = 0.0
    for feature in range(len(ring_codes)):
        cap = max(cap, mismatch_factor[feature])

    for row in range(len(picks)):
        place = start + row
        for candidate in range(candidates):
            similarity[candidate] = 1.0
        for feature in range(len(ring_codes)):
            values = ring_codes[feature, place:]
            factor = mismatch_factor[feature]
            for candidate in range(candidates):
                similarity[candidate] *= 1.0 if values[candidate] == values[0] else factor

        running_sum = similarity  # It takes over the same space.
        total = 0.0
        running_sum[0] = total
        for candidate in range(1, candidates):
            total += min(similarity[candidate], cap)
            running_sum[candidate] = total

        offset = ticket(state) / TICKETS
        candidate = 0
        for pick in range(_PICKS):
            point = (pick + offset) / _PICKS * total
            while candidate < candidates - 1 and running_sum[candidate] <= point:
                candidate += 1
            picks[row, pick] = place + candidate
