"""The dual simplex method for one node of the tree, with a bound that needs no accurate basis.

Each row has a variable that is minus its sum, so the equations are matrix × variables = 0. The
gains only ever change by a combination of these equations, which changes no solution's worth. So
the most that the gains can make within the variables' ranges is always a true bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.kernels import inner

Places = NDArray[np.uint32]

_PIVOT = 1e-7  # The least entry to divide by.
_OUTSIDE = 1e-7  # A smaller step out of a range is rounding.
_PIVOTS_A_ROW = 40


class Matrix(NamedTuple):
    """The rows in which each variable has a 1."""

    starts: Places
    rows: Places


class Nodes(NamedTuple):
    """A stack of linear programs. The first index of each array is the node."""

    inverse: FloatArray
    """Of the basis, by row of the matrix and then place in the basis."""
    basis: IntArray
    gain: FloatArray
    low: FloatArray
    high: FloatArray
    value: FloatArray


class Scratch(NamedTuple):
    """Five arrays with an entry for each row, then five with one for each variable."""

    right: FloatArray
    basics: FloatArray
    norms: FloatArray
    blend: FloatArray
    column: FloatArray
    factors: FloatArray
    ratios: FloatArray
    live: Places
    rivals: Places
    basic: Places


@inner
def tighten(matrix: Matrix, nodes: Nodes, node: int, scratch: Scratch, cutoff: float) -> float:
    """Pivot until the node is solved or its bound is `cutoff` or less, and return the bound.

    A solved node's ranges are narrowed to what can beat `cutoff`. NaN means that it stalled.
    """
    gain = nodes.gain[node]
    low = nodes.low[node]
    high = nodes.high[node]
    value = nodes.value[node]
    inverse = nodes.inverse[node]
    basis = nodes.basis[node]
    factors = scratch.factors
    live = scratch.live[: _gather(matrix, nodes, node, scratch)]
    for _ in range(_PIVOTS_A_ROW * len(basis)):
        bound = 0.0
        for variable in live:
            bound += max(gain[variable] * low[variable], gain[variable] * high[variable])
        if bound <= cutoff:
            return bound
        place = _worst_place(nodes, node, scratch)
        if place < 0:
            for variable in live:
                if abs(gain[variable]) * (high[variable] - low[variable]) > bound - cutoff:
                    room = np.floor((bound - cutoff) / abs(gain[variable]))
                    if gain[variable] < 0:
                        high[variable] = low[variable] + room
                    else:
                        low[variable] = high[variable] - room
            return bound
        leaving = basis[place]
        rising = value[leaving] < low[leaving]
        value[leaving] = low[leaving] if rising else high[leaving]
        for row in range(len(basis)):
            scratch.blend[row] = inverse[row, place] if rising else -inverse[row, place]
        entering = _entering(matrix, nodes, node, scratch, live)
        if entering < 0:
            return -np.inf if entering == -1 else np.nan
        length = gain[entering] / factors[entering]
        for variable in live:
            gain[variable] -= length * factors[variable]
        _shift(matrix, scratch.right, leaving, value[leaving])
        _shift(matrix, scratch.right, entering, -value[entering])
        scratch.basic[leaving] = 0
        scratch.basic[entering] = 1
        basis[place] = entering
        _pivot(matrix, inverse, scratch.column, place, entering)
    return np.nan


@inner
def _gather(matrix: Matrix, nodes: Nodes, node: int, scratch: Scratch) -> int:
    """List and count the variables not fixed at 0, and set what the basis must make up for."""
    for variable in range(len(scratch.basic)):
        scratch.basic[variable] = 0
    for row in range(len(scratch.right)):
        scratch.right[row] = 0.0
        scratch.basic[nodes.basis[node, row]] = 1
    count = 0
    for variable in range(len(scratch.basic)):
        if nodes.low[node, variable] != 0 or nodes.high[node, variable] != 0:
            scratch.live[count] = variable
            count = count + 1
            if not scratch.basic[variable] and nodes.value[node, variable] != 0:
                _shift(matrix, scratch.right, variable, nodes.value[node, variable])
    return count


@inner
def _shift(matrix: Matrix, right: FloatArray, variable: int, change: float) -> None:
    for entry in range(matrix.starts[variable], matrix.starts[variable + 1]):
        right[matrix.rows[entry]] -= change


@inner
def _worst_place(nodes: Nodes, node: int, scratch: Scratch) -> int:
    """Solve for the basis, and name the place furthest out of range by steepest edge, or −1."""
    basics = scratch.basics
    norms = scratch.norms
    for place in range(len(basics)):
        basics[place] = norms[place] = 0.0
    for row in range(len(basics)):
        line = nodes.inverse[node, row]
        right = scratch.right[row]
        for place in range(len(basics)):
            basics[place] += right * line[place]
            norms[place] += line[place] * line[place]
    worst = -1
    most = 0.0
    for place in range(len(basics)):
        variable = nodes.basis[node, place]
        value = basics[place]
        nodes.value[node, variable] = value
        miss = max(nodes.low[node, variable] - value, value - nodes.high[node, variable])
        if miss > _OUTSIDE and miss * miss > most * norms[place]:
            worst = place
            most = miss * miss / norms[place]
    return worst


@inner
def _entering(matrix: Matrix, nodes: Nodes, node: int, scratch: Scratch, live: Places) -> int:
    """The variable that mends the blend of equations, once cheaper ones have changed ends.

    −1 proves that no values within the ranges meet that blend, and −2 means that it is unclear.
    """
    gain = nodes.gain[node]
    low = nodes.low[node]
    high = nodes.high[node]
    value = nodes.value[node]
    factors = scratch.factors
    ratios = scratch.ratios
    rivals = scratch.rivals
    least = 0.0
    excess = 0.0
    count = 0
    for variable in live:
        factor = 0.0
        for entry in range(matrix.starts[variable], matrix.starts[variable + 1]):
            factor += scratch.blend[matrix.rows[entry]]
        factors[variable] = factor
        lowest = min(factor * low[variable], factor * high[variable])
        least += lowest
        excess += factor * value[variable]
        if factor * value[variable] - lowest > _PIVOT and not scratch.basic[variable]:
            rivals[count] = variable
            ratios[count] = (abs(gain[variable]) + 1e-10) / abs(factor)
            count += 1
    if least > _OUTSIDE / 2:
        return -1
    while count:
        first = 0
        for other in range(1, count):
            if ratios[other] < ratios[first]:
                first = other
        variable = rivals[first]
        count = count - 1
        change = low[variable] + high[variable] - 2 * value[variable]
        excess += factors[variable] * change
        if excess <= _OUTSIDE or count == 0:
            return int(variable)
        value[variable] += change
        _shift(matrix, scratch.right, variable, change)
        rivals[first] = rivals[count]
        ratios[first] = ratios[count]
    return -2


@inner
def _pivot(
    matrix: Matrix, inverse: FloatArray, column: FloatArray, leaving: int, entering: int
) -> None:
    for place in range(len(column)):
        column[place] = 0.0
    for entry in range(matrix.starts[entering], matrix.starts[entering + 1]):
        line = inverse[matrix.rows[entry]]
        for place in range(len(column)):
            column[place] += line[place]
    for row in range(len(column)):
        line = inverse[row]
        if abs(line[leaving]) > 1e-13:
            share = line[leaving] / column[leaving]
            for place in range(len(column)):
                line[place] -= share * column[place]
            line[leaving] = share
