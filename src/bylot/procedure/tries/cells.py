"""People as a forest of ever smaller cells. Specification: "Cells".

The roots are the main table's cells. A cell divides by each stage's value in turn, and after the
last stage into halves, down to single people. Splitting and picking both go down this forest.

Notes
-----
A cell's weight for y seats is

    E[y] = (Σ Π w over its subsets of y people) ÷ Π (1 + w) over its people.

The divisor makes E a probability, which cannot overflow. With E₁ and E₂ those of its two parts,
E[y] = Σ E₁[a] × E₂[y − a].
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IndexArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.kernels import inner, kernel
from bylot.procedure.tries.factors import Factors

VARIANCE_UNITS = 256
"""Frozen ("Cells"). A variance is a whole number of these parts of 1, so that its sum over cells is
the same in any order, and every branch agrees on where a panel belongs. A power of two scales
without error, and with this one, rounding down costs little."""

_VARIANCE_MARGIN = 1 - 1e-9
"""Frozen ("Cells"). The bound H needs V to be at most the true variance. This lowers it by more
than rounding can have raised it."""

_LEAST_TRUSTED = 1e-280
"""Frozen ("Cells"). Above this E[y], terms that underflow, near 10⁻³⁰⁸, are too small to disturb
the variance. Otherwise V is 0, which is always a lower bound."""

_NEW_ROOT = -1
"""In place of the stage that separates two people, when they are in different roots."""


class Cells(NamedTuple):
    """Arrays over cells. The roots come first, in the table's order, and parts after their cell."""

    person: IndexArray
    """The cell's first person, who shares with the rest every value that has divided the cell."""
    size: IndexArray
    first_part: IndexArray
    """The part that has the dividing value; the next cell is the second part. 0 for one person."""
    first_stage: IndexArray
    """The first stage at whose beginning the cell exists."""
    divided_by: IndexArray
    """The stage that divides the cell, or the number of stages if none does."""
    root: IndexArray
    offset: IntArray
    """Where the cell's numbers start in `weight` and `variance`, one for each y."""
    weight: FloatArray
    """E[y]."""
    variance: IndexArray
    """V[y]: the variance of the first part's seats, in `VARIANCE_UNITS` and rounded down."""
    lighter_part: IndexArray
    """The part that is less likely to get a lone seat. The coin is tossed for this one, so that the
    other's probability, 1 less a number up to ½, also has a small relative error."""
    lighter_probability: FloatArray


class _Forest(NamedTuple):
    """The shape of the forest, as in `Cells`, with each cell a run of the sorted people."""

    start: IndexArray
    size: IndexArray
    first_part: IndexArray
    first_stage: IndexArray
    divided_by: IndexArray
    root: IndexArray


def root_labels(coded: Coded, factors: Factors, values: list[int]) -> IntArray:
    """Each person's root, numbered in the order of a table with axes for these values.

    The first layers of followed households come last in their turn, when others have freed bits.
    """
    units = factors.units
    bits = factors.household_bits
    apart = (np.bincount(units)[units] > 1) | (bits.bit > 0)
    keys = np.array(
        [
            bits.turn,
            bits.is_first,
            np.where(apart, units, coded.people),
            *(coded.has(value) & ~apart for value in values),
            np.where(apart, np.arange(coded.people), -1),
        ]
    )
    order = np.lexsort(keys[::-1])
    changes = np.diff(keys[:, order], axis=1).any(axis=0)
    labels = np.zeros(coded.people, np.int64)
    labels[order[1:]] = np.cumsum(changes)
    return labels


def grow_cells(coded: Coded, factors: Factors, labels: IntArray, values: list[int]) -> Cells:
    """Build the forest whose roots are `labels` and whose stages settle these values."""
    order, separated_by = _sort_people(coded, labels, values)
    forest = _grow_forest(separated_by, len(values))
    offset = np.append(0, np.cumsum(np.minimum(forest.size, coded.size) + 1, dtype=np.int64))
    cells = Cells(
        person=order[forest.start].astype(np.int32),
        size=forest.size,
        first_part=forest.first_part,
        first_stage=forest.first_stage,
        divided_by=forest.divided_by,
        root=forest.root,
        offset=offset,
        weight=np.zeros(offset[-1]),
        variance=np.zeros(offset[-1], np.int32),
        lighter_part=np.zeros(len(forest.size), np.int32),
        lighter_probability=np.zeros(len(forest.size)),
    )
    _fill_cells(cells, factors.weights, len(values))
    return cells


def _sort_people(coded: Coded, labels: IntArray, values: list[int]) -> tuple[IntArray, IntArray]:
    """An order in which every cell is a run, and the stage that parts each person from the last."""
    keys = np.array([labels, *(~coded.has(value) for value in values)])
    order = np.lexsort(keys[::-1])
    differs = np.diff(keys[:, order], axis=1) != 0
    stage_of_key = np.array([_NEW_ROOT, *range(len(values))])
    stages = np.where(differs.any(axis=0), stage_of_key[differs.argmax(axis=0)], len(values))
    return order, np.append(_NEW_ROOT, stages)


def _grow_forest(separated_by: IntArray, stages: int) -> _Forest:
    people = len(separated_by)
    starts = np.flatnonzero(separated_by == _NEW_ROOT)
    roots = len(starts)
    count = 2 * people - roots  # A binary tree with m leaves has 2m − 1 cells.
    forest = _Forest(
        start=np.zeros(count, np.int32),
        size=np.zeros(count, np.int32),
        first_part=np.zeros(count, np.int32),
        first_stage=np.zeros(count, np.int32),
        divided_by=np.full(count, stages, np.int32),
        root=np.zeros(count, np.int32),
    )
    forest.start[:roots] = starts
    forest.size[:roots] = np.diff(starts, append=people)
    forest.root[:roots] = np.arange(roots)
    _divide_cells(forest, separated_by, roots)
    return forest


@kernel
def _divide_cells(forest: _Forest, separated_by: IntArray, roots: int) -> None:
    """Divide each cell where the earliest stage separates its people, or else in the middle."""
    part = roots
    for cell in range(len(forest.start)):
        start = forest.start[cell]
        size = forest.size[cell]
        if size == 1:
            continue
        cut = start + size // 2
        for place in range(start + 1, start + size):
            if separated_by[place] < forest.divided_by[cell]:
                forest.divided_by[cell] = separated_by[place]
                cut = place
        forest.first_part[cell] = part
        forest.start[part] = start
        forest.size[part] = cut - start
        forest.start[part + 1] = cut
        forest.size[part + 1] = start + size - cut
        for either in range(part, part + 2):
            forest.first_stage[either] = forest.divided_by[cell] + 1
            forest.root[either] = forest.root[cell]
        part += 2


@kernel
def _fill_cells(cells: Cells, weights: FloatArray, stages: int) -> None:
    """Work out E, V and the lighter part of each cell, from single people up to the roots."""
    weight = cells.weight
    offset = cells.offset
    for cell in range(len(cells.size) - 1, -1, -1):
        here = offset[cell]
        part = cells.first_part[cell]
        if part == 0:
            own = weights[cells.person[cell]]
            weight[here] = 1 / (1 + own)
            weight[here + 1] = own / (1 + own)
            continue
        first = offset[part]
        second = offset[part + 1]
        for seats in range(offset[cell + 1] - here):
            least = max(0, seats - cells.size[part + 1])
            most = min(seats, cells.size[part])
            total = 0.0
            moment = 0.0
            for way in range(least, most + 1):
                term = weight[first + way] * weight[second + seats - way]
                total += term
                moment += term * way
            weight[here + seats] = total
            if cells.divided_by[cell] < stages and total > _LEAST_TRUSTED:
                mean = moment / total
                squares = 0.0
                for way in range(least, most + 1):
                    term = weight[first + way] * weight[second + seats - way]
                    squares += term * (way - mean) * (way - mean)
                variance = squares / total * _VARIANCE_MARGIN
                cells.variance[here + seats] = int(variance * VARIANCE_UNITS)
        to_first = weight[first + 1] * weight[second]
        to_second = weight[first] * weight[second + 1]
        cells.lighter_part[cell] = part + (to_second < to_first)
        if weight[here + 1] > 0:
            cells.lighter_probability[cell] = min(to_first, to_second) / weight[here + 1]


@inner
def cell_law(cells: Cells, cell: int, seats: int, law: FloatArray) -> tuple[int, int]:
    """Write the law of the seats a that a cell's first part gets: E₁[a] × E₂[y − a] ÷ E[y].

    Returns
    -------
    least : int
        The lowest way a, whose probability is `law[0]`.
    ways : int
        How many ways there are.
    """
    part = np.uint64(cells.first_part[np.uint64(cell)])
    first = cells.offset[part]
    second = cells.offset[part + np.uint64(1)]
    least = max(0, seats - cells.size[part + np.uint64(1)])
    ways = min(seats, cells.size[part]) - least + 1
    total = cells.weight[np.uint64(cells.offset[np.uint64(cell)] + seats)]
    for way in range(ways):
        first_weight = cells.weight[np.uint64(first + least + way)]
        law[way] = first_weight * cells.weight[np.uint64(second + seats - least - way)] / total
    return least, ways


def cells_before(cells: Cells, stage: int) -> IntArray:
    """The cells that exist as this stage begins, in the order of their roots."""
    found = np.flatnonzero((cells.first_stage <= stage) & (cells.divided_by >= stage))
    return found[np.argsort(cells.root[found], kind="stable")]
