"""A branch's weight for each cell and number of seats. Specification: "Weights".

Notes
-----
One person has the weights 1 and w. A cell whose parts have W₁ and W₂ has

    W[y] = f[y] × Σ W₁[a] × W₂[y − a] ÷ S,

where S makes the cell's weights sum to 1. The factor f[y] is the product of

- g(y), if the cell is all the people with one value of the first feature;
- exp(−λ × v[y]), if the branch's own stage divides the cell;
- exp(s × d[y]), if a stage with a curve divides it.

v is the same in every branch. d is this branch's shortfall: how much of v its own law cannot be
proved to have.
"""

import math
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IndexArray
from bylot.core.kernels import inner, kernel
from bylot.procedure.tree.cells import NO_VALUE, Cells, cell_law
from bylot.procedure.tree.curves import VARIANCE_UNITS, Curves
from bylot.procedure.tree.exponential import exp
from bylot.procedure.tree.variances import Moduli, Variances, proved_variance

_CELLS_AT_ONCE = 2048
"""Speed only. It keeps one call of the kernel short."""


class Tree(NamedTuple):
    """What all the branches share."""

    cells: Cells
    curves: Curves
    moduli: Moduli
    variances: Variances


class Discount(NamedTuple):
    """The factor exp(−λ × v) of a branch, for the cells that one stage divides."""

    position: int
    rate: float


NO_DISCOUNT = Discount(-1, 0.0)
"""That of the main branch."""


class Scaled(NamedTuple):
    """mantissa × 2^exponent, which neither overflows nor underflows."""

    mantissa: float
    exponent: int


class Weights(NamedTuple):
    """One branch's arrays, with the entries that `Cells.offset` gives, and their total."""

    weight: FloatArray
    """W."""
    shortfall: IndexArray
    """d, in `VARIANCE_UNITS`."""
    total: Scaled
    """Π S × the root's W[k]: the sum of Π w × Π f over all the sets of k people."""
    amplification: float
    """The most that all underflows together move the total, as a share of it, for each 2⁻¹⁰⁷⁴."""


class _Filling(NamedTuple):
    people: FloatArray
    factor: FloatArray
    discount: Discount
    weight: FloatArray
    shortfall: IndexArray
    sums: FloatArray
    """S of each cell."""
    errors: FloatArray
    """Of each cell: the most that the errors in its weights sum to, if no step errs by over 1."""
    law: FloatArray


def fill_weights(tree: Tree, people: FloatArray, factor: FloatArray, discount: Discount) -> Weights:
    """Work out the weights, from single people up to the root.

    Parameters
    ----------
    people : FloatArray
        w of each person.
    factor : FloatArray
        g, by position and count.
    """
    cells = tree.cells
    count = len(cells.level)
    size = factor.shape[1] - 1
    filling = _Filling(
        people=people,
        factor=factor,
        discount=discount,
        weight=np.empty(cells.offset[-1]),
        shortfall=np.zeros(cells.offset[-1], np.int32),
        sums=np.empty(count),
        errors=np.empty(count),
        law=np.empty(size + 1),
    )
    for end in range(count, 0, -_CELLS_AT_ONCE):
        _fill(tree, filling, max(end - _CELLS_AT_ONCE, 0), end)
    root = float(filling.weight[size]) if cells.most[0] == size else 0.0
    if not root > 0:
        return Weights(filling.weight, filling.shortfall, Scaled(0.0, 0), math.inf)
    total = Scaled(*scaled_product(np.append(filling.sums, root)))
    return Weights(filling.weight, filling.shortfall, total, float(filling.errors[0]) / root)


@kernel
def scaled_product(numbers: FloatArray) -> tuple[float, int]:
    """The product of positive numbers, taken in order, as a mantissa and an exponent of 2."""
    mantissa = 1.0
    exponent = 0
    for number in numbers:
        mantissa, twos = math.frexp(mantissa * number)
        exponent += twos
    return mantissa, exponent


@kernel
def _fill(tree: Tree, filling: _Filling, start: int, end: int) -> None:
    cells = tree.cells
    weight = filling.weight
    for cell in range(end - 1, start - 1, -1):
        here = cells.offset[cell]
        part = cells.first_part[cell]
        entries = cells.most[cell] + 1
        errors = float(entries * entries)
        if part == 0:
            weight[here] = 1.0
            if entries > 1:
                weight[here + 1] = filling.people[cells.person[cell]]
        else:
            _convolve(cells, weight, cell)
            errors += filling.errors[part] + filling.errors[part + 1]

        largest_factor = 1.0
        total = 0.0
        for seats in range(entries):
            entry = here + seats
            if tree.curves.lines[cells.level[cell]] and tree.variances.variance[entry]:
                stage_factor = _stage_factor(tree, filling, cell, seats)
                largest_factor = max(largest_factor, stage_factor)
                weight[entry] *= stage_factor
            if cells.top_value[cell] != NO_VALUE:
                weight[entry] *= filling.factor[cells.top_value[cell], seats]
            total += weight[entry]
        for seats in range(entries):
            weight[here + seats] /= total
        filling.sums[cell] = total
        filling.errors[cell] = (errors * largest_factor + 3 * entries) / total + entries


@inner
def _convolve(cells: Cells, weight: FloatArray, cell: int) -> None:
    """Each entry is Σ W₁[a] × W₂[y − a], summed in the order of a."""
    part = cells.first_part[cell]
    here = np.uint64(cells.offset[cell])
    first = np.uint64(cells.offset[part])
    second = np.uint64(cells.offset[part + 1])
    most = cells.most[cell]
    for seats in range(most + 1):
        weight[here + np.uint64(seats)] = 0.0
    for given in range(min(most, cells.most[part]) + 1):
        first_weight = weight[first + np.uint64(given)]
        if first_weight == 0:
            continue
        target = here + np.uint64(given)
        for rest in range(min(most - given, cells.most[part + 1]) + 1):
            weight[target + np.uint64(rest)] += first_weight * weight[second + np.uint64(rest)]


@inner
def _stage_factor(tree: Tree, filling: _Filling, cell: int, seats: int) -> float:
    """Set d and return exp(s × d − λ × v), while the cell's entry is still Σ W₁ × W₂."""
    level = tree.cells.level[cell]
    entry = tree.cells.offset[cell] + seats
    variance = tree.variances.variance[entry]
    proved = 0
    if tree.variances.is_likely[entry] and filling.weight[entry] > 0:
        _, ways = cell_law(tree.cells, filling.weight, cell, seats, filling.law, 0)
        proved = proved_variance(tree.curves, tree.moduli, level, filling.law, ways, variance)
    filling.shortfall[entry] = variance - proved
    log_factor = tree.curves.steepest[level] * ((variance - proved) / VARIANCE_UNITS)
    if level == filling.discount.position:
        log_factor -= filling.discount.rate * (variance / VARIANCE_UNITS)
    return exp(log_factor)
