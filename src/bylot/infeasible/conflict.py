"""A smallest set of bounds that no panel meets together.

A set of bounds is an array of flags, in which bound j is the minimum of value j, and bound
`values + j` is its maximum.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.infeasible.swap_search import SwapSearch
from bylot.solver.highs import Program, UndecidedError, improve
from bylot.solver.linear import relaxation_of
from bylot.solver.model import PanelModel

_TASK = "looking-for-the-quotas-that-conflict"
_NODES = 100
_ROUNDS = 25
_EFFORT = 40_000
"""Nodes and variables, summed over the programs solved, after which no more are started."""
_NODE_EFFORT = 10


@dataclass(frozen=True, slots=True, eq=False)
class CodedConflict:
    """Bounds that no panel meets together."""

    minima: BoolArray
    maxima: BoolArray
    seats: bool
    """False if it is proved that no number of seats would do."""
    households: bool
    """False if it is proved that seating housemates together would not help."""
    irreducible: bool
    smallest: bool


def smallest_conflict(coded: Coded, run: Run, rounds: int = _ROUNDS) -> CodedConflict:
    """Return a conflict in a problem that is known to have no valid panel; always the same one.

    Parameters
    ----------
    coded : Coded
        The problem.
    run : Run
        The deadline and the listener.
    rounds : int
        The most hitting sets to try in the search for a smaller conflict.

    Returns
    -------
    CodedConflict
        Always a true conflict. If a budget runs out, it is not marked as irreducible or smallest.

    Notes
    -----
    A deletion filter drops each bound without which there is still no panel: first on the linear
    relaxation, which is quick, and then on the integer program. What is left is irreducible.

    A smallest conflict is then sought by implicit hitting sets. Every panel breaks some bound of
    every conflict. So take a smaller set of bounds, of which each panel seen so far breaks one. If
    there is no such set, the conflict in hand is smallest. Otherwise the set is a smaller conflict,
    or some new panel meets it, and joins those seen.
    """
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):  # The swaps' products are small, and threads would only wait.
        return _smallest_conflict(coded, run, rounds)


def _smallest_conflict(coded: Coded, run: Run, rounds: int) -> CodedConflict:
    search = _ConflictSearch(coded, run)
    chosen, irreducible = search.shrink(_relaxed_conflict(coded, search.binding, run))
    smallest = False
    with suppress(UndecidedError):
        for _ in range(rounds):
            fewer = search.hitting_set(int(chosen.sum()) - 1)
            if fewer is None:
                irreducible = True
                smallest = True
                break
            if not search.can_meet(fewer):
                chosen, irreducible = search.shrink(fewer)

    part = _with_bounds(coded, chosen)
    any_size = replace(part, high=np.where(chosen[coded.values :], coded.high, coded.people))
    program = PanelModel(any_size).program
    seats_row = coded.values
    program.low[seats_row] = 0
    program.high[seats_row] = coded.people
    apart = replace(part, households=np.arange(coded.people))
    shared = len(np.unique(coded.households)) < coded.people
    return CodedConflict(
        minima=chosen[: coded.values],
        maxima=chosen[coded.values :],
        seats=_may_be_solved(program, run),
        households=shared and _may_be_solved(PanelModel(apart).program, run),
        irreducible=irreducible,
        smallest=smallest,
    )


class _ConflictSearch:
    """Tests of sets of bounds, which remember what each panel found breaks."""

    def __init__(self, coded: Coded, run: Run) -> None:
        self._coded = coded
        self._run = run
        self._swaps = SwapSearch(coded)
        self.binding = np.concatenate([coded.low > 0, coded.high < coded.size])
        self._effort = 0
        self._panels: list[IntArray] = []
        self._broken = np.zeros((0, 2 * coded.values), np.bool_)

    def can_meet(self, chosen: BoolArray) -> bool:
        """Whether some panel meets these bounds. Raises `UndecidedError` if that stays open."""
        self._run.report(_TASK)
        if self._panels:
            misses = (self._broken & chosen).sum(axis=1)
            nearest = self._panels[int(misses.argmin())]
            if misses.min() == 0 or self._keep_improved(nearest, chosen):
                return True
        model = PanelModel(_with_bounds(self._coded, chosen))
        seats = self._solve(model.program)
        return seats is not None and self._keep_improved(model.panel(seats), chosen)

    def _solve(self, program: Program) -> IntArray | None:
        if self._effort > _EFFORT:
            raise UndecidedError(Message("undecided.conflict-budget"))
        # The whole node budget is charged first, since a search that gives up has used it.
        self._effort += len(program.most) + _NODE_EFFORT * _NODES
        numbers, nodes = _solve(program, self._run)
        self._effort -= _NODE_EFFORT * (_NODES - nodes)
        return numbers

    def _keep_improved(self, start: IntArray, chosen: BoolArray) -> bool:
        """Keep a better panel than `start`, and say whether it meets the chosen bounds."""
        coded = self._coded
        panel = self._swaps.improve(start, chosen, self._run)
        seats = coded.counts(panel)
        broken = np.concatenate([seats < coded.low, seats > coded.high])
        self._panels.append(panel)
        self._broken = np.vstack([self._broken, broken])
        return not (broken & chosen).any()

    def shrink(self, chosen: BoolArray) -> tuple[BoolArray, bool]:
        """A conflict within this one, and whether each of its bounds is proved to be needed."""
        nothing = np.zeros_like(chosen)
        with suppress(UndecidedError):
            if not self.can_meet(nothing):
                return nothing, True
        doubted = nothing
        for group in _groups(self._coded):
            if (chosen & group).any():
                doubted = doubted & ~group
                try:
                    if not self.can_meet(chosen & ~group):
                        chosen = chosen & ~group
                except UndecidedError:
                    doubted |= group
        return chosen, not (chosen & doubted).any()

    def hitting_set(self, most: int) -> BoolArray | None:
        """At most `most` bounds, as few as can be found, of which every panel seen breaks one."""
        broken = np.unique(self._broken, axis=0)
        rows, columns = np.nonzero(np.vstack([broken, self.binding]))
        program = Program(
            costs=np.ones(len(self.binding)),
            most=self.binding.astype(np.int64),
            rows=rows,
            columns=columns,
            factors=np.ones(len(rows), np.int64),
            low=np.append(np.ones(len(broken), np.int64), 0),
            high=np.full(len(broken) + 1, most),
        )
        numbers = self._solve(program)
        return None if numbers is None else numbers > 0


def _relaxed_conflict(coded: Coded, chosen: BoolArray, run: Run) -> BoolArray:
    """Drop bounds while not even fractions of people meet the rest, which is quick to tell."""
    program = PanelModel(coded).program
    values = coded.values
    if not len(program.most) or (program.low > program.high).any():
        return chosen
    linear = relaxation_of(program, gains=program.costs)
    if not linear.is_infeasible(run):
        return chosen
    for group in _groups(coded):
        if (chosen & group).any():
            run.report(_TASK)
            fewer = chosen & ~group
            low = np.where(fewer[:values], coded.low, 0)
            high = np.where(fewer[values:], coded.high, coded.size)
            for value in range(values):
                linear.set_bounds(value, low[value], high[value])
            if linear.is_infeasible(run):
                chosen = fewer
    return chosen


def _groups(coded: Coded) -> list[BoolArray]:
    """The bounds to try without: whole features first, since that leaves the least to explain."""
    feature_of = np.tile(coded.feature_of, 2)
    features = [feature_of == feature for feature in range(coded.features)]
    return [*features, *np.eye(2 * coded.values, dtype=np.bool_)]


def _solve(program: Program, run: Run) -> tuple[IntArray | None, int]:
    """The best numbers found, or None if it is proved that there are none; and the nodes used."""
    if not program.most.any() or (program.low > program.high).any():
        zeros = np.zeros_like(program.most)
        return (zeros if program.allows(zeros) else None), 0
    above_all = float(program.costs @ program.most) + 1
    found = improve(program, above_all, run, _TASK, _NODES)
    if not found.solutions and found.bound < above_all:
        raise UndecidedError(Message("undecided.conflict"))
    return (found.solutions[-1] if found.solutions else None), found.nodes


def _with_bounds(coded: Coded, chosen: BoolArray) -> Coded:
    """The problem with these bounds alone. A feature's unbounded values merge into one."""
    minima = chosen[: coded.values]
    maxima = chosen[coded.values :]
    merged = np.arange(coded.values)
    for feature in range(coded.features):
        free = np.flatnonzero((coded.feature_of == feature) & ~minima & ~maxima)
        merged[free] = free[:1]
    low = np.where(minima, coded.low, 0)
    high = np.where(maxima, coded.high, coded.size)
    return replace(coded, codes=merged[coded.codes], low=low, high=high)


def _may_be_solved(program: Program, run: Run) -> bool:
    """False only if it is proved that the program has no solution."""
    try:
        numbers, _ = _solve(program, run)
    except UndecidedError:
        return True
    return numbers is not None
