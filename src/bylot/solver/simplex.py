"""The dual simplex method for one node of a branch and bound.

Each row has a slack variable that is minus its sum, so that the linear program is::

    maximise gain · x   such that   A x = 0,   low <= x <= high

A pivot subtracts a combination of the equations from `gain`, which changes no solution's worth. So
at every step, and however inaccurate the basis is, no solution is worth more than::

    bound = sum over the variables j of max(gain[j] * low[j], gain[j] * high[j])

Nodes are pruned by this bound alone. The inverse of the basis is kept as a dense matrix.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.kernels import inner

Indices = NDArray[np.uint32]

_LEAST_PIVOT = 1e-7  # The least entry to divide by.
_FEASIBILITY = 1e-7  # A smaller step out of a range is rounding.
_PIVOTS_A_ROW = 40

# What the ratio test gives in place of a variable.
_INFEASIBLE = -1
_UNCLEAR = -2


class Matrix(NamedTuple):
    """The rows in which each variable has a 1."""

    starts: Indices
    rows: Indices


class Nodes(NamedTuple):
    """A stack of linear programs. The first index of each array is the node."""

    inverse: FloatArray
    """Of the basis, by row of the matrix and then place in the basis."""
    basis: IntArray
    gain: FloatArray
    """The reduced gains."""
    low: FloatArray
    high: FloatArray
    value: FloatArray


class Scratch(NamedTuple):
    """Working arrays. The first five have an entry for each row, the rest for each variable."""

    right: FloatArray
    """Minus the row's sum over the variables outside the basis."""
    basics: FloatArray
    """The values of the variables in the basis."""
    norms: FloatArray
    """The squared lengths of their rows in the inverse."""
    multipliers: FloatArray
    """The combination of the equations that gives the pivot row."""
    column: FloatArray
    """The pivot column."""
    factors: FloatArray
    """The pivot row."""
    ratios: FloatArray
    active: Indices
    """The variables that are not fixed at 0."""
    candidates: Indices
    """The variables that could enter the basis."""
    basic: Indices
    """1 for each variable in the basis, and otherwise 0."""


@inner
def solve_node(matrix: Matrix, nodes: Nodes, node: int, scratch: Scratch, cutoff: float) -> float:
    """Pivot until the node is solved or its bound is `cutoff` or less.

    Returns
    -------
    float
        The bound. It is minus infinity if the node is infeasible, and NaN if the method stalled.

    Notes
    -----
    A solved node's ranges are narrowed by reduced-cost fixing: a solution that beats the cutoff
    has variable j within (bound - cutoff) / abs(gain[j]) of the end that its gain favours.
    """
    gain = nodes.gain[node]
    low = nodes.low[node]
    high = nodes.high[node]
    value = nodes.value[node]
    inverse = nodes.inverse[node]
    basis = nodes.basis[node]
    factors = scratch.factors
    active = scratch.active[: _list_active(matrix, nodes, node, scratch)]
    for _ in range(_PIVOTS_A_ROW * len(basis)):
        bound = 0.0
        for variable in active:
            bound += max(gain[variable] * low[variable], gain[variable] * high[variable])
        if bound <= cutoff:
            return bound
        place = _leaving_place(nodes, node, scratch)
        if place < 0:
            for variable in active:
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
            scratch.multipliers[row] = inverse[row, place] if rising else -inverse[row, place]
        entering = _ratio_test(matrix, nodes, node, scratch, active)
        if entering < 0:
            return -np.inf if entering == _INFEASIBLE else np.nan
        length = gain[entering] / factors[entering]
        for variable in active:
            gain[variable] -= length * factors[variable]
        _subtract_column(matrix, scratch.right, leaving, value[leaving])
        _subtract_column(matrix, scratch.right, entering, -value[entering])
        scratch.basic[leaving] = 0
        scratch.basic[entering] = 1
        basis[place] = entering
        _pivot(matrix, inverse, scratch.column, place, entering)
    return np.nan


@inner
def _list_active(matrix: Matrix, nodes: Nodes, node: int, scratch: Scratch) -> int:
    """List and count the variables not fixed at 0, and set what the basis must make up for."""
    for variable in range(len(scratch.basic)):
        scratch.basic[variable] = 0
    for row in range(len(scratch.right)):
        scratch.right[row] = 0.0
        scratch.basic[nodes.basis[node, row]] = 1
    count = 0
    for variable in range(len(scratch.basic)):
        if nodes.low[node, variable] != 0 or nodes.high[node, variable] != 0:
            scratch.active[count] = variable
            count += 1
            if not scratch.basic[variable] and nodes.value[node, variable] != 0:
                _subtract_column(matrix, scratch.right, variable, nodes.value[node, variable])
    return count


@inner
def _subtract_column(matrix: Matrix, right: FloatArray, variable: int, change: float) -> None:
    for entry in range(matrix.starts[variable], matrix.starts[variable + 1]):
        right[matrix.rows[entry]] -= change


@inner
def _leaving_place(nodes: Nodes, node: int, scratch: Scratch) -> int:
    """Solve for the basic variables, and return the place of the one to leave, or −1 if none need.

    The rule is dual steepest edge: the largest distance out of range, divided by the length of
    the variable's row in the inverse.
    """
    basics = scratch.basics
    norms = scratch.norms
    for place in range(len(basics)):
        basics[place] = 0.0
        norms[place] = 0.0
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
        if miss > _FEASIBILITY and miss * miss > most * norms[place]:
            worst = place
            most = miss * miss / norms[place]
    return worst


@inner
def _ratio_test(matrix: Matrix, nodes: Nodes, node: int, scratch: Scratch, active: Indices) -> int:
    """Return the variable to enter the basis, by the bound-flipping ratio test.

    Candidates are taken in rising order of abs(gain / factor). Each moves to the other end of its
    range, until one is reached whose move would meet the pivot row's equation.

    Returns
    -------
    int
        That variable. `_INFEASIBLE` proves that no values within the ranges meet the equation, and
        `_UNCLEAR` means that rounding hides whether any do.
    """
    gain = nodes.gain[node]
    low = nodes.low[node]
    high = nodes.high[node]
    value = nodes.value[node]
    factors = scratch.factors
    ratios = scratch.ratios
    candidates = scratch.candidates
    least = 0.0
    excess = 0.0
    count = 0
    for variable in active:
        factor = 0.0
        for entry in range(matrix.starts[variable], matrix.starts[variable + 1]):
            factor += scratch.multipliers[matrix.rows[entry]]
        factors[variable] = factor
        lowest = min(factor * low[variable], factor * high[variable])
        least += lowest
        excess += factor * value[variable]
        if factor * value[variable] - lowest > _LEAST_PIVOT and not scratch.basic[variable]:
            candidates[count] = variable
            ratios[count] = (abs(gain[variable]) + 1e-10) / abs(factor)
            count += 1
    if least > _FEASIBILITY / 2:
        return _INFEASIBLE
    while count:
        first = 0
        for other in range(1, count):
            if ratios[other] < ratios[first]:
                first = other
        variable = candidates[first]
        count -= 1
        change = low[variable] + high[variable] - 2 * value[variable]
        excess += factors[variable] * change
        if excess <= _FEASIBILITY or count == 0:
            return int(variable)
        value[variable] += change
        _subtract_column(matrix, scratch.right, variable, change)
        candidates[first] = candidates[count]
        ratios[first] = ratios[count]
    return _UNCLEAR


@inner
def _pivot(
    matrix: Matrix, inverse: FloatArray, column: FloatArray, leaving: int, entering: int
) -> None:
    """Update the inverse for the variable `entering` taking the basis's place `leaving`."""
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
