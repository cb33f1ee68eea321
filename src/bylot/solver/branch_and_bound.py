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
from bylot.solver.simplex import Matrix, Nodes, Scratch, solve_node

_MOST_ROWS = 200
_MOST_VARIABLES = 5000
_DEEPEST = 300
_MOST_FOUND = 96
_WORK_A_CALL = 2e6  # A node's work is about rows² + entries.
_LEAST_CALLS = 7  # Calls that are made even if the first finds a solution.
_CUTOFF_STEP = 0.3  # How much of the way to each solution the cutoff moves.
_WHOLE = 1e-6

# Places in the arrays of `_Search`.
_OPEN, _FOUND, _STALLED = range(3)
_CUTOFF, _BEST = range(2)
_VARIABLE, _SIDE, _DISTANCE, _PARENT_BOUND = range(4)
_DOWN, _UP = range(2)


class _Search(NamedTuple):
    """The kernels maximise worth, which is minus the cost."""

    counts: IntArray
    """The open nodes, the solutions found, and 1 if the search cannot go on."""
    worths: FloatArray
    """The worth that a node must be able to beat, and the best that was found."""
    found: IntArray
    branches: FloatArray
    """Of each open node: the variable, the side, how far it must move, and the parent's bound."""
    losses: FloatArray
    """The worth lost per unit, summed over a variable's moves down and up. The last row has all."""
    trials: FloatArray
    """How many moves each entry of `losses` sums."""
    exhaustive: bool


def suits_tree(program: Program) -> bool:
    """Whether a dense basis for each open node is cheap enough."""
    return len(program.low) <= _MOST_ROWS and len(program.most) <= _MOST_VARIABLES


class BranchAndBound:
    """A search, which can be resumed, for solutions that cost less than `cutoff`.

    Parameters
    ----------
    program : Program
        One that `suits_tree`, and whose factors are all 1.
    cutoff : float
        The cost to beat.
    exhaustive : bool
        Whether to find every such solution. They must be of 0s and 1s, with equally many 1s.

    Notes
    -----
    Each node is solved by the dual simplex method from its parent's basis, and branching is by
    pseudocosts. Unless the search is exhaustive, each solution moves the cutoff part of the way
    to its own cost, so that the search finds several good solutions rather than only the best.
    """

    def __init__(self, program: Program, cutoff: float, *, exhaustive: bool = False) -> None:
        self._program = program
        self._cutoff = cutoff
        rows = len(program.low)
        count = len(program.most)
        width = count + rows
        order = np.argsort(program.columns, kind="stable")
        starts = np.searchsorted(program.columns[order], np.arange(count))
        self._matrix = Matrix(
            starts=np.append(starts, len(order) + np.arange(rows + 1)).astype(np.uint32),
            rows=np.append(program.rows[order], np.arange(rows)).astype(np.uint32),
        )
        nodes = Nodes(
            inverse=np.empty((_DEEPEST, rows, rows)),
            basis=np.empty((_DEEPEST, rows), np.int64),
            gain=np.empty((_DEEPEST, width)),
            low=np.empty((_DEEPEST, width)),
            high=np.empty((_DEEPEST, width)),
            value=np.empty((_DEEPEST, width)),
        )
        # The root's basis is the slack variables.
        nodes.inverse[0] = np.eye(rows)
        nodes.basis[0] = count + np.arange(rows)
        nodes.gain[0] = np.append(-program.costs, np.zeros(rows))
        nodes.low[0] = np.append(np.zeros(count), -program.high)
        nodes.high[0] = np.append(program.most, -program.low)
        nodes.value[0] = np.where(nodes.gain[0] > 0, nodes.high[0], nodes.low[0])
        self._nodes = nodes
        self._scratch = Scratch(
            right=np.empty(rows),
            basics=np.empty(rows),
            norms=np.empty(rows),
            multipliers=np.empty(rows),
            column=np.empty(rows),
            factors=np.empty(width),
            ratios=np.empty(width),
            active=np.empty(width, np.uint32),
            candidates=np.empty(width, np.uint32),
            basic=np.empty(width, np.uint32),
        )
        self._search = _Search(
            counts=np.zeros(3, np.int64),
            worths=np.full(2, -cutoff, np.float64),
            found=np.empty((_MOST_FOUND, count), np.int64),
            branches=np.zeros((_DEEPEST, 4)),
            losses=np.zeros((width + 1, 2)),
            trials=np.zeros((width + 1, 2)),
            exhaustive=exhaustive,
        )
        self._search.counts[_OPEN] = 1
        self._search.branches[0, _PARENT_BOUND] = np.inf
        self._nodes_a_call = max(1, int(_WORK_A_CALL / (rows * rows + len(order))))
        self.nodes_used = 0

    def advance(self, nodes: int, run: Run, task: str) -> None:
        """Search until about `nodes` are used in all, or for a while after the first solution."""
        counts = self._search.counts
        enough = _LEAST_CALLS * self._nodes_a_call
        while counts[_OPEN] and not counts[_STALLED] and counts[_FOUND] < _MOST_FOUND:
            if not counts[_FOUND]:
                enough = max(enough, 2 * self.nodes_used)
            if self.nodes_used >= (min(nodes, enough) if counts[_FOUND] else nodes):
                break
            run.check()
            self.nodes_used += _advance(
                self._matrix, self._nodes, self._scratch, self._search, self._nodes_a_call
            )
            if self.nodes_used % (_LEAST_CALLS * self._nodes_a_call) == 0:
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
        return [n for n in found if program.cost(n) < self._cutoff and program.allows(n)]

    def take_solutions(self) -> list[IntArray]:
        """The `solutions`, which are then forgotten to make room for more."""
        found = [numbers.copy() for numbers in self.solutions]
        self._search.counts[_FOUND] = 0
        return found

    @property
    def bound(self) -> float:
        """No solution costs less than this."""
        waiting = self._search.branches[: self._search.counts[_OPEN], _PARENT_BOUND]
        return -float(waiting.max(initial=self._search.worths[_BEST]))


@kernel
def _advance(matrix: Matrix, nodes: Nodes, scratch: Scratch, search: _Search, steps: int) -> int:
    """Take up to `steps` nodes from the top of the stack, and return how many were taken."""
    counts = search.counts
    worths = search.worths
    branches = search.branches
    for step in range(steps):
        if counts[_OPEN] == 0 or counts[_FOUND] == len(search.found):
            return step
        node = counts[_OPEN] - 1
        cutoff = worths[_CUTOFF]
        bound = solve_node(matrix, nodes, node, scratch, cutoff)
        if np.isnan(bound) or node + 1 == len(branches):
            counts[_STALLED] = 1
            return step
        distance = branches[node, _DISTANCE]
        parent_bound = branches[node, _PARENT_BOUND]
        if distance > _WHOLE and parent_bound > cutoff:
            loss = (parent_bound - max(bound, cutoff)) / distance
            side = int(branches[node, _SIDE])
            for place in (int(branches[node, _VARIABLE]), len(search.losses) - 1):
                search.losses[place, side] += loss
                search.trials[place, side] += 1
        if bound <= cutoff:
            counts[_OPEN] -= 1
            continue
        chosen = _branching_variable(nodes, node, search)
        if chosen < 0 and search.exhaustive:
            chosen = _unfixed_one(nodes, node, search.found.shape[1])
        if chosen >= 0:
            _branch(nodes, node, chosen, bound, branches)
            counts[_OPEN] += 1
            continue
        for place in range(search.found.shape[1]):
            search.found[counts[_FOUND], place] = np.floor(nodes.value[node, place] + 0.5)
        worths[_BEST] = max(worths[_BEST], bound)
        if not search.exhaustive:
            worths[_CUTOFF] += _CUTOFF_STEP * (bound - cutoff)
        counts[_FOUND] += 1
        counts[_OPEN] -= 1
    return steps


@inner
def _branching_variable(nodes: Nodes, node: int, search: _Search) -> int:
    """Return the fractional variable with the largest product of expected losses, or −1.

    A side's expected loss is the distance to it times its pseudocost, the mean loss per unit in
    the variable's past moves that way. The mean over all variables counts as one more such move.
    """
    losses = search.losses
    trials = search.trials
    best = -1.0
    chosen = -1
    all_losses = losses[-1, _DOWN] + losses[-1, _UP]
    all_trials = trials[-1, _DOWN] + trials[-1, _UP]
    usual = (all_losses + 1e-9) / (all_trials + 1)
    for variable in nodes.basis[node]:
        part = nodes.value[node, variable] - np.floor(nodes.value[node, variable])
        if _WHOLE < part < 1 - _WHOLE:
            down = part * (losses[variable, _DOWN] + usual) / (trials[variable, _DOWN] + 1)
            up = (1 - part) * (losses[variable, _UP] + usual) / (trials[variable, _UP] + 1)
            if down * up > best:
                best = down * up
                chosen = variable
    return chosen


@inner
def _unfixed_one(nodes: Nodes, node: int, count: int) -> int:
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
    for child, side, distance in ((down, float(_DOWN), part), (up, float(_UP), 1 - part)):
        branches[child, _VARIABLE] = variable
        branches[child, _SIDE] = side
        branches[child, _DISTANCE] = distance
        branches[child, _PARENT_BOUND] = bound
