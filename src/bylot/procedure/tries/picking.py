"""The end of a try: pick the people in each occupied cell, and judge the remaining quotas."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IndexArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import choose, coin
from bylot.core.kernels import kernel
from bylot.procedure.tries.cells import Cells
from bylot.procedure.tries.factors import windows
from bylot.procedure.tries.prefilter import QuotaPrefilter, make_prefilter, passes
from bylot.procedure.tries.splitting import gather, share_law


class AcceptanceTest(NamedTuple):
    """What a set of people is held to."""

    codes: IntArray
    households: IntArray
    acceptance_factors: FloatArray
    """g for a value that nothing has applied yet, and for the others 1 inside the quota."""


def make_acceptance_test(
    coded: Coded, acceptance_factors: FloatArray, cells: Cells, settled: BoolArray
) -> tuple[AcceptanceTest, QuotaPrefilter]:
    """A judge and its screen, for tries in which the `settled` values' g is applied."""
    # Narrow quotas on large groups fail most often.
    spread = np.sqrt(np.minimum(coded.high, coded.size - coded.low) + 1.0)
    order = np.argsort((coded.high - coded.low + 1) / spread, kind="stable")
    screen = make_prefilter(coded, cells.person, [int(value) for value in order[~settled[order]]])
    codes = np.array(coded.codes, order="C")
    households = np.array(coded.households)
    return AcceptanceTest(
        codes, households, np.where(settled[:, None], windows(coded), acceptance_factors)
    ), screen


def pick(
    cells: Cells,
    judge: AcceptanceTest,
    screen: QuotaPrefilter,
    picks: IndexArray,
    tries: IntArray,
    state: WordArray,
) -> BoolArray:
    """Whether each of these rows of `picks` is accepted. An accepted row now holds its people."""
    size = picks.shape[1] - 1
    accepted = np.zeros(len(tries), np.bool_)
    whole = np.empty((4, size + 1), np.int64)
    piece = np.empty(size + 1)
    counts = np.empty(len(judge.acceptance_factors), np.int64)
    taken = np.full(len(judge.households), -1)
    _pick(cells, judge, screen, picks, tries, accepted, whole, piece, counts, taken, state)
    return accepted


@kernel
def _pick(
    cells: Cells,
    judge: AcceptanceTest,
    screen: QuotaPrefilter,
    picks: IndexArray,
    tries: IntArray,
    accepted: BoolArray,
    whole: IntArray,
    piece: FloatArray,
    counts: IntArray,
    taken: IntArray,
    state: WordArray,
) -> None:
    size = picks.shape[1] - 1
    occupied = whole[0]
    seats = whole[1]
    crowded = whole[2]
    moving = whole[3]
    for number in range(len(tries)):
        row = picks[tries[number]]
        count = gather(row, occupied, seats)

        # Divide cells until each holds one seat.
        left = 0
        for place in range(count):
            crowded[np.uint64(left)] = place
            left += seats[place] > 1
        while left > 0:
            left -= 1
            place = crowded[left]
            least, ways = share_law(cells, occupied[place], seats[place], piece)
            given = least + choose(state, piece, ways, 1.0)
            others = seats[place] - given
            child = cells.child[np.uint64(occupied[place])]
            occupied[count] = child + 1
            seats[count] = others
            occupied[place] = child + (given == 0)
            seats[place] = given + others * (given == 0)
            both = (given > 0) & (others > 0)
            crowded[left] = place
            left += seats[place] > 1
            crowded[left] = count
            left += both & (others > 1)
            count += both

        # Move all the lone seats down a level at a time, which leaves no branch to mispredict.
        for place in range(size):
            moving[np.uint64(left)] = place
            left += cells.child[np.uint64(occupied[place])] > 0
        while left > 0:
            before = left
            left = 0
            for turn in range(before):
                seat = np.uint64(moving[turn])
                cell = np.uint64(occupied[seat])
                lighter = cells.lighter[cell]
                heavier = 2 * cells.child[cell] + 1 - lighter
                part = heavier + (lighter - heavier) * coin(state, cells.lighter_chance[cell])
                occupied[seat] = part
                moving[np.uint64(left)] = seat
                left += cells.child[np.uint64(part)] > 0

        marks = np.uint64(0)
        for place in range(size):
            marks += screen.marks[np.uint64(occupied[place])]
        if not passes(screen, marks):
            continue
        for value in range(len(counts)):
            counts[value] = 0
        chance = 1.0
        for place in range(size):
            person = np.uint64(cells.person[np.uint64(occupied[place])])
            row[place] = person
            for feature in range(judge.codes.shape[1]):
                counts[np.uint64(judge.codes[person, feature])] += 1
            if taken[judge.households[person]] == number:
                chance = 0.0
            taken[judge.households[person]] = number
        for value in range(len(counts)):
            chance *= judge.acceptance_factors[value, counts[value]]
        # A set that cannot win takes no ticket, so that the screen leaves no mark on the stream.
        accepted[number] = chance > 0 and coin(state, chance)
