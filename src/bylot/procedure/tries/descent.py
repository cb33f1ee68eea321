"""Go down a table, to give each cell its seats. Specification: "Descent".

A batch of tries moves through the layers in step. Their loads from memory then overlap, and the
loops have no branch that depends on a try, apart from ties that almost never happen. Here and in
the other kernels, an index is cast to ``uint64`` only to spare the check for a negative one.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IndexArray, IntArray, WordArray
from bylot.core.canonical.randomness import TICKETS, coin, fill_tickets
from bylot.core.kernels import inner, kernel
from bylot.procedure.tries.axes import PLACE_BITS
from bylot.procedure.tries.layers import NO_VALUE, Layers, leave_layer
from bylot.procedure.tries.table import Entries, Table

BATCH = 520
"""Frozen ("Descent"): the tries of a batch take their tickets layer by layer, so this fixes which
random number goes to which try. Any size gives the same law. This one keeps the scratch arrays in
the cache, and is just off a power of two so that they fall in different cache sets."""

# Speed only. A try's state is one word of four fields, which start at these bits. The inner place
# is the lowest. A row and the seats filled are at most k + 1, so they fit as places do.
_OUTER = PLACE_BITS
_ROW = 2 * PLACE_BITS
_SEATS = 3 * PLACE_BITS
_FIELD = 2**PLACE_BITS - 1

_LOST = 2 ** (PLACE_BITS - 2) << _SEATS
"""The state of a lost try: the start, so that it can be looked up, with more seats than any k."""


class _Batch(NamedTuple):
    """Scratch arrays over the tries of a batch."""

    state: IntArray
    entry: FloatArray
    """That of `state`. It is infinite for a lost try, whose shares are therefore 0."""
    state_before: IntArray
    """As the layer began."""
    tickets_per_weight: FloatArray
    """u: 2⁵² ÷ the entry as the layer began."""
    ticket: FloatArray
    """What the earlier options have left of the ticket."""


class _Offers(NamedTuple):
    """Scratch arrays over the tries that are still open, for one option."""

    member: IntArray
    """The try's place in the batch."""
    next_index: IntArray
    """Where the option leads, in the entries."""
    next_entry: FloatArray
    share: FloatArray
    ticket: FloatArray


class _Exits(NamedTuple):
    """Scratch arrays that hold `leave_layer` for each row that an option can reach."""

    closing_factor: FloatArray
    next_row: IntArray


def descend(table: Table, size: int, tries: int, rng: WordArray) -> tuple[IndexArray, IntArray]:
    """Take tries down the table.

    Returns
    -------
    seatings : IndexArray
        A row for each try, with a spare column at the end. See `read_seating`.
    alive : IntArray
        The tries that go on, with `size` seats. The other rows mean nothing.

    Notes
    -----
    A try takes an option with probability weight × closing factor × scale × next entry ÷ entry,
    and passes the end with probability end weight × scale ÷ entry. Each entry but the first is once
    a numerator and once a denominator. So a seating has probability

        Π weight × Π g ÷ total,

    with the g of the values that the table settles. What is left over rejects the try.
    """
    seatings = np.empty((tries, size + 1), np.int32)
    alive = np.zeros(tries, np.bool_)
    batch = _Batch(
        state=np.empty(BATCH, np.int64),
        entry=np.empty(BATCH),
        state_before=np.empty(BATCH, np.int64),
        tickets_per_weight=np.empty(BATCH),
        ticket=np.empty(BATCH),
    )
    offers = _Offers(
        member=np.empty(BATCH, np.int64),
        next_index=np.empty(BATCH, np.int64),
        next_entry=np.empty(BATCH),
        share=np.empty(BATCH),
        ticket=np.empty(BATCH),
    )
    rows = 2 * (size + 1)  # A row and an option have up to k seats each.
    exits = _Exits(closing_factor=np.empty(rows), next_row=np.empty(rows, np.int64))
    _descend(
        table.layers,
        table.entries,
        table.scales,
        table.end_weights,
        seatings,
        alive,
        batch,
        offers,
        exits,
        rng,
    )
    return seatings, np.flatnonzero(alive)


@kernel
def _descend(
    layers: Layers,
    entries: Entries,
    scales: FloatArray,
    end_weights: FloatArray,
    seatings: IndexArray,
    alive: BoolArray,
    batch: _Batch,
    offers: _Offers,
    exits: _Exits,
    rng: WordArray,
) -> None:
    size = seatings.shape[1] - 1
    width = layers.inner_moves.shape[1]
    for first in range(0, len(alive), BATCH):
        count = min(BATCH, len(alive) - first)
        own_seatings = seatings[first : first + count]
        for member in range(count):
            batch.state[member] = 0
            batch.entry[member] = entries[0]

        for layer in range(len(layers.closes)):
            first_option = layers.first_option[layer]
            end_option = layers.first_option[layer + 1]
            for row in range(layers.rows[layer] + layers.seats[end_option - 1]):
                exits.closing_factor[row], exits.next_row[row] = leave_layer(layers, layer, row)

            _take_first_option(layers, entries, layer, scales[layer], exits, batch, offers, count)
            fill_tickets(rng, batch.ticket, count)
            _offer(batch.ticket, offers.share, count, rng)
            still_open = _list_open(batch.ticket, offers.member, count)

            for option in range(first_option + 1, end_option):
                if still_open == 0:
                    break
                _take_later_option(
                    layers,
                    entries,
                    layers.offset[layer + 1],
                    option,
                    scales[layer],
                    exits,
                    batch,
                    offers,
                    still_open,
                    own_seatings,
                )
                _offer(offers.ticket, offers.share, still_open, rng)
                still_open = _keep_open(batch.ticket, offers.ticket, offers.member, still_open)

            # These tickets fell in the gap between the entry and the sum over its options.
            for place in range(still_open):
                batch.state[offers.member[place]] = _LOST
                batch.entry[offers.member[place]] = np.inf

        # The end has no options, so a coin cancels the rounding up of its entries.
        for member in range(count):
            state = batch.state[member]
            if state >> _SEATS == size:
                end_weight = end_weights[(state >> _OUTER & _FIELD) * width + (state & _FIELD)]
                alive[first + member] = coin(rng, end_weight / batch.entry[member])


@inner
def _take_first_option(
    layers: Layers,
    entries: Entries,
    layer: int,
    scale: float,
    exits: _Exits,
    batch: _Batch,
    offers: _Offers,
    count: int,
) -> None:
    """Move every try as if it seated nobody in this layer, as most do, and work out its share.

    The share is weight × scale × next entry × u × closing factor.
    """
    width = layers.inner_moves.shape[1]
    height = layers.outer_moves.shape[1]
    option = layers.first_option[layer]
    ends_turn = layers.closes[layer] != NO_VALUE
    kept_fields = ~(_FIELD << _ROW) if ends_turn else ~0
    for member in range(count):
        batch.tickets_per_weight[member] = TICKETS / batch.entry[member]
        batch.state_before[member] = batch.state[member]
        batch.state[member] &= kept_fields
    outer_map = layers.outer_map[option]
    if outer_map != 0:  # A household's last layer, which clears its bit.
        for member in range(count):
            state = batch.state[member]
            outer = layers.outer_moves[outer_map, np.uint64(state >> _OUTER & _FIELD)]
            batch.state[member] = state & ~(_FIELD << _OUTER) | outer << _OUTER

    start = layers.offset[layer + 1]
    for member in range(count):
        state = batch.state[member]
        line = (state >> _ROW & _FIELD) * height + (state >> _OUTER & _FIELD)
        offers.next_index[member] = start + line * width + (state & _FIELD)
    for member in range(count):
        batch.entry[member] = entries[np.uint64(offers.next_index[member])]

    weight = layers.weight[option] * scale
    for member in range(count):
        offers.share[member] = weight * batch.entry[member] * batch.tickets_per_weight[member]
    if ends_turn:
        for member in range(count):
            row = np.uint64(batch.state_before[member] >> _ROW & _FIELD)
            offers.share[member] *= exits.closing_factor[row]


@inner
def _take_later_option(
    layers: Layers,
    entries: Entries,
    next_layer_start: int,
    option: int,
    scale: float,
    exits: _Exits,
    batch: _Batch,
    offers: _Offers,
    count: int,
    seatings: IndexArray,
) -> None:
    """Move each open try as if it took this option, and work out its share.

    The share is weight × scale × closing factor × next entry × u. If it does not win, the next
    option overwrites the move. A cell's options are 1, 2… seats, so each writes one more seat.
    """
    width = layers.inner_moves.shape[1]
    height = layers.outer_moves.shape[1]
    too_many = seatings.shape[1]  # k + 1 seats, the last of which falls in the spare column.
    seats = layers.seats[option]
    cell = layers.cell[option]
    inner_moves = layers.inner_moves[layers.inner_map[option]]
    outer_moves = layers.outer_moves[layers.outer_map[option]]
    weight = layers.weight[option] * scale
    for place in range(count):
        member = np.uint64(offers.member[place])
        before = batch.state_before[member]
        inner_place = inner_moves[np.uint64(before & _FIELD)]
        outer = outer_moves[np.uint64(before >> _OUTER & _FIELD)]
        reached = np.uint64((before >> _ROW & _FIELD) + seats)
        row = exits.next_row[reached]
        filled = min((before >> _SEATS) + seats, too_many)
        offers.next_index[place] = next_layer_start + (row * height + outer) * width + inner_place
        offers.share[place] = weight * exits.closing_factor[reached]
        offers.ticket[place] = batch.ticket[member]
        batch.state[member] = filled << _SEATS | row << _ROW | outer << _OUTER | inner_place
        seatings[member, np.uint64(filled - 1)] = cell
    for place in range(count):
        offers.next_entry[place] = entries[np.uint64(offers.next_index[place])]
    for place in range(count):
        member = np.uint64(offers.member[place])
        next_entry = offers.next_entry[place]
        batch.entry[member] = next_entry
        offers.share[place] = offers.share[place] * next_entry * batch.tickets_per_weight[member]


@inner
def _offer(tickets: FloatArray, shares: FloatArray, count: int, rng: WordArray) -> None:
    """Offer each ticket to its share, which wins with probability share ÷ 2⁵² exactly.

    A share owns ⌊share⌋ tickets, and one more that wins with the fraction left over. The ticket
    falls by all of these, and so is negative if the share won. A void ticket becomes infinite.
    """
    ties = 0
    for place in range(count):
        tickets[place] -= np.floor(shares[place]) + 1.0
        ties += tickets[place] == -1.0
    if ties:
        for place in range(count):
            if tickets[place] == -1.0 and not coin(rng, shares[place] - np.floor(shares[place])):
                tickets[place] = np.inf


@inner
def _list_open(tickets: FloatArray, members: IntArray, count: int) -> int:
    """List the tries of the batch for which the first option did not win, and count them."""
    still_open = 0
    for member in range(count):
        members[np.uint64(still_open)] = member
        still_open += tickets[member] >= 0
    return still_open


@inner
def _keep_open(tickets: FloatArray, offered: FloatArray, members: IntArray, count: int) -> int:
    """Give the tries their tickets back, keep those whose share did not win, and count them."""
    for place in range(count):
        tickets[np.uint64(members[place])] = offered[place]
    still_open = 0
    for place in range(count):
        members[np.uint64(still_open)] = members[place]
        still_open += offered[place] >= 0
    return still_open


class Seating(NamedTuple):
    """Scratch arrays over the places of one try's seating: the cells that have seats."""

    cell: IntArray
    seats: IntArray


def empty_seating(size: int) -> Seating:
    """Room for a place a seat, and for one more, which `share_out` may write and not keep."""
    return Seating(cell=np.empty(size + 1, np.int64), seats=np.empty(size + 1, np.int64))


@inner
def read_seating(row: IndexArray, seating: Seating) -> int:
    """Read a row that names a cell once for each of its seats. Return the number of places."""
    places = 0
    cell = -1
    seats = 0
    for seat in range(len(row) - 1):
        same = row[seat] == cell
        places += 1 - same
        seats = seats * same + 1
        cell = row[seat]
        seating.cell[np.uint64(places - 1)] = cell
        seating.seats[np.uint64(places - 1)] = seats
    return places


@inner
def write_seating(seating: Seating, places: int, row: IndexArray) -> None:
    """The reverse of `read_seating`."""
    seat = 0
    for place in range(places):
        for _ in range(seating.seats[place]):
            row[seat] = seating.cell[place]
            seat += 1


@inner
def share_out(seating: Seating, places: int, place: int, first_part: int, first_seats: int) -> bool:
    """Replace a place's cell by its parts. Return whether that added a place, at the end."""
    second_seats = seating.seats[place] - first_seats
    first_is_empty = first_seats == 0
    seating.cell[places] = first_part + 1
    seating.seats[places] = second_seats
    seating.cell[place] = first_part + first_is_empty
    seating.seats[place] = first_seats + second_seats * first_is_empty
    added: bool = (first_seats > 0) & (second_seats > 0)
    return added
