"""Go down the table: how many seats each cell gets in each try.

A batch of tries moves through the layers in step. Their loads from memory then overlap, and the
loops have no branch that depends on a try, apart from ties that almost never happen.
"""

import numpy as np

from bylot.arrays import FloatArray, IndexArray, IntArray, WordArray
from bylot.exact.layers import Layers
from bylot.exact.table import Entries, Table, onward
from bylot.kernels import inner, kernel
from bylot.randomness import TICKETS, coin, ticket

BATCH = 512

# A try's state is one word of 16-bit fields: inner place, outer place, row, seats filled.
_FIELD = 0xFFFF
_LOST = 0x4000 << 48


def descend(table: Table, size: int, tries: int, state: WordArray) -> tuple[IndexArray, IntArray]:
    """For each try that fills every seat, the cell of each seat; and which tries those are.

    A try gives its cells with probability Π weight × Π g over the table's total.
    """
    picks = np.empty((tries, size + 1), np.int32)
    filled = np.empty(tries, np.int64)
    whole, real = np.empty((3, BATCH), np.int64), np.empty((5, BATCH))
    gates, rows = np.empty(2 * size + 2), np.empty(2 * size + 2, np.int64)
    arrays = (table.entries, table.scales, table.final, picks, filled, whole, real, gates, rows)
    _descend(table.layers, *arrays, state)
    return picks, np.flatnonzero(filled == size)


@inner
def _settle(state: WordArray, drawn: float, share: float) -> float:
    """What is left of a ticket after an option that owns `share` tickets; negative if it won.

    The option owns whole tickets and one more, which wins with the fraction left over.
    """
    whole = np.floor(share)
    if drawn == whole:
        return -1.0 if coin(state, share - whole) else np.inf
    return float(drawn - whole - 1.0)


@kernel
def _descend(
    layers: Layers,
    entries: Entries,
    scales: FloatArray,
    final: FloatArray,
    picks: IndexArray,
    filled: IntArray,
    whole: IntArray,
    real: FloatArray,
    gates: FloatArray,
    rows: IntArray,
    state: WordArray,
) -> None:
    width, height = layers.inner_moves.shape[1], layers.outer_moves.shape[1]
    size = picks.shape[1] - 1
    now, waiting, origin = whole[0], whole[1], whole[2]
    entry, drawn, unit, loaded, gated = real[0], real[1], real[2], real[3], real[4]
    for first in range(0, len(filled), BATCH):
        batch = min(BATCH, len(filled) - first)
        for one in range(batch):
            now[one] = 0
            entry[one] = entries[0]
        for layer in range(len(layers.closes)):
            options = layers.first_option[layer], layers.first_option[layer + 1]
            for row in range(layers.rows[layer] + layers.seats[options[1] - 1]):
                gates[row], rows[row] = onward(layers, layer, row)
            start = layers.offset[layer + 1]

            # Most tries seat nobody here and keep their place.
            for one in range(batch):
                at = now[one]
                row = np.uint64(at >> 32 & _FIELD)
                line = rows[row] * height + (at >> 16 & _FIELD)
                loaded[one] = entries[np.uint64(start + line * width + (at & _FIELD))]
            weight = layers.weight[options[0]] * scales[layer]
            kept = ~(_FIELD << 32) if layers.closes[layer] >= 0 else -1
            left = 0
            for one in range(batch):
                at, slot = now[one], np.uint64(left)
                tickets = TICKETS / entry[one]
                share = weight * gates[np.uint64(at >> 32 & _FIELD)] * loaded[one] * tickets
                rest = _settle(state, ticket(state), share)
                entry[one], now[one] = loaded[one], at & kept
                waiting[slot], origin[slot], drawn[slot], unit[slot] = one, at, rest, tickets
                left += rest >= 0

            # Each later option is written as if taken; the next one overwrites it if it was not.
            for option in range(options[0] + 1, options[1]):
                if left == 0:
                    break
                seats, cell = layers.seats[option], layers.cell[option]
                inner_moves = layers.inner_moves[layers.inner_map[option]]
                outer_moves = layers.outer_moves[layers.outer_map[option]]
                weight = layers.weight[option] * scales[layer]
                for place in range(left):
                    at, index = origin[place], np.uint64(waiting[place])
                    column = inner_moves[np.uint64(at & _FIELD)]
                    outer = outer_moves[np.uint64(at >> 16 & _FIELD)]
                    row = np.uint64((at >> 32 & _FIELD) + seats)
                    seated = min((at >> 48) + seats, size + 1)
                    line = rows[row] * height + outer
                    loaded[place] = entries[np.uint64(start + line * width + column)]
                    gated[place] = gates[row]
                    now[index] = seated << 48 | rows[row] << 32 | outer << 16 | column
                    picks[np.uint64(first) + index, np.uint64(seated - 1)] = cell
                before, left = left, 0
                for place in range(before):
                    slot = np.uint64(left)
                    share = weight * gated[place] * loaded[place] * unit[place]
                    rest = _settle(state, drawn[place], share)
                    entry[np.uint64(waiting[place])] = loaded[place]
                    waiting[slot], origin[slot] = waiting[place], origin[place]
                    drawn[slot], unit[slot] = rest, unit[place]
                    left += rest >= 0

            # The gap between an entry and its successors rejects the try.
            for place in range(left):
                now[waiting[place]], entry[waiting[place]] = _LOST, np.inf
        for one in range(batch):
            at = now[one]
            filled[first + one] = at >> 48
            # This undoes the rounding of the last layer, which has no successors to do it.
            worth = final[(at >> 16 & _FIELD) * width + (at & _FIELD)]
            if at >> 48 == size and not coin(state, worth / entry[one]):
                filled[first + one] = -1
