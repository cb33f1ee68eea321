"""A table's layers, their options, and where each leads. Specification: "Layers" and "States".

A try passes every layer and takes one option in each. A valid panel is on exactly one path, and the
path's weights multiply to Π E over the cells. Options and states are left out only where they would
pass a quota's high or seat two housemates.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IndexArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.kernels import inner
from bylot.procedure.tries.axes import TOO_LARGE, Half, deal_axes, end_weights
from bylot.procedure.tries.cells import Cells
from bylot.procedure.tries.factors import Factors
from bylot.procedure.tries.households import HouseholdBits
from bylot.procedure.tries.limits import LimitError
from bylot.procedure.tries.plan import Axis, TriesPlan

NO_VALUE = -1
"""In `Layers.closes`, for a layer that is not the last of its turn."""

_WORKING_WORDS = 4
"""Room. An end weight or a move is charged this many words, for the wider numbers in which
it is worked out."""


class Layers(NamedTuple):
    """The shape of a table.

    A state is a row, an outer place and an inner place. The row is the seats of the current sorting
    value. A place numbers the counts on one half of the axes (see `axes`), and the household bits
    are the highest digit of the outer place. Each half has one more place, its last, to which void
    options lead and whose entries are all 0.
    """

    first_option: IntArray
    """Of each layer. It seats nobody; the others seat 1, 2… of a cell, or one person of a unit."""
    rows: IntArray
    """How many rows each layer has, and then the end."""
    closes: IntArray
    """The sorting value of which each layer is the last, or `NO_VALUE`."""
    offset: IntArray
    """Where each layer's entries start. They are ordered by row, outer place and inner place."""
    free_bits: IntArray
    """The bits that no household holds as each layer begins. No try meets a state that sets one."""
    cell: IndexArray
    """This and the next four are arrays over options."""
    seats: IndexArray
    weight: FloatArray
    inner_map: IndexArray
    outer_map: IndexArray
    inner_moves: IndexArray
    """`inner_moves[inner_map[option], place]` is the place after the option. Map 0 stays put."""
    outer_moves: IndexArray
    bits_stride: int
    """The household bits are the outer place divided by this."""
    acceptance_factors: FloatArray
    """g of each value, then ones, for the stand-in sorting value of a table that has none."""

    @property
    def words(self) -> int:
        """The memory that the table takes, in words of four bytes."""
        places = self.inner_moves.shape[1] * self.outer_moves.shape[1]
        return _words(int(self.rows.sum()), places, self.inner_moves.size + self.outer_moves.size)


class _Options(NamedTuple):
    """Arrays over the options of all layers, in order."""

    owner: IntArray
    """The place of the option's cell among the table's cells."""
    seats: IntArray
    weight: FloatArray


class _OuterMaps(NamedTuple):
    """The distinct things that options do to the outer place."""

    of_option: IndexArray
    shifts: IntArray
    """What each map adds to each axis."""
    sets: IntArray
    """The household bit that each map sets, or 0."""
    clears: IntArray
    """The household bit that it then clears, or 0."""


def lay_out(
    coded: Coded,
    plan: TriesPlan,
    factors: Factors,
    cells: Cells,
    chosen: IntArray,
    axes: tuple[Axis, ...],
    room: int,
) -> tuple[Layers, FloatArray]:
    """Lay out a table.

    Parameters
    ----------
    chosen : IntArray
        The table's cells, in order.
    axes : tuple of Axis
        Its axes, other than the seats axis.
    room : int
        A table of more words than this raises `LimitError`, before they are allocated.

    Returns
    -------
    layers : Layers
    end_weights : FloatArray
        By outer place and inner place.
    """
    # One more value, which everyone has, serves the seats axis and a table with no sorting feature.
    everyone = coded.values
    high = np.minimum(np.append(coded.high, coded.size), coded.size)
    all_axes = [Axis(everyone, plan.seats_modulus), *axes]

    people = cells.person[chosen]
    sorting_value = np.full(len(chosen), everyone)
    if plan.sort_feature is not None:
        sorting_value = coded.codes[people, plan.sort_feature]
    on_axis = np.ones((len(chosen), len(all_axes)), np.int64)
    reach = np.minimum(cells.size[chosen], high[sorting_value])
    for column, axis in enumerate(axes, 1):
        on_axis[:, column] = coded.has(axis.value)[people]
        reach = np.where(on_axis[:, column], np.minimum(reach, high[axis.value]), reach)

    units = factors.units[people]
    starts_layer = np.append(True, units[1:] != units[:-1])
    first_cells = np.flatnonzero(starts_layer)
    options = _list_options(factors, cells, chosen, reach, starts_layer)

    layer_value = sorting_value[first_cells]
    ends_turn = np.append(layer_value[1:] != layer_value[:-1], True) | (plan.sort_feature is None)
    rows = _count_rows(np.maximum.reduceat(reach, first_cells), ends_turn, high[layer_value])

    bits = factors.household_bits
    inner_half, outer_half = deal_axes(all_axes, high, bits.states)
    shifts = on_axis[options.owner] * options.seats[:, None]
    inner_map, inner_shifts = inner_half.distinct(shifts)
    outer_maps = _find_outer_maps(outer_half, shifts, bits, people[options.owner], options.seats)

    width = inner_half.places + 1
    height = outer_half.places * bits.states + 1
    moves = len(inner_shifts) * width + len(outer_maps.shifts) * height
    if _words(int(rows.sum()), width * height, moves) > room:
        raise LimitError(TOO_LARGE)
    layers = Layers(
        first_option=np.searchsorted(options.owner, np.append(first_cells, len(chosen))),
        rows=rows,
        closes=np.where(ends_turn, layer_value, NO_VALUE),
        offset=np.append(0, np.cumsum(rows * (width * height))),
        free_bits=_free_bits(bits, people[first_cells]),
        cell=chosen[options.owner].astype(np.int32),
        seats=options.seats.astype(np.int32),
        weight=options.weight,
        inner_map=inner_map,
        outer_map=outer_maps.of_option,
        inner_moves=inner_half.moves(inner_shifts),
        outer_moves=_outer_moves(outer_half, outer_maps, bits.states),
        bits_stride=outer_half.places,
        acceptance_factors=np.vstack([factors.acceptance_factors, np.ones(coded.size + 2)]),
    )
    return layers, end_weights(coded, factors, plan.sort_feature, inner_half, outer_half)


def _list_options(
    factors: Factors, cells: Cells, chosen: IntArray, reach: IntArray, starts_layer: BoolArray
) -> _Options:
    """Each cell's options of 1 seat up to its reach, after that of 0 if it starts a layer.

    Their weights are E[y]. In a unit whose w sum to W, they are 1 ÷ (1 + W) and w ÷ (1 + W).
    """
    owner = np.repeat(np.arange(len(chosen)), reach + starts_layer)
    fewest = np.where(starts_layer[owner], 0, 1)
    seats = fewest + np.arange(len(owner)) - np.searchsorted(owner, owner)
    person = cells.person[chosen[owner]]
    unit = factors.units[person]
    in_unit = np.where(seats > 0, factors.weights[person], 1.0)
    in_unit /= 1 + np.bincount(factors.units, factors.weights)[unit]
    in_cell = cells.weight[cells.offset[chosen[owner]] + seats]
    has_housemates = np.bincount(factors.units)[unit] > 1
    return _Options(owner, seats, np.where(has_housemates, in_unit, in_cell))


def _count_rows(reach: IntArray, ends_turn: BoolArray, high: IntArray) -> IntArray:
    """From arrays over layers: one row for each count that the turn's earlier layers can fill."""
    before = np.cumsum(reach) - reach
    starts_turn = np.append(True, ends_turn[:-1])
    before_turn = np.maximum.accumulate(np.where(starts_turn, before, 0))
    return np.append(np.minimum(before - before_turn, high) + 1, 1)


def _find_outer_maps(
    half: Half, shifts: IntArray, bits: HouseholdBits, person: IndexArray, seats: IntArray
) -> _OuterMaps:
    """Group the options, of which each has these shifts and gives `person`'s cell these seats."""
    shift_of, distinct_shifts = half.distinct(shifts)
    sets = bits.bit[person] * seats
    clears = bits.bit[person] * bits.is_last[person]
    shape = (len(distinct_shifts), bits.states, bits.states)
    keys = np.ravel_multi_index((shift_of, sets, clears), shape)
    _, examples, of_option = np.unique(keys, return_index=True, return_inverse=True)
    return _OuterMaps(
        of_option=of_option.astype(np.int32),
        shifts=distinct_shifts[shift_of[examples]],
        sets=sets[examples],
        clears=clears[examples],
    )


def _outer_moves(half: Half, maps: _OuterMaps, bit_states: int) -> IndexArray:
    """For each map, the outer place after each outer place. Setting a bit twice is void."""
    # The three dimensions are the map, the bits before it, and the place on the axes before it.
    places = half.moves(maps.shifts)[:, None, :-1]
    sets = maps.sets[:, None, None]
    clears = maps.clears[:, None, None]
    before = np.arange(bit_states)[:, None]
    void = bit_states * half.places
    after = ((before | sets) & ~clears) * half.places + places
    after[(before & sets > 0) | (places == half.places)] = void
    moves = np.full((len(after), void + 1), void, np.int32)
    moves[:, :-1] = after.reshape(len(after), -1)
    return moves


def _free_bits(bits: HouseholdBits, people: IndexArray) -> IntArray:
    """Given a person of each layer. A bit is taken at a first layer, and given back at a last."""
    changes = (bits.bit * (bits.is_first | bits.is_last))[people]
    return np.bitwise_xor.accumulate(np.append(bits.states - 1, changes))


def _words(rows: int, places: int, moves: int) -> int:
    return rows * places + _WORKING_WORDS * (places + moves)


@inner
def leave_layer(layers: Layers, layer: int, row: int) -> tuple[float, int]:
    """The closing factor for leaving a layer with `row` seats in its turn, and the next row.

    The factor is the sorting value's g(row) after a turn's last layer, and otherwise 1. It is 0
    if the next layer has no such row.
    """
    if layers.closes[layer] != NO_VALUE:
        count = min(row, layers.acceptance_factors.shape[1] - 1)
        return layers.acceptance_factors[layers.closes[layer], count], 0
    if row < layers.rows[layer + 1]:
        return 1.0, row
    return 0.0, 0
