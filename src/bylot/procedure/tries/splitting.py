"""Splitting: settle one more quota a stage, by dividing the seats of the occupied cells."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import BoolArray, FloatArray, IndexArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import choose, coin
from bylot.core.errors import InternalError
from bylot.core.kernels import inner, kernel
from bylot.procedure.tries.cells import Cells
from bylot.procedure.tries.factors import last_value
from bylot.procedure.tries.prefilter import QuotaPrefilter, passes

_HAS = 1
_SHARES = 2


class Stages(NamedTuple):
    """The stages in order. A stage's partner is its feature's last value, which it settles too."""

    value: IntArray
    partner: IntArray
    """−1 where there is none."""
    high: IntArray
    kinds: NDArray[np.uint8]
    """`kinds[stage, cell]`: whether its people have the value, and the value or its partner."""
    acceptance_factors: FloatArray


class Split(NamedTuple):
    """The tries that came through every stage."""

    tries: IntArray
    worth: FloatArray
    """Of each try given, when weighing: an unbiased stand-in for Π h."""
    sums: FloatArray
    """When weighing: the total worth and the total squared worth after each stage."""


def make_stages(
    coded: Coded,
    acceptance_factors: FloatArray,
    cells: Cells,
    settled: BoolArray,
    values: list[int],
) -> tuple[Stages, BoolArray]:
    """The stages for these values after those `settled`, and all that is settled after them."""
    settled = settled.copy()
    partners = np.full(len(values), -1)
    kinds = np.zeros((len(values), len(cells.person)), np.uint8)
    for stage, value in enumerate(values):
        if settled[value]:
            raise ValueError("A stage repeats a value that is already settled.")
        settled[value] = True
        has = coded.has(value)[cells.person]
        kinds[stage] = has * _HAS
        partner = last_value(coded, coded.feature_of[value], settled)
        if partner is not None:
            partners[stage] = partner
            settled[partner] = True
            kinds[stage, has | coded.has(partner)[cells.person]] |= _SHARES
    return Stages(
        np.array(values, np.int64), partners, coded.high[values], kinds, acceptance_factors
    ), settled


def split(
    cells: Cells,
    stages: Stages,
    screen: QuotaPrefilter,
    picks: IndexArray,
    tries: IntArray,
    bars: FloatArray,
    floors: IntArray | None,
    state: WordArray,
) -> Split:
    """Take these rows of `picks` through the stages, and rewrite those that come through.

    With `floors`, a try whose variance reaches the floor goes on with probability h / H, where
    `bars` holds H. Without, this weighs: a try carries Π h, and one whose worth is under the
    stage's bar is raised to the bar or ended, at random and with no change to its expectation.
    """
    size = picks.shape[1] - 1
    worth = np.zeros(len(tries))
    sums = np.zeros((len(bars), 2))
    whole = np.empty((4, size + 1), np.int64)
    real = np.empty((size + 3, size + 2))
    limits = np.empty(0, np.int64) if floors is None else floors
    arrays = (picks, tries, bars, limits, worth, sums, whole, real)
    if not _split(cells, stages, screen, *arrays, state):
        raise InternalError("A stage exceeded its bound. This is a bug in bylot: please report it.")
    through = worth > 0
    return Split(tries[through], worth[through], sums)


@inner
def gather(row: IndexArray, occupied: IntArray, seats: IntArray) -> int:
    """Turn a cell for each seat into the occupied cells and their seats; return how many."""
    count = 0
    last = -1
    run = 0
    for seat in range(len(row) - 1):
        same = row[seat] == last
        count += 1 - same
        run = run * same + 1
        last = row[seat]
        occupied[np.uint64(count - 1)] = last
        seats[np.uint64(count - 1)] = run
    return count


@inner
def share_law(cells: Cells, cell: int, seats: int, out: FloatArray) -> tuple[int, int]:
    """Write the law of the first part's seats from `out[0]`; return the least and how many."""
    part = np.uint64(cells.child[np.uint64(cell)])
    first = cells.offset[part]
    second = cells.offset[part + np.uint64(1)]
    least = max(0, seats - cells.size[part + np.uint64(1)])
    count = min(seats, cells.size[part]) - least + 1
    total = cells.law[np.uint64(cells.offset[np.uint64(cell)] + seats)]
    for step in range(count):
        has = cells.law[np.uint64(first + least + step)]
        out[step] = has * cells.law[np.uint64(second + seats - least - step)] / total
    return least, count


@kernel
def _split(
    cells: Cells,
    stages: Stages,
    screen: QuotaPrefilter,
    picks: IndexArray,
    tries: IntArray,
    bars: FloatArray,
    floors: IntArray,
    worth: FloatArray,
    sums: FloatArray,
    whole: IntArray,
    real: FloatArray,
    state: WordArray,
) -> bool:
    size = picks.shape[1] - 1
    occupied = whole[0]
    seats = whole[1]
    dividing = whole[2]
    tops = whole[3]
    odds = real[size + 1]
    piece = real[size + 2]
    for number in range(len(tries)):
        row = picks[tries[number]]
        marks = np.uint64(0)
        for seat in range(size):
            marks += screen.marks[np.uint64(row[seat])]
        if not passes(screen, marks):
            continue
        count = gather(row, occupied, seats)
        carried = 1.0
        for stage in range(len(stages.value)):
            fixed = shared = variance = parts = 0
            kinds = stages.kinds[stage]
            for place in range(count):
                cell = np.uint64(occupied[place])
                given = seats[place]
                divides = int(cells.divides[cell] == stage)
                fixed += given * (kinds[cell] & _HAS) * (1 - divides)
                shared += given * (kinds[cell] // _SHARES)
                variance += cells.variance[np.uint64(cells.offset[cell] + given)] * divides
                dividing[np.uint64(parts)] = place
                parts += divides
            room = stages.high[stage] - fixed
            if room < 0 or (len(floors) > 0 and variance < floors[stage]):
                carried = 0.0
                break

            # real[i, z] is the chance that the first i dividing cells give z seats to the value.
            real[0, 0] = 1.0
            tops[0] = 0
            for part in range(parts):
                place = dividing[part]
                least, ways = share_law(cells, occupied[place], seats[place], piece)
                before = real[part]
                after = real[part + 1]
                top = tops[part]
                tops[part + 1] = min(top + least + ways - 1, room)
                for total in range(tops[part + 1] + 1):
                    after[total] = 0.0
                for step in range(ways):
                    shift = np.uint64(least + step)
                    chance = piece[step]
                    for total in range(min(top, room - least - step) + 1):
                        after[np.uint64(total) + shift] += chance * before[total]
            mean = 0.0
            for total in range(tops[parts] + 1):
                odds[total] = (
                    real[parts, total]
                    * stages.acceptance_factors[stages.value[stage], fixed + total]
                )
                if stages.partner[stage] >= 0:
                    odds[total] *= stages.acceptance_factors[
                        stages.partner[stage], shared - fixed - total
                    ]
                mean += odds[total]

            if len(floors) > 0:
                if not mean <= bars[stage]:
                    return False
                carried = 1.0 if coin(state, mean / bars[stage]) else 0.0
            else:
                carried *= mean
                sums[stage, 0] += carried
                sums[stage, 1] += carried * carried
                if carried < bars[stage]:
                    carried = bars[stage] if coin(state, carried / bars[stage]) else 0.0
            if carried == 0:
                break

            left = choose(state, odds, tops[parts] + 1, mean)
            for part in range(parts - 1, -1, -1):
                place = dividing[part]
                least, ways = share_law(cells, occupied[place], seats[place], piece)
                for step in range(ways):
                    rest = left - least - step
                    piece[step] *= real[part, rest] if 0 <= rest <= tops[part] else 0.0
                given = least + choose(state, piece, ways, real[part + 1, left])
                left -= given
                others = seats[place] - given
                child = cells.child[np.uint64(occupied[place])]
                occupied[count] = child + 1
                seats[count] = others
                occupied[place] = child + (given == 0)
                seats[place] = given + others * (given == 0)
                count += (given > 0) & (others > 0)
        if carried > 0:
            worth[number] = carried
            seat = 0
            for place in range(count):
                for _ in range(seats[place]):
                    row[seat] = occupied[place]
                    seat += 1
    return True
