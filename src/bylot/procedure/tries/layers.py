"""The shape of a table: its layers, the options in each, and where each option leads."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IndexArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.procedure.tries.cells import Cells
from bylot.procedure.tries.factors import Factors, last_value
from bylot.procedure.tries.limits import FAINTEST, LimitError
from bylot.procedure.tries.plan import Axis

MOST_HALF = 2**16 - 2
"""States of one half of the axes: a try packs each half's place into 16 bits."""
_TOO_LARGE = "The plan's tables are too large."


class Layers(NamedTuple):
    """A state is a row (the seats of the sorting value that is open) and a place on the axes.

    The axes come in two halves, inner and outer, so that small maps can move a place. The last
    place of each half stands for a count that is past its quota; its entries are all 0. The lanes
    are the highest digit of the outer place.
    """

    first_option: IntArray
    """A layer's first option seats nobody; the others seat 1, 2… of a cell, or one housemate."""
    rows: IntArray
    closes: IntArray
    """The sorting value whose quota is judged after the layer, or −1."""
    offset: IntArray
    cell: IndexArray
    seats: IndexArray
    weight: FloatArray
    inner_map: IndexArray
    outer_map: IndexArray
    inner_moves: IndexArray
    """`inner_moves[inner_map[option], place]` is the place after the option."""
    outer_moves: IndexArray
    idle: IntArray
    """The lanes that no household has as a layer begins. No try meets a state that sets one."""
    lane_stride: int
    acceptance_factors: FloatArray
    """g of each value, then a row of ones for layers with no sorting value."""

    @property
    def words(self) -> int:
        """The room that the table takes."""
        places = self.inner_moves.shape[1] * self.outer_moves.shape[1]
        return _words(int(self.rows.sum()), places, self.inner_moves.size + self.outer_moves.size)


def _words(rows: int, places: int, moves: int) -> int:
    """The last layer and the maps count four times, for the wider numbers that they are made in."""
    return rows * places + 4 * (places + moves)


def lay_out(
    coded: Coded,
    factors: Factors,
    cells: Cells,
    chosen: IntArray,
    law: FloatArray,
    sort_feature: int | None,
    axes: list[Axis],
    room: int,
) -> tuple[Layers, FloatArray]:
    """Layers for the `chosen` cells with the weights `law`, and the worth of each final place.

    One of the axes is the number of seats, under the value `coded.values`. A table that would
    take more than `room` words is refused before they are allocated.
    """
    people = cells.person[chosen]
    lanes = factors.lanes
    units = factors.units[people]
    alone = np.bincount(factors.units)[units] == 1
    opens = np.append(True, units[1:] != units[:-1])
    layer_of = np.cumsum(opens) - 1
    high = np.minimum(np.append(coded.high, coded.size), coded.size)
    groups = np.full(len(chosen), coded.values)
    if sort_feature is not None:
        groups = coded.codes[people, sort_feature]
    marks = np.ones((len(chosen), len(axes)), np.int64)
    most = np.minimum(cells.size[chosen], high[groups])
    for place, axis in enumerate(axes):
        if axis.value < coded.values:
            marks[:, place] = coded.has(axis.value)[people]
            most = np.where(marks[:, place], np.minimum(most, high[axis.value]), most)

    owner = np.repeat(np.arange(len(chosen)), most + opens)
    seats = np.arange(len(owner)) - np.searchsorted(owner, owner) + ~opens[owner]
    housed = np.where(seats > 0, factors.weights[people[owner]], 1.0)
    housed /= 1 + np.bincount(factors.units, factors.weights)[units[owner]]
    weight = np.where(alone[owner], law[cells.offset[chosen[owner]] + seats], housed)

    group = groups[opens]
    last = np.append(group[1:] != group[:-1], True) | (sort_feature is None)
    reach = np.maximum.reduceat(most, np.flatnonzero(opens))
    before = np.cumsum(reach) - reach
    before -= np.maximum.accumulate(np.where(np.append(True, last[:-1]), before, 0))
    rows = np.append(np.minimum(before, high[group]) + 1, 1)

    lengths = np.array([axis.modulus or high[axis.value] + 1 for axis in axes])
    halves = [_Half(axes, lengths, half) for half in _halve(lengths, lanes.states)]
    shifts = marks[owner] * seats[:, None]
    (inner_map, inner_shifts), (outer_map, outer_shifts) = (h.distinct(shifts) for h in halves)
    bit = lanes.bit[people]
    shuts = lanes.shuts[people]
    # An outer map is a shift, the lane that the option sets, and the lane that it then clears.
    shape = (len(outer_shifts), lanes.states, lanes.states)
    keys = np.ravel_multi_index((outer_map, bit[owner] * seats, (bit * shuts)[owner]), shape)
    keys, key_of = np.unique(keys, return_inverse=True)
    shifted, sets, clears = np.unravel_index(keys, shape)
    changes = (bit * (shuts | lanes.opens[people]))[opens]

    width = halves[0].places + 1
    height = halves[1].places * lanes.states + 1
    places = width * height
    moves = len(inner_shifts) * width + len(keys) * height
    if _words(int(rows.sum()), places, moves) > room:
        raise LimitError(_TOO_LARGE)
    layers = Layers(
        np.searchsorted(layer_of[owner], np.arange(len(group) + 1)),
        rows,
        np.where(last, group, -1),
        np.append(0, np.cumsum(rows * places)),
        chosen[owner].astype(np.int32),
        seats.astype(np.int32),
        weight,
        inner_map,
        key_of.astype(np.int32),
        halves[0].moves(inner_shifts),
        _with_lanes(halves[1].moves(outer_shifts)[shifted], lanes.states, sets, clears),
        np.bitwise_xor.accumulate(np.append(lanes.states - 1, changes)),
        halves[1].places,
        np.vstack([factors.acceptance_factors, np.ones(coded.size + 2)]),
    )
    return layers, _final_worth(coded, factors, sort_feature, *halves)


def _with_lanes(moves: IndexArray, states: int, sets: IntArray, clears: IntArray) -> IndexArray:
    """These maps for every state of the lanes. Setting a lane twice leads to the last place."""
    stride = moves.shape[1] - 1
    before = np.arange(states)[:, None]
    places = moves[:, None, :-1]
    sets = sets[:, None, None]
    clears = clears[:, None, None]
    after = ((before | sets) & ~clears) * stride + places
    after[(before & sets > 0) | (places == stride)] = states * stride
    whole = np.full((len(moves), states * stride + 1), states * stride, np.int32)
    whole[:, :-1] = after.reshape(len(moves), -1)
    return whole


def _halve(lengths: IntArray, lane_states: int) -> tuple[list[int], list[int]]:
    """Share the axes out, with the inner half the larger so that its loops are long."""
    halves: tuple[list[int], list[int]] = ([], [])
    sizes = [1, 8 * lane_states]
    for place in np.argsort(-lengths, kind="stable"):
        smaller = int(sizes[1] < sizes[0])
        halves[smaller].append(int(place))
        sizes[smaller] *= int(lengths[place])
    if max(sizes[0], sizes[1] // 8) > MOST_HALF:
        raise LimitError(_TOO_LARGE)
    return halves


class _Half:
    """Some of the axes, with their places numbered."""

    def __init__(self, axes: list[Axis], lengths: IntArray, chosen: list[int]) -> None:
        self.chosen = chosen
        self.axes = [axes[place] for place in chosen]
        self.lengths = lengths[chosen]
        self.wraps = np.array([axis.modulus > 0 for axis in self.axes], np.bool_)
        self.strides = np.cumprod(self.lengths) // self.lengths
        self.places = int(self.lengths.prod())
        self.counts = np.arange(self.places) // self.strides[:, None] % self.lengths[:, None]

    def distinct(self, shifts: IntArray) -> tuple[IndexArray, IntArray]:
        """Which of the distinct shifts of these axes each row is, and those shifts."""
        shifts = shifts[:, self.chosen]
        shifts = np.where(self.wraps, shifts % self.lengths, shifts)
        _, firsts, which = np.unique(
            (shifts * self.strides).sum(axis=1), return_index=True, return_inverse=True
        )
        return which.astype(np.int32), shifts[firsts]

    def moves(self, shifts: IntArray) -> IndexArray:
        """For each of these shifts, the place after each place."""
        moves = np.zeros((len(shifts), self.places + 1), np.int64)
        for axis, (length, stride) in enumerate(zip(self.lengths, self.strides, strict=True)):
            counts = np.arange(length) + shifts[:, axis, None]
            kept = self.wraps[axis] | (counts < length)
            steps = np.where(kept, counts % length * stride, self.places)
            moves[:, :-1] += steps[:, self.counts[axis]]
        moves[:, -1] = self.places
        return np.minimum(moves, self.places).astype(np.int32)

    def judge(self, coded: Coded, acceptance_factors: FloatArray) -> tuple[FloatArray, IntArray]:
        """Π g at each place, and each feature's seats on these axes if the quotas are met.

        A modulus is at least its quota's width, so one allowed count at most has a given residue.
        """
        worth = np.ones(self.places)
        seated = np.zeros((coded.features, self.places), np.int64)
        for axis, residues in zip(self.axes, self.counts, strict=True):
            low = coded.size if axis.value == coded.values else coded.low[axis.value]
            counts = low + (residues - low) % axis.modulus if axis.modulus else residues
            if axis.value == coded.values:
                worth *= counts == coded.size
            else:
                worth = _times(
                    worth, acceptance_factors[axis.value, np.minimum(counts, coded.size + 1)]
                )
                seated[coded.feature_of[axis.value]] += counts
        return worth, seated


def _final_worth(
    coded: Coded, factors: Factors, sort_feature: int | None, inner: _Half, outer: _Half
) -> FloatArray:
    inner_worth, inner_seated = inner.judge(coded, factors.acceptance_factors)
    outer_worth, outer_seated = outer.judge(coded, factors.acceptance_factors)
    rows = np.flatnonzero(outer_worth)
    columns = np.flatnonzero(inner_worth)
    worth = _times(outer_worth[rows, None], inner_worth[columns])
    settled = np.append(coded.counts() == 0, True)
    settled[[axis.value for axis in inner.axes + outer.axes]] = True
    for feature in range(coded.features):
        value = last_value(coded, feature, settled[:-1])
        if value is not None and feature != sort_feature:
            left = coded.size - outer_seated[feature, rows, None] - inner_seated[feature, columns]
            worth = _times(
                worth, factors.acceptance_factors[value, np.where(left < 0, coded.size + 1, left)]
            )
    final = np.zeros((outer.places * factors.lanes.states + 1, inner.places + 1))
    final[np.ix_(rows, columns)] = worth
    return final


def _times(first: FloatArray, second: FloatArray) -> FloatArray:
    """The product, which is 0 only where a factor is."""
    product: FloatArray = np.maximum(first * second, FAINTEST) * ((first > 0) & (second > 0))
    return product
