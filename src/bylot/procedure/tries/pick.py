"""Pick the people of each cell, and accept or reject them. Specification: "Picking"."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IndexArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import choose, coin
from bylot.core.kernels import inner, kernel
from bylot.procedure.tries.cells import Cells, cell_law
from bylot.procedure.tries.descent import Seating, empty_seating, read_seating, share_out
from bylot.procedure.tries.factors import within_quota
from bylot.procedure.tries.prefilter import QuotaPrefilter, make_prefilter, passes


class AcceptanceTest(NamedTuple):
    """What a set of people is held to. It checks every quota and every household."""

    codes: IntArray
    households: IntArray
    factors: FloatArray
    """By value and count: 0 outside the quota. Inside, 1 if the value is settled, and else g."""
    prefilter: QuotaPrefilter
    """Speed only, whichever quotas it holds: an invalid set takes no coin either way."""


class _Scratch(NamedTuple):
    places: IntArray
    """The places of the seating that have yet to be divided."""
    law: FloatArray
    """Of one cell."""
    counts: IntArray
    """The seats of each value."""
    last_try: IntArray
    """The last try in which each household had a seat."""


def make_acceptance_test(
    coded: Coded, acceptance_factors: FloatArray, cells: Cells, settled: BoolArray
) -> AcceptanceTest:
    """The test for tries to which the g of the `settled` values has already been applied."""
    # Narrow quotas on large groups fail most often, so the prefilter takes them first.
    deviation = np.sqrt(np.minimum(coded.high, coded.size - coded.low) + 1.0)
    order = np.argsort((coded.high - coded.low + 1) / deviation, kind="stable")
    return AcceptanceTest(
        codes=np.array(coded.codes, order="C"),
        households=np.array(coded.households),
        factors=np.where(settled[:, None], within_quota(coded), acceptance_factors),
        prefilter=make_prefilter(coded, cells.person, order[~settled[order]].tolist()),
    )


def pick(
    cells: Cells, test: AcceptanceTest, seatings: IndexArray, tries: IntArray, rng: WordArray
) -> BoolArray:
    """Return whether each of these tries is accepted. An accepted row now holds its people.

    Notes
    -----
    The laws of the divisions telescope, so a cell with y seats gives a set of y of its people with
    probability Π w ÷ Π (1 + w) ÷ E[y], the second product being over the whole cell. A valid panel
    is then accepted with probability Π g over the values that are not settled, and no other set is.
    """
    size = seatings.shape[1] - 1
    accepted = np.zeros(len(tries), np.bool_)
    scratch = _Scratch(
        places=np.empty(size + 1, np.int64),
        law=np.empty(size + 1),
        counts=np.empty(len(test.factors), np.int64),
        last_try=np.full(len(test.households), -1),
    )
    _pick(cells, test, seatings, tries, accepted, empty_seating(size), scratch, rng)
    return accepted


@kernel
def _pick(
    cells: Cells,
    test: AcceptanceTest,
    seatings: IndexArray,
    tries: IntArray,
    accepted: BoolArray,
    seating: Seating,
    scratch: _Scratch,
    rng: WordArray,
) -> None:
    size = seatings.shape[1] - 1
    for number in range(len(tries)):
        row = seatings[tries[number]]
        places = read_seating(row, seating)
        _separate_seats(cells, seating, places, scratch.places, scratch.law, rng)
        _narrow_to_people(cells, seating.cell, size, scratch.places, rng)
        if not passes(test.prefilter, seating.cell, size):
            continue
        for seat in range(size):
            row[seat] = cells.person[np.uint64(seating.cell[seat])]
        probability = _acceptance(test, row, size, number, scratch.counts, scratch.last_try)
        accepted[number] = probability > 0 and coin(rng, probability)


@inner
def _separate_seats(
    cells: Cells, seating: Seating, places: int, stack: IntArray, law: FloatArray, rng: WordArray
) -> None:
    """Step 1: share out places until each has one seat, with probability E₁[a] E₂[y − a] ÷ E[y]."""
    stacked = 0
    for place in range(places):
        stack[np.uint64(stacked)] = place
        stacked += seating.seats[place] > 1
    while stacked > 0:
        stacked -= 1
        place = stack[stacked]
        cell = seating.cell[place]
        least, ways = cell_law(cells, cell, seating.seats[place], law)
        given = least + choose(rng, law, ways, 1.0)
        added = share_out(seating, places, place, cells.first_part[np.uint64(cell)], given)
        stacked += seating.seats[place] > 1  # The place is still there, just above the top.
        stack[stacked] = places
        stacked += added & (seating.seats[places] > 1)
        places += added


@inner
def _narrow_to_people(
    cells: Cells, cell_of_seat: IntArray, size: int, moving: IntArray, rng: WordArray
) -> None:
    """Step 2: move each seat down to one person, by the same law with y = 1.

    All seats move one level at a time, which leaves no branch to mispredict.
    """
    left = 0
    for place in range(size):
        moving[np.uint64(left)] = place
        left += cells.first_part[np.uint64(cell_of_seat[place])] > 0
    while left > 0:
        count = left
        left = 0
        for index in range(count):
            seat = np.uint64(moving[index])
            cell = np.uint64(cell_of_seat[seat])
            lighter = cells.lighter_part[cell]
            heavier = 2 * cells.first_part[cell] + 1 - lighter
            part = heavier + (lighter - heavier) * coin(rng, cells.lighter_probability[cell])
            cell_of_seat[seat] = part
            moving[np.uint64(left)] = seat
            left += cells.first_part[np.uint64(part)] > 0


@inner
def _acceptance(
    test: AcceptanceTest,
    people: IndexArray,
    size: int,
    number: int,
    counts: IntArray,
    last_try: IntArray,
) -> float:
    """Step 3: Π g over the values that are not settled, or 0 if the people are no valid panel."""
    for value in range(len(counts)):
        counts[value] = 0
    probability = 1.0
    for seat in range(size):
        person = np.uint64(people[seat])
        for feature in range(test.codes.shape[1]):
            counts[np.uint64(test.codes[person, feature])] += 1
        if last_try[test.households[person]] == number:
            probability = 0.0
        last_try[test.households[person]] = number
    for value in range(len(counts)):
        probability *= test.factors[value, counts[value]]
    return probability
