"""One stage: divide the cells' seats so that one more quota is met. Specification: "A stage"."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.randomness import choose
from bylot.core.kernels import inner
from bylot.procedure.tree.branches import Branch
from bylot.procedure.tree.cells import Cells, Order, cell_law
from bylot.procedure.tree.convolution import (
    Convolution,
    Rows,
    choose_count,
    convolve,
    empty_convolution,
)
from bylot.procedure.tree.curves import VARIANCE_UNITS, log_bound
from bylot.procedure.tree.exponential import exp
from bylot.procedure.tree.seating import Seating, share_out
from bylot.procedure.tree.weights import Tree


class StageScratch(NamedTuple):
    """What `weigh` leaves for `divide`."""

    dividing: IntArray
    """The places of the seating whose cell the stage divides."""
    least: IntArray
    """The fewest seats that each one's first part can get. Its law is of the seats above these."""
    convolution: Convolution
    odds: FloatArray
    """P[x] × g × L′, for each x that meets the quota."""


class Weighing(NamedTuple):
    """What a stage finds before it takes any random number."""

    mean: float
    """h ÷ exp(s × D), where h is the mean of G and D the shortfall."""
    bound: float
    """H, which that never exceeds."""
    variance: int
    """V, in `VARIANCE_UNITS`."""
    dividing: int
    lowest: int
    highest: int
    """The range of x."""
    odds: float
    """The sum of the odds."""
    rows: Rows


def stage_scratch(size: int) -> StageScratch:
    """Room for `size` dividing places, and for every count of seats."""
    return StageScratch(
        dividing=np.empty(size + 1, np.int64),
        least=np.empty(size + 1, np.int64),
        convolution=empty_convolution(size),
        odds=np.empty(size + 2),
    )


@inner
def weigh(
    order: Order,
    tree: Tree,
    branch: Branch,
    position: int,
    seating: Seating,
    places: int,
    scratch: StageScratch,
) -> Weighing:
    """Find h and its bound, for the stage of the value at this position."""
    cells = tree.cells
    factors = branch.factors
    work = scratch.convolution
    positions = cells.positions[order.feature[position]]
    dividing = 0
    fixed = 0  # The seats that the value has, however the cells divide.
    left = 0  # r.
    for place in range(places):
        cell = np.uint64(seating.cell[place])
        seats = seating.seats[place]
        divides = int(cells.level[cell] == position)
        left += seats * (positions[cell] >= position)
        fixed += seats * (int(positions[cell] == position) - divides)
        scratch.dividing[np.uint64(dividing)] = place
        dividing += divides

    variance = 0
    shortfall = 0
    start = 0
    widest = 1
    for index in range(dividing):
        at = np.uint64(scratch.dividing[index])
        cell = np.uint64(seating.cell[at])
        seats = seating.seats[at]
        entry = np.uint64(cells.offset[cell] + seats)
        variance += tree.variances.variance[entry]
        shortfall += branch.shortfall[entry]
        least, ways = cell_law(cells, branch.weight, seating.cell[at], seats, work.laws, start)
        scratch.least[index] = least
        fixed += least
        start += ways
        work.starts[index + 1] = start
        widest = max(widest, ways)

    lowest = max(order.low[position] - fixed, 0)
    highest = min(min(order.high[position], left) - fixed, start - dividing)
    if lowest > highest:
        return Weighing(0.0, 1.0, variance, dividing, lowest, highest, 0.0, Rows(0, 0))
    rows = convolve(work, dividing, widest, lowest, highest)
    odds = 0.0
    for extra in range(lowest, highest + 1):
        count = fixed + extra
        aim = factors.factor[position, count] * factors.lookahead[position + 1, left - count]
        scratch.odds[extra - lowest] = work.partial[rows.last + extra] * aim
        odds += scratch.odds[extra - lowest]
    raised = exp(tree.curves.steepest[position] * (shortfall / VARIANCE_UNITS))
    mean = odds / (factors.lookahead[position, left] * factors.scale[position] * raised)
    bound = exp(log_bound(tree.curves, position, variance))
    return Weighing(mean, bound, variance, dividing, lowest, highest, odds, rows)


@inner
def divide(
    cells: Cells,
    seating: Seating,
    places: int,
    scratch: StageScratch,
    weighing: Weighing,
    rng: WordArray,
) -> int:
    """Share out the dividing places, and return the new number of places.

    The value gets x seats with a probability in proportion to its odds. From the last place to the
    first, place i gives it a with probability lawᵢ(a) × Pᵢ[x − a] ÷ Pᵢ₊₁[x], which telescopes to
    Π lawᵢ ÷ P[x].
    """
    counts = weighing.highest - weighing.lowest + 1
    extra = weighing.lowest + choose(rng, scratch.odds, counts, weighing.odds)
    row = weighing.rows.last
    for index in range(weighing.dividing - 1, -1, -1):
        row -= weighing.rows.stride
        count = choose_count(scratch.convolution, index, row, extra, rng)
        extra -= count
        place = scratch.dividing[np.uint64(index)]
        given = scratch.least[np.uint64(index)] + count
        places = share_out(cells, seating, places, place, given)
    return places
