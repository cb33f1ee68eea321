"""Go down the table: how many seats each cell gets in each try.

A batch of tries moves through the layers in step. Their loads from memory then overlap, and the
loops have no branch that depends on a try, apart from ties that almost never happen.
"""

import numpy as np

from bylot.core.arrays import FloatArray, IndexArray, IntArray, WordArray
from bylot.core.canonical.randomness import TICKETS, coin, fill_tickets
from bylot.core.kernels import inner, kernel
from bylot.procedure.tries.layers import Layers
from bylot.procedure.tries.table import Entries, Table, onward

BATCH = 520  # Not a power of two, so that the scratch rows fall in different cache sets.

# A try's state is one word of 16-bit fields: inner place, outer place, row, seats filled.
_FIELD = 0xFFFF
_LOST = 0x4000 << 48


def descend(table: Table, size: int, tries: int, state: WordArray) -> tuple[IndexArray, IntArray]:
    """For each try that fills every seat, the cell of each seat; and which tries those are.

    A try gives its cells with probability Π weight × Π g over the table's total.
    """
    picks = np.empty((tries, size + 1), np.int32)
    filled = np.empty(tries, np.int64)
    whole = np.empty((4, BATCH), np.int64)
    real = np.empty((6, BATCH))
    acceptance_factors = np.empty(2 * size + 2)
    rows = np.empty(2 * size + 2, np.int64)
    arrays = (
        table.entries,
        table.scales,
        table.final,
        picks,
        filled,
        whole,
        real,
        acceptance_factors,
        rows,
    )
    _descend(table.layers, *arrays, state)
    return picks, np.flatnonzero(filled == size)


@inner
def _spend(drawn: FloatArray, shares: FloatArray, count: int, state: WordArray) -> None:
    """Take each option's tickets off the ticket drawn, which becomes negative if the option won.

    An option owns its share in whole tickets and one more, which wins with the fraction left over.
    """
    ties = 0
    for place in range(count):
        drawn[place] -= np.floor(shares[place]) + 1.0
        ties += drawn[place] == -1.0
    for place in range(count if ties else 0):
        if drawn[place] == -1.0 and not coin(state, shares[place] - np.floor(shares[place])):
            drawn[place] = np.inf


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
    acceptance_factors: FloatArray,
    rows: IntArray,
    state: WordArray,
) -> None:
    width = layers.inner_moves.shape[1]
    height = layers.outer_moves.shape[1]
    size = picks.shape[1] - 1
    now = whole[0]
    waiting = whole[1]
    origin = whole[2]
    found = whole[3]
    entry = real[0]
    unit = real[1]
    drawn = real[2]
    spare = real[3]
    shares = real[4]
    loaded = real[5]
    for first in range(0, len(filled), BATCH):
        batch = min(BATCH, len(filled) - first)
        for one in range(batch):
            now[one] = 0
            entry[one] = entries[0]
        for layer in range(len(layers.closes)):
            options = layers.first_option[layer], layers.first_option[layer + 1]
            for row in range(layers.rows[layer] + layers.seats[options[1] - 1]):
                acceptance_factors[row], rows[row] = onward(layers, layer, row)
            start = layers.offset[layer + 1]
            closes = layers.closes[layer] >= 0

            # Most tries seat nobody here and keep their place.
            weight = layers.weight[options[0]] * scales[layer]
            kept = ~(_FIELD << 32) if closes else -1
            for one in range(batch):
                unit[one] = TICKETS / entry[one]
                origin[one] = now[one]
                now[one] &= kept
            clearing = layers.outer_map[options[0]]  # Only a household's last layer has such a map.
            for one in range(batch if clearing else 0):
                outer = layers.outer_moves[clearing, np.uint64(now[one] >> 16 & _FIELD)]
                now[one] = now[one] & ~(_FIELD << 16) | outer << 16
            for one in range(batch):
                at = now[one]
                line = (at >> 32 & _FIELD) * height + (at >> 16 & _FIELD)
                found[one] = start + line * width + (at & _FIELD)
            for one in range(batch):
                entry[one] = entries[np.uint64(found[one])]
            for one in range(batch):
                shares[one] = weight * entry[one] * unit[one]
            for one in range(batch if closes else 0):
                shares[one] *= acceptance_factors[np.uint64(origin[one] >> 32 & _FIELD)]
            fill_tickets(state, drawn, batch)
            _spend(drawn, shares, batch, state)
            left = 0
            for one in range(batch):
                waiting[np.uint64(left)] = one
                left += drawn[one] >= 0

            # Each later option is written as if taken; the next one overwrites it if it was not.
            for option in range(options[0] + 1, options[1]):
                if left == 0:
                    break
                seats = layers.seats[option]
                cell = layers.cell[option]
                inner_moves = layers.inner_moves[layers.inner_map[option]]
                outer_moves = layers.outer_moves[layers.outer_map[option]]
                weight = layers.weight[option] * scales[layer]
                for place in range(left):
                    index = np.uint64(waiting[place])
                    at = origin[index]
                    column = inner_moves[np.uint64(at & _FIELD)]
                    outer = outer_moves[np.uint64(at >> 16 & _FIELD)]
                    reached = np.uint64((at >> 32 & _FIELD) + seats)
                    seated = min((at >> 48) + seats, size + 1)
                    found[place] = start + (rows[reached] * height + outer) * width + column
                    shares[place] = weight * acceptance_factors[reached]
                    spare[place] = drawn[index]
                    now[index] = seated << 48 | rows[reached] << 32 | outer << 16 | column
                    picks[np.uint64(first) + index, np.uint64(seated - 1)] = cell
                for place in range(left):
                    loaded[place] = entries[np.uint64(found[place])]
                for place in range(left):
                    index = np.uint64(waiting[place])
                    entry[index] = loaded[place]
                    shares[place] = shares[place] * loaded[place] * unit[index]
                _spend(spare, shares, left, state)
                for place in range(left):
                    drawn[np.uint64(waiting[place])] = spare[place]
                before = left
                left = 0
                for place in range(before):
                    waiting[np.uint64(left)] = waiting[place]
                    left += spare[place] >= 0

            # The gap between an entry and its successors rejects the try.
            for place in range(left):
                now[waiting[place]] = _LOST
                entry[waiting[place]] = np.inf
        for one in range(batch):
            at = now[one]
            filled[first + one] = at >> 48
            # This undoes the rounding of the last layer, which has no successors to do it.
            worth = final[(at >> 16 & _FIELD) * width + (at & _FIELD)]
            if at >> 48 == size and not coin(state, worth / entry[one]):
                filled[first + one] = -1
