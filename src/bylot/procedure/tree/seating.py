"""Which cells have seats, and how seats go down the tree freely. Specification: "Seatings"."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.randomness import choose
from bylot.core.kernels import inner
from bylot.procedure.tree.cells import Cells, cell_law


class Seating(NamedTuple):
    """A list of *places*: a cell each, with its seats, of which it has at least one."""

    cell: IntArray
    seats: IntArray


def empty_seating(size: int) -> Seating:
    """Room for a place for each seat, and one more that `share_out` may write to."""
    return Seating(np.empty(size + 1, np.int64), np.empty(size + 1, np.int64))


@inner
def share_out(cells: Cells, seating: Seating, places: int, place: int, given: int) -> int:
    """Give the first part of a place's cell these seats, and return the new number of places.

    The first part that has seats takes the place. If both have, the second gets a new last place.
    """
    at = np.uint64(place)
    part = cells.first_part[np.uint64(seating.cell[at])]
    rest = seating.seats[at] - given
    none = int(given == 0)
    seating.cell[at] = part + none
    seating.seats[at] = given + rest * none
    seating.cell[np.uint64(places)] = part + 1
    seating.seats[np.uint64(places)] = rest
    return places + int(rest > 0) * (1 - none)


@inner
def descend(
    cells: Cells,
    weight: FloatArray,
    seating: Seating,
    places: int,
    level: int,
    law: FloatArray,
    rng: WordArray,
) -> int:
    """Divide the places' cells by their own laws, until none that has parts is under this level."""
    place = 0
    while place < places:
        cell = seating.cell[place]
        if cells.level[cell] >= level or cells.first_part[cell] == 0:
            place += 1
            continue
        least, ways = cell_law(cells, weight, cell, seating.seats[place], law, 0)
        places = share_out(cells, seating, places, place, least + choose(rng, law, ways, 1.0))
    return places
