"""People as a forest of ever smaller cells.

The roots are the table's cells. A cell divides by each stage's value in turn, and after the last
stage into halves, down to single people. Splitting and the picking of people both go down it.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IndexArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.kernels import kernel
from bylot.procedure.tries.factors import Factors

VARIANCE_UNITS = 256


class Cells(NamedTuple):
    """Arrays over cells. The first cells are the roots, in the table's order."""

    person: IndexArray
    """The cell's first person, who shares every settled value with the rest."""
    size: IndexArray
    child: IndexArray
    """The part that has the dividing value; the next cell is the other part. 0 for one person."""
    born: IndexArray
    """The first stage before which the cell exists."""
    divides: IndexArray
    """The stage that divides the cell, or the number of stages if none does."""
    root: IndexArray
    offset: IntArray
    """Where the cell's entries start in `law` and `variance`, one for each number of seats."""
    law: FloatArray
    """The elementary symmetric polynomials of w, over Π (1 + w) so that they never overflow."""
    variance: IndexArray
    """Of the seats of the first part, given the cell's, in `VARIANCE_UNITS` and rounded down."""
    lighter: IndexArray
    """The part that is less likely to get a lone seat."""
    lighter_chance: FloatArray


def root_labels(coded: Coded, factors: Factors, values: list[int]) -> IntArray:
    """Number the table's cells in its order.

    Each member of a shared unit or a followed household is a cell alone. Layers that open a lane
    come last in their sorting value, when the others have freed theirs.
    """
    units = factors.units
    lanes = factors.lanes
    shared = (np.bincount(units)[units] > 1) | (lanes.bit > 0)
    keys = [np.where(shared, np.arange(coded.people), -1)]
    keys += [coded.has(value).astype(np.int64) * ~shared for value in reversed(values)]
    keys.append(np.where(shared, units, coded.people))
    keys.append(2 * lanes.turn + lanes.opens)
    order = np.lexsort(keys)
    changes = np.diff(np.array(keys)[:, order], axis=1).any(axis=0)
    labels = np.zeros(coded.people, np.int64)
    labels[order[1:]] = np.cumsum(changes)
    return labels


def grow_cells(coded: Coded, factors: Factors, labels: IntArray, stages: list[int]) -> Cells:
    """Build the forest whose roots are `labels` and whose stages settle these values."""
    keys = np.array([labels, *(~coded.has(value) for value in stages)])
    order = np.lexsort(keys[::-1])
    changes = np.diff(keys[:, order], axis=1) != 0
    # cuts[i] is the stage that parts the i-th person from the one before: −1 between roots.
    cuts = np.append(-1, np.where(changes.any(axis=0), changes.argmax(axis=0) - 1, len(stages)))
    starts = np.flatnonzero(cuts < 0)
    total = 2 * coded.people - len(starts)
    start, size, child, born, divides, root, lighter = np.zeros((7, total), np.int32)
    start[: len(starts)] = starts
    size[: len(starts)] = np.diff(starts, append=coded.people)
    root[: len(starts)] = np.arange(len(starts))
    _divide(cuts, len(starts), len(stages), start, size, child, born, divides, root)

    offset = np.append(0, np.cumsum(np.minimum(size, coded.size) + 1, dtype=np.int64))
    law = np.zeros(offset[-1])
    variance = np.zeros(offset[-1], np.int32)
    person = order[start].astype(np.int32)
    cells = Cells(
        person, size, child, born, divides, root, offset, law, variance, lighter, np.zeros(total)
    )
    _convolve(cells, factors.weights, len(stages))
    return cells


def cells_before(cells: Cells, stage: int) -> IntArray:
    """The cells that exist as this stage begins, in the order of their roots."""
    found = np.flatnonzero((cells.born <= stage) & (cells.divides >= stage))
    return found[np.argsort(cells.root[found], kind="stable")]


@kernel
def _divide(
    cuts: IntArray,
    roots: int,
    stages: int,
    start: IndexArray,
    size: IndexArray,
    child: IndexArray,
    born: IndexArray,
    divides: IndexArray,
    root: IndexArray,
) -> None:
    made = roots
    for cell in range(len(start)):
        divides[cell] = stages
        if size[cell] == 1:
            continue
        middle = start[cell] + size[cell] // 2
        for place in range(start[cell] + 1, start[cell] + size[cell]):
            if cuts[place] < divides[cell]:
                divides[cell] = cuts[place]
                middle = place
        child[cell] = made
        start[made] = start[cell]
        size[made] = middle - start[cell]
        start[made + 1] = middle
        size[made + 1] = size[cell] - size[made]
        born[made] = born[made + 1] = divides[cell] + 1
        root[made] = root[made + 1] = root[cell]
        made += 2


@kernel
def _convolve(cells: Cells, weights: FloatArray, stages: int) -> None:
    law = cells.law
    offset = cells.offset
    for cell in range(len(cells.child) - 1, -1, -1):
        here = offset[cell]
        part = cells.child[cell]
        if part == 0:
            weight = weights[cells.person[cell]]
            law[here] = 1 / (1 + weight)
            law[here + 1] = weight / (1 + weight)
            continue
        first = offset[part]
        second = offset[part + 1]
        end = offset[part + 2]
        for seats in range(offset[cell + 1] - here):
            least = max(0, seats - (end - second - 1))
            most = min(seats, second - first - 1)
            total = mean = spread = 0.0
            for given in range(least, most + 1):
                term = law[first + given] * law[second + seats - given]
                total += term
                mean += term * given
            law[here + seats] = total
            # Near underflow the variance cannot be trusted, and 0 is always a lower bound.
            if cells.divides[cell] < stages and total > 1e-280:
                mean /= total
                for given in range(least, most + 1):
                    term = law[first + given] * law[second + seats - given]
                    spread += term * (given - mean) * (given - mean)
                cells.variance[here + seats] = int(spread / total * (1 - 1e-9) * VARIANCE_UNITS)
        to_first = law[first + 1] * law[second]
        to_second = law[first] * law[second + 1]
        cells.lighter[cell] = part + (to_second < to_first)
        if law[here + 1] > 0:
            cells.lighter_chance[cell] = min(to_first, to_second) / law[here + 1]
