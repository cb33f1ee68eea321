"""The people as one binary tree of ever smaller cells. Specification: "Cells".

The root divides by the first feature, then into households that form units and everyone else, then
by each later value in turn, and lastly into halves, down to single people. Every branch has this
one tree, with weights of its own.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IndexArray, IntArray
from bylot.core.canonical.coded import Coded, number_by_first_seen
from bylot.core.kernels import inner, kernel

NO_VALUE = -1


class Order(NamedTuple):
    """The quotas in the plan's order. A value's place in it is its *position*."""

    value: IntArray
    feature: IntArray
    """The place of the value's feature among the features, in the plan's order."""
    low: IntArray
    high: IntArray
    """No more than the seats, or the people who have the value."""
    is_last: BoolArray
    """Whether it is the last value of its feature."""
    first_stage: int
    """The number of values of the first feature."""

    def stages(self) -> list[int]:
        """The positions that have a stage."""
        later = range(self.first_stage, len(self.value))
        return [position for position in later if not self.is_last[position]]


class Cells(NamedTuple):
    """Arrays over cells. The root comes first, and parts come after their cell."""

    person: IndexArray
    """The cell's first person, who shares with the rest every value that has divided the cell."""
    positions: IndexArray
    """`positions[feature, cell]` is the position of the first person's value."""
    first_part: IndexArray
    """The part that has the dividing value; the next cell is the second part. 0 for one person."""
    level: IndexArray
    """The position of the value that divides the cell. It is that of the first feature's last value
    for a division into units, and v for a division into halves or for one person."""
    most: IndexArray
    """The most seats that the cell can have."""
    top_value: IndexArray
    """The position of a value of the first feature, if the cell is just its people."""
    offset: IntArray
    """Where the cell's entries start in a branch's arrays, one for each number of seats."""


def order_quotas(coded: Coded, values: tuple[int, ...]) -> Order:
    """The quotas of these values, which are listed feature by feature."""
    value = np.array(values, np.int64)
    feature = number_by_first_seen(coded.feature_of[value])
    return Order(
        value=value,
        feature=feature,
        low=np.maximum(coded.low, 0)[value],
        high=np.minimum(np.minimum(coded.high, coded.counts()), coded.size)[value],
        is_last=np.diff(feature, append=-1) != 0,
        first_stage=int(np.count_nonzero(feature == 0)),
    )


def positions_of(coded: Coded, order: Order) -> IntArray:
    """For each person, the positions of their values, in rising order."""
    return np.sort(np.argsort(order.value)[coded.codes], axis=1)


def grow_cells(coded: Coded, order: Order, weights: FloatArray, threshold: float | None) -> Cells:
    """Build the tree. `weights` is w of each person in the main branch."""
    positions = positions_of(coded, order)
    units = find_units(coded, positions[:, 0], weights, threshold)
    keys = np.column_stack([positions[:, 0], units, positions[:, 1:]])
    people = np.lexsort(keys.T[::-1])
    keys = keys[people]

    # The level of the gap before each person is set by the first key in which the two differ.
    differs = keys[1:] != keys[:-1]
    levels = keys[:-1].copy()
    levels[:, 1] = order.first_stage - 1
    gaps = levels[np.arange(len(levels)), differs.argmax(axis=1)]
    gaps = np.append(0, np.where(differs.any(axis=1), gaps, coded.values))

    count = 2 * coded.people - 1  # A binary tree with n leaves has 2n − 1 cells.
    start = np.zeros(count, np.int64)
    end = np.full(count, coded.people)
    first_part = np.zeros(count, np.int32)
    level = np.full(count, coded.values, np.int32)
    _divide(gaps, start, end, first_part, level)

    top = keys[start, 0]
    within_value = level >= order.first_stage - 1
    whole_value = within_value & (end - start == np.bincount(keys[:, 0])[top])
    within_unit = (level >= order.first_stage) & (keys[start, 1] > 0)
    limit = np.where(within_value, order.high[top], coded.size)
    most = np.where(within_unit, np.minimum(limit, 1), limit).astype(np.int32)
    _limit_seats(first_part, most)
    return Cells(
        person=people[start].astype(np.int32),
        positions=np.ascontiguousarray(positions[people[start]].T, np.int32),
        first_part=first_part,
        level=level,
        most=most,
        top_value=np.where(whole_value, top, NO_VALUE).astype(np.int32),
        offset=np.append(0, np.cumsum(most + 1, dtype=np.int64)),
    )


def find_units(
    coded: Coded, top: IntArray, weights: FloatArray, threshold: float | None
) -> IntArray:
    """A number from 1 for the people of each unit, and 0 for everyone else.

    A unit is some housemates who share `top`, their value of the first feature. It gets one seat at
    most, which removes only invalid sets. So who is in a unit has no bearing on the law.
    """
    if threshold is None:
        return np.zeros(coded.people, np.int64)
    groups = number_by_first_seen(coded.households * coded.values + top)
    one_seat = np.zeros(coded.people)
    two_seats = np.zeros(coded.people)
    _sum_groups(groups, weights, one_seat, two_seats)
    with np.errstate(over="ignore"):
        is_unit = (np.bincount(groups)[groups] > 1) & (two_seats > threshold * one_seat)[groups]
    return np.where(is_unit, groups + 1, 0)


@kernel
def _sum_groups(
    groups: IntArray, weights: FloatArray, one_seat: FloatArray, two_seats: FloatArray
) -> None:
    for person in range(len(groups)):
        two_seats[groups[person]] += one_seat[groups[person]] * weights[person]
        one_seat[groups[person]] += weights[person]


@kernel
def _divide(
    gaps: IntArray, start: IntArray, end: IntArray, first_part: IndexArray, level: IndexArray
) -> None:
    """Divide each run of people at its gap of the lowest level: the middle one, of several."""
    part = 1
    for cell in range(len(start)):
        if end[cell] - start[cell] == 1:
            continue
        ties = 0
        for gap in range(start[cell] + 1, end[cell]):
            if gaps[gap] < level[cell]:
                level[cell] = gaps[gap]
                ties = 0
            ties += gaps[gap] == level[cell]
        cut = start[cell]
        for _ in range(ties // 2 + 1):
            cut += 1
            while gaps[cut] != level[cell]:
                cut += 1
        first_part[cell] = part
        start[part] = start[cell]
        end[part] = cut
        start[part + 1] = cut
        end[part + 1] = end[cell]
        part += 2


@kernel
def _limit_seats(first_part: IndexArray, most: IndexArray) -> None:
    for cell in range(len(most) - 1, -1, -1):
        part = first_part[cell]
        most[cell] = min(most[cell], most[part] + most[part + 1] if part else 1)


@inner
def cell_law(
    cells: Cells, weight: FloatArray, cell: int, seats: int, laws: FloatArray, start: int
) -> tuple[int, int]:
    """Write the law of the seats a that a cell's first part gets, in proportion to W₁[a] W₂[y − a].

    Returns
    -------
    least : int
        The lowest a, whose probability is `laws[start]`.
    ways : int
        How many values a can take.
    """
    part = np.uint64(cells.first_part[np.uint64(cell)])
    other = part + np.uint64(1)
    least = max(0, seats - cells.most[other])
    ways = min(seats, cells.most[part]) - least + 1
    first = cells.offset[part] + least
    second = cells.offset[other] + seats - least
    if ways == 2:  # The same as below, for the commonest case.
        none = weight[np.uint64(first)] * weight[np.uint64(second)]
        one = weight[np.uint64(first + 1)] * weight[np.uint64(second - 1)]
        laws[np.uint64(start)] = none / (none + one)
        laws[np.uint64(start + 1)] = one / (none + one)
        return least, ways
    total = 0.0
    for way in range(ways):
        term = weight[np.uint64(first + way)] * weight[np.uint64(second - way)]
        laws[np.uint64(start + way)] = term
        total += term
    for way in range(ways):
        laws[np.uint64(start + way)] /= total
    return least, ways
