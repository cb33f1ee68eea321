"""The candidates as a binary tree, down which a try hands the places (section "Cells")."""

from collections import deque
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.kernels import inner, kernel


class Cells(NamedTuple):
    """The first cells are the groups. Each later one joins two earlier ones, up to the root."""

    people: IntArray
    """The candidates, sorted by stratum and then by household."""
    group_starts: IntArray
    """Group g is `people[group_starts[g] : group_starts[g + 1]]`."""
    parts: IntArray
    """Each cell's two parts, or -1 for a group."""
    starts: IntArray
    """A cell's weight for y places is at `starts[cell] + y`, which is under `starts[cell + 1]`."""
    stratum: IntArray
    """The value whose stratum a cell is, or -1."""


def cells_of(strata: IntArray, households: IntArray, count: int) -> Cells:
    """Build the tree for `count` places. Without strata, every candidate's stratum is -1."""
    people = np.lexsort((households, strata))
    keys = np.column_stack([strata, households])[people]
    firsts = np.flatnonzero(np.diff(keys, axis=0, prepend=-2).any(axis=1))
    parts = [(-1, -1)] * len(firsts)
    mosts = [1] * len(firsts)

    def join(cells: list[int]) -> int:
        queue = deque(cells)
        while len(queue) > 1:
            first = queue.popleft()
            second = queue.popleft()
            queue.append(len(parts))
            parts.append((first, second))
            mosts.append(min(mosts[first] + mosts[second], count))
        return queue[0]

    of_group = keys[firsts, 0]
    values = sorted(set(of_group.tolist()))
    tops = [join(np.flatnonzero(of_group == value).tolist()) for value in values]
    join(tops)
    stratum = np.full(len(parts), -1, np.int64)
    stratum[tops] = values
    return Cells(
        people=people,
        group_starts=np.append(firsts, len(people)),
        parts=np.array(parts, np.int64),
        starts=np.append(0, np.cumsum(np.array(mosts, np.int64) + 1)),
        stratum=stratum,
    )


@inner
def ways(cells: Cells, cell: int, places: int) -> tuple[int, int]:
    """The fewest and the most of a cell's places that its first part can take."""
    first = cells.parts[cell, 0]
    second = cells.parts[cell, 1]
    first_most = cells.starts[first + 1] - cells.starts[first] - 1
    second_most = cells.starts[second + 1] - cells.starts[second] - 1
    return max(0, places - second_most), min(places, first_most)


@kernel
def fill(
    cells: Cells, weights: FloatArray, low: IntArray, high: IntArray, table: FloatArray
) -> None:
    """Work out every cell's weights, from those of `cells.people` and the strata's bounds.

    The weight for y is the probability that the cell gets y places with each of its strata
    within bounds, if each group takes a place by itself at odds that are its summed weight.
    """
    for cell in range(len(cells.parts)):
        start = cells.starts[cell]
        length = cells.starts[cell + 1] - start
        if cells.parts[cell, 0] < 0:
            odds = 0.0
            for person in range(cells.group_starts[cell], cells.group_starts[cell + 1]):
                odds += weights[person]
            table[start] = 1.0 / (1.0 + odds)
            table[start + 1] = odds / (1.0 + odds)
        else:
            first = cells.starts[cells.parts[cell, 0]]
            second = cells.starts[cells.parts[cell, 1]]
            for places in range(length):
                fewest, most = ways(cells, cell, places)
                total = 0.0
                for taken in range(fewest, most + 1):
                    total += table[first + taken] * table[second + places - taken]
                table[start + places] = total
        value = cells.stratum[cell]
        if value >= 0:
            for places in range(length):
                if not low[value] <= places <= high[value]:
                    table[start + places] = 0.0
