"""Settle one more quota a stage, by dividing the cells' seats. Specification: "Splitting"."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import BoolArray, FloatArray, IndexArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import choose, coin
from bylot.core.errors import InternalError
from bylot.core.kernels import inner, kernel
from bylot.procedure.tries.cells import Cells, cell_law
from bylot.procedure.tries.descent import (
    Seating,
    empty_seating,
    read_seating,
    share_out,
    write_seating,
)
from bylot.procedure.tries.factors import last_value
from bylot.procedure.tries.prefilter import QuotaPrefilter, passes

NO_PARTNER = -1
"""In `Stages.partner`, for a stage that leaves two or more values of its feature unsettled."""

# The two flags of `Stages.flags`.
_HAS_VALUE = 1
_HAS_VALUE_OR_PARTNER = 2


class Stages(NamedTuple):
    """The stages in order. A stage's partner is its feature's last value, which it settles too."""

    value: IntArray
    partner: IntArray
    high: IntArray
    """Of the value's quota."""
    flags: NDArray[np.uint8]
    """`flags[stage, cell]` says what the cell's first person has."""
    acceptance_factors: FloatArray


class StageScratch(NamedTuple):
    """Scratch arrays for one try in one stage."""

    dividing: IntArray
    """The places of the seating whose cell the stage divides."""
    partial_laws: FloatArray
    """Pᵢ[x]: the probability that the first i dividing places give x seats to the value."""
    last: IntArray
    """The last x of each Pᵢ."""
    odds: FloatArray
    """P[x] × g, for the last list P."""
    law: FloatArray
    """Of one cell."""


def make_stages(
    coded: Coded,
    acceptance_factors: FloatArray,
    cells: Cells,
    settled: BoolArray,
    values: list[int],
) -> tuple[Stages, BoolArray]:
    """The stages for these values after those `settled`, and all that is settled after them."""
    settled = settled.copy()
    partners = np.full(len(values), NO_PARTNER)
    flags = np.zeros((len(values), len(cells.person)), np.uint8)
    for stage, value in enumerate(values):
        if settled[value]:
            raise ValueError("A stage repeats a value that is already settled.")
        settled[value] = True
        has_value = coded.has(value)[cells.person]
        flags[stage] = has_value * _HAS_VALUE
        partner = last_value(coded, coded.feature_of[value], settled)
        if partner is not None:
            partners[stage] = partner
            settled[partner] = True
            flags[stage, has_value | coded.has(partner)[cells.person]] |= _HAS_VALUE_OR_PARTNER
    stages = Stages(
        value=np.array(values, np.int64),
        partner=partners,
        high=coded.high[values],
        flags=flags,
        acceptance_factors=acceptance_factors,
    )
    return stages, settled


def stage_scratch(size: int) -> StageScratch:
    """Room for `size` dividing places, and for every count of seats."""
    return StageScratch(
        dividing=np.empty(size + 1, np.int64),
        partial_laws=np.empty((size + 1, size + 2)),
        last=np.empty(size + 1, np.int64),
        odds=np.empty(size + 2),
        law=np.empty(size + 2),
    )


def split(
    cells: Cells,
    stages: Stages,
    prefilter: QuotaPrefilter,
    bounds: FloatArray,
    thresholds: IntArray,
    seatings: IndexArray,
    tries: IntArray,
    rng: WordArray,
) -> IntArray:
    """Take these tries through the stages. Return those that pass, and rewrite their seatings.

    Parameters
    ----------
    bounds : FloatArray
        H of each stage.
    thresholds : IntArray
        F of each stage. A try whose variance is less is rejected.

    Notes
    -----
    A stage gives the value aᵢ seats of each dividing place i, and so z in all, with probability

        h ÷ H  ×  P[x] × g(z) ÷ h  ×  Π lawᵢ(aᵢ) ÷ P[x]  =  Π lawᵢ(aᵢ) × g(z) ÷ H,

    where x = Σ aᵢ, and g includes the partner's. Only h depends on the try in a way that would
    bias the law, and it cancels. An h above H could not be realised, so it is an error.
    """
    size = seatings.shape[1] - 1
    passed = np.zeros(len(tries), np.bool_)
    within_bounds = _split(
        cells,
        stages,
        prefilter,
        bounds,
        thresholds,
        seatings,
        tries,
        passed,
        empty_seating(size),
        stage_scratch(size),
        rng,
    )
    if not within_bounds:
        raise InternalError("A stage exceeded its bound. This is a bug in bylot: please report it.")
    return tries[passed]


@kernel
def _split(
    cells: Cells,
    stages: Stages,
    prefilter: QuotaPrefilter,
    bounds: FloatArray,
    thresholds: IntArray,
    seatings: IndexArray,
    tries: IntArray,
    passed: BoolArray,
    seating: Seating,
    scratch: StageScratch,
    rng: WordArray,
) -> bool:
    size = seatings.shape[1] - 1
    for number in range(len(tries)):
        row = seatings[tries[number]]
        if not passes(prefilter, row, size):
            continue
        places = read_seating(row, seating)
        for stage in range(len(stages.value)):
            dividing, fixed, paired, variance = find_dividing(
                cells, stages.flags[stage], stage, seating, places, scratch.dividing
            )
            if fixed > stages.high[stage] or variance < thresholds[stage]:
                break
            convolve_laws(cells, seating, scratch, dividing, stages.high[stage] - fixed)
            mean = mean_acceptance(stages, stage, scratch, dividing, fixed, paired)
            if not mean <= bounds[stage]:
                return False
            if not coin(rng, mean / bounds[stage]):
                break
            places = divide_places(cells, seating, places, scratch, dividing, mean, rng)
        else:
            passed[number] = True
            write_seating(seating, places, row)
    return True


@inner
def find_dividing(
    cells: Cells,
    flags: NDArray[np.uint8],
    stage: int,
    seating: Seating,
    places: int,
    dividing: IntArray,
) -> tuple[int, int, int, int]:
    """Step 1: list the places that this stage divides.

    Returns
    -------
    count : int
        How many they are.
    fixed : int
        f: the seats that the other places give to the value.
    paired : int
        s: the seats of the value and its partner together.
    variance : int
        V: the sum of the dividing places' V[y].
    """
    count = 0
    fixed = 0
    paired = 0
    variance = 0
    for place in range(places):
        cell = np.uint64(seating.cell[place])
        seats = seating.seats[place]
        divides = int(cells.divided_by[cell] == stage)
        fixed += seats * (flags[cell] & _HAS_VALUE) * (1 - divides)
        paired += seats * (flags[cell] // _HAS_VALUE_OR_PARTNER)
        variance += cells.variance[np.uint64(cells.offset[cell] + seats)] * divides
        dividing[np.uint64(count)] = place
        count += divides
    return count, fixed, paired, variance


@inner
def convolve_laws(
    cells: Cells, seating: Seating, scratch: StageScratch, dividing: int, most: int
) -> None:
    """Step 3: Pᵢ₊₁[x] = Σ lawᵢ(a) × Pᵢ[x − a], for x up to `most`, beyond which g is 0."""
    scratch.partial_laws[0, 0] = 1.0
    scratch.last[0] = 0
    for index in range(dividing):
        place = scratch.dividing[index]
        least, ways = cell_law(cells, seating.cell[place], seating.seats[place], scratch.law)
        before = scratch.partial_laws[index]
        after = scratch.partial_laws[index + 1]
        last = scratch.last[index]
        scratch.last[index + 1] = min(last + least + ways - 1, most)
        for seats in range(scratch.last[index + 1] + 1):
            after[seats] = 0.0
        for way in range(ways):
            given = np.uint64(least + way)
            probability = scratch.law[way]
            for seats in range(min(last, most - least - way) + 1):
                after[np.uint64(seats) + given] += probability * before[seats]


@inner
def mean_acceptance(
    stages: Stages, stage: int, scratch: StageScratch, dividing: int, fixed: int, paired: int
) -> float:
    """Step 4: h = Σ P[x] × g(f + x) × the partner's g(s − f − x). The terms are the odds."""
    value = stages.value[stage]
    partner = stages.partner[stage]
    mean = 0.0
    for seats in range(scratch.last[dividing] + 1):
        count = fixed + seats
        odds = scratch.partial_laws[dividing, seats] * stages.acceptance_factors[value, count]
        if partner != NO_PARTNER:
            odds *= stages.acceptance_factors[partner, paired - count]
        scratch.odds[seats] = odds
        mean += odds
    return mean


@inner
def divide_places(
    cells: Cells,
    seating: Seating,
    places: int,
    scratch: StageScratch,
    dividing: int,
    mean: float,
    rng: WordArray,
) -> int:
    """Step 5: share out the dividing places, and return the new number of places.

    The value gets x seats with probability odds[x] ÷ h. From the last place to the first, place i
    gives it a with probability lawᵢ(a) × Pᵢ[x − a] ÷ Pᵢ₊₁[x], which telescopes to Π lawᵢ ÷ P[x].
    """
    law = scratch.law
    left = choose(rng, scratch.odds, scratch.last[dividing] + 1, mean)
    for index in range(dividing - 1, -1, -1):
        place = scratch.dividing[index]
        cell = seating.cell[place]
        least, ways = cell_law(cells, cell, seating.seats[place], law)
        for way in range(ways):
            rest = left - least - way
            law[way] *= scratch.partial_laws[index, rest] if 0 <= rest <= scratch.last[index] else 0
        given = least + choose(rng, law, ways, scratch.partial_laws[index + 1, left])
        left -= given
        places += share_out(seating, places, place, cells.first_part[np.uint64(cell)], given)
    return places
