"""Depth-first branch and bound for programs with few rows, whose factors are all 1.

On these it takes over ten times as many nodes a second as HiGHS, and it keeps every good solution
that it passes. It makes no cuts, so some programs still need HiGHS.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.kernels import inner, kernel
from bylot.core.progress import Run
from bylot.solver.highs import Program
from bylot.solver.simplex import Matrix, Nodes, Scratch, tighten

_MOST_ROWS = 200
_MOST_VARIABLES = 5000
_DEEPEST = 300
_MOST_FOUND = 96
_WORK_A_CALL = 2e6  # A node's work is about rows² + entries.
_HARVEST = 7  # Calls that are made even if the first finds a solution.
_GREED = 0.3  # How much of the way to each solution the cutoff moves.
_WHOLE = 1e-6
_OPEN, _FOUND, _LOST = range(3)
_CUTOFF, _BEST = range(2)


class _Search(NamedTuple):
    """The kernels maximise worth, which is minus the cost."""

    counts: IntArray
    worths: FloatArray
    found: IntArray
    branches: FloatArray
    """Of each open node: the variable, the side, how far it must move, and the parent's bound."""
    losses: FloatArray
    """The worth lost per unit in all of a variable's moves down and up. The last row has all."""
    trials: FloatArray
    every: bool


def suits_tree(program: Program) -> bool:
    """Whether a dense basis for each open node is cheap enough."""
    return len(program.low) <= _MOST_ROWS and len(program.most) <= _MOST_VARIABLES


class Tree:
    """A search, which can be resumed, for solutions that cost less than `cutoff`.

    With `every` it misses none, provided that they are of 0s and 1s and have equally many 1s.
    """

    def __init__(self, program: Program, cutoff: float, *, every: bool = False) -> None:
        self._program = program
        self._cutoff = cutoff
        rows = len(program.low)
        count = len(program.most)
        width = count + rows
        order = np.argsort(program.columns, kind="stable")
        starts = np.searchsorted(program.columns[order], np.arange(count))
        self._matrix = Matrix(
            np.append(starts, len(order) + np.arange(rows + 1)).astype(np.uint32),
            np.append(program.rows[order], np.arange(rows)).astype(np.uint32),
        )
        self._nodes = nodes = Nodes(
            np.empty((_DEEPEST, rows, rows)),
            np.empty((_DEEPEST, rows), np.int64),
            *np.empty((4, _DEEPEST, width)),
        )
        nodes.inverse[0] = np.eye(rows)
        nodes.basis[0] = count + np.arange(rows)
        nodes.gain[0] = np.append(-program.costs, np.zeros(rows))
        nodes.low[0] = np.append(np.zeros(count), -program.high)
        nodes.high[0] = np.append(program.most, -program.low)
        nodes.value[0] = np.where(nodes.gain[0] > 0, nodes.high[0], nodes.low[0])
        self._scratch = Scratch(
            *np.empty((5, rows)), *np.empty((2, width)), *np.empty((3, width), np.uint32)
        )
        self._search = _Search(
            np.array([1, 0, 0], np.int64),
            np.full(2, -cutoff, np.float64),
            np.empty((_MOST_FOUND, count), np.int64),
            np.zeros((_DEEPEST, 4)),
            np.zeros((width + 1, 2)),
            np.zeros((width + 1, 2)),
            every,
        )
        self._search.branches[0, 3] = np.inf
        self._step = max(1, int(_WORK_A_CALL / (rows * rows + len(order))))
        self.used = 0
        """Nodes so far."""

    def grow(self, nodes: int, run: Run, task: str) -> None:
        """Search until about `nodes` are used in all, or for a while after the first solution."""
        counts = self._search.counts
        enough = _HARVEST * self._step
        while counts[_OPEN] and not counts[_LOST] and counts[_FOUND] < _MOST_FOUND:
            enough = enough if counts[_FOUND] else max(enough, 2 * self.used)
            if self.used >= (min(nodes, enough) if counts[_FOUND] else nodes):
                break
            run.check()
            self.used += _grow(self._matrix, self._nodes, self._scratch, self._search, self._step)
            if self.used % (_HARVEST * self._step) == 0:
                run.report(task)

    @property
    def finished(self) -> bool:
        """Whether no node is left, so that `solutions` is empty only if there are none."""
        return bool(self._search.counts[_OPEN] == 0)

    @property
    def solutions(self) -> list[IntArray]:
        """Those found, each rechecked in integers."""
        program = self._program
        found = self._search.found[: self._search.counts[_FOUND]]
        return [n for n in found if (program.costs * n).sum() < self._cutoff and program.allows(n)]

    def take(self) -> list[IntArray]:
        """The `solutions`, which are then forgotten to make room for more."""
        found = [numbers.copy() for numbers in self.solutions]
        self._search.counts[_FOUND] = 0
        return found

    @property
    def bound(self) -> float:
        """No solution costs less than this."""
        waiting = self._search.branches[: self._search.counts[_OPEN], 3]
        return -float(waiting.max(initial=self._search.worths[_BEST]))


@kernel
def _grow(matrix: Matrix, nodes: Nodes, scratch: Scratch, search: _Search, steps: int) -> int:
    """Take up to `steps` nodes from the top of the stack, and return how many were taken."""
    counts = search.counts
    worths = search.worths
    branches = search.branches
    for step in range(steps):
        if counts[_OPEN] == 0 or counts[_FOUND] == len(search.found):
            return step
        node = counts[_OPEN] - 1
        cutoff = worths[_CUTOFF]
        bound = tighten(matrix, nodes, node, scratch, cutoff)
        if np.isnan(bound) or node + 1 == len(branches):
            counts[_LOST] = 1
            return step
        variable, side, moved, before = branches[node]
        if moved > _WHOLE and before > cutoff:
            loss = (before - max(bound, cutoff)) / moved
            for place in (int(variable), len(search.losses) - 1):
                search.losses[place, int(side)] += loss
                search.trials[place, int(side)] += 1
        if bound <= cutoff:
            counts[_OPEN] -= 1
            continue
        chosen = _choose(nodes, node, search)
        if chosen < 0 and search.every:
            chosen = _loose_one(nodes, node, search.found.shape[1])
        if chosen >= 0:
            _branch(nodes, node, chosen, bound, branches)
            counts[_OPEN] += 1
            continue
        for place in range(search.found.shape[1]):
            search.found[counts[_FOUND], place] = np.floor(nodes.value[node, place] + 0.5)
        worths[_BEST] = max(worths[_BEST], bound)
        worths[_CUTOFF] += 0.0 if search.every else _GREED * (bound - cutoff)
        counts[_FOUND] += 1
        counts[_OPEN] -= 1
    return steps


@inner
def _choose(nodes: Nodes, node: int, search: _Search) -> int:
    """The fractional variable whose two sides should lose most, judging by the past; or −1."""
    losses = search.losses
    trials = search.trials
    best = -1.0
    chosen = -1
    usual = (losses[-1, 0] + losses[-1, 1] + 1e-9) / (trials[-1, 0] + trials[-1, 1] + 1)
    for variable in nodes.basis[node]:
        part = nodes.value[node, variable] - np.floor(nodes.value[node, variable])
        if _WHOLE < part < 1 - _WHOLE:
            down = part * (losses[variable, 0] + usual) / (trials[variable, 0] + 1)
            up = (1 - part) * (losses[variable, 1] + usual) / (trials[variable, 1] + 1)
            if down * up > best:
                best = down * up
                chosen = variable
    return chosen


@inner
def _loose_one(nodes: Nodes, node: int, count: int) -> int:
    """A variable that is 1 in the node's whole solution but could be 0, or −1."""
    for variable in range(count):
        if nodes.value[node, variable] > 0.5 and nodes.low[node, variable] == 0:
            return variable
    return -1


@inner
def _branch(nodes: Nodes, node: int, variable: int, bound: float, branches: FloatArray) -> None:
    """Split a node in two. The side that raises the variable goes on top of the stack."""
    for row in range(nodes.basis.shape[1]):
        nodes.basis[node + 1, row] = nodes.basis[node, row]
        old = nodes.inverse[node, row]
        new = nodes.inverse[node + 1, row]
        for place in range(len(old)):
            new[place] = old[place]
    for table in (nodes.gain, nodes.low, nodes.high, nodes.value):
        old = table[node]
        new = table[node + 1]
        for place in range(len(old)):
            new[place] = old[place]
    whole = min(np.floor(nodes.value[node, variable]), nodes.high[node, variable] - 1)
    part = nodes.value[node, variable] - whole
    up = node + 1
    down = node
    nodes.high[down, variable] = whole
    nodes.low[up, variable] = whole + 1
    nodes.value[down, variable] = whole
    nodes.value[up, variable] = whole + 1
    for child, side, moved in ((down, 0.0, part), (up, 1.0, 1 - part)):
        branches[child, 0] = variable
        branches[child, 1] = side
        branches[child, 2] = moved
        branches[child, 3] = bound
