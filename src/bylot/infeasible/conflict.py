"""A smallest set of bounds that no panel meets together.

Bound j is the minimum of value j, and bound `values + j` is its maximum. Every panel breaks some
bound of every conflict. So the fewest bounds that catch all the panels seen so far are either a
smallest conflict, or are met by a new panel, which joins those seen.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.infeasible.conflict_swaps import Swapper
from bylot.solver.highs import Program, UndecidedError, improve
from bylot.solver.linear import LinearProgram
from bylot.solver.model import PanelModel

_TASK = "looking-for-the-quotas-that-conflict"
_NODES = 100
_ROUNDS = 25
_EFFORT = 40_000
"""Nodes and variables, summed over the programs solved, after which no more are started."""
_NODE_EFFORT = 10


@dataclass(frozen=True, slots=True, eq=False)
class Core:
    """Bounds that no panel meets together."""

    minima: BoolArray
    maxima: BoolArray
    seats: bool
    """False if it is proved that no number of seats would do."""
    households: bool
    """False if it is proved that seating housemates together would not help."""
    irreducible: bool
    smallest: bool


def smallest_conflict(coded: Coded, run: Run, rounds: int = _ROUNDS) -> Core:
    """A conflict in a problem that is known to have no valid panel; always the same one."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):  # The swaps' products are small, and threads would only wait.
        return _smallest_conflict(coded, run, rounds)


def _smallest_conflict(coded: Coded, run: Run, rounds: int) -> Core:
    search = _Search(coded, run)
    chosen, irreducible = search.shrink(_fractional_conflict(coded, search.binding, run))
    smallest = False
    with suppress(UndecidedError):
        for _ in range(rounds):
            fewer = search.catch_all(int(chosen.sum()) - 1)
            if fewer is None:
                irreducible = smallest = True
                break
            if not search.can_meet(fewer):
                chosen, irreducible = search.shrink(fewer)

    part = _keeping(coded, chosen)
    any_size = replace(part, high=np.where(chosen[coded.values :], coded.high, coded.people))
    program = PanelModel(any_size).program
    program.low[coded.values] = 0
    program.high[coded.values] = coded.people
    apart = replace(part, households=np.arange(coded.people))
    shared = len(np.unique(coded.households)) < coded.people
    return Core(
        chosen[: coded.values],
        chosen[coded.values :],
        _may_be_solved(program, run),
        shared and _may_be_solved(PanelModel(apart).program, run),
        irreducible,
        smallest,
    )


class _Search:
    """Tests of sets of bounds, which remember what each panel found breaks."""

    def __init__(self, coded: Coded, run: Run) -> None:
        self._coded = coded
        self._run = run
        self._swapper = Swapper(coded)
        self.binding = np.concatenate([coded.low > 0, coded.high < coded.size])
        self._effort = 0
        self._panels: list[IntArray] = []
        self._broken = np.zeros((0, 2 * coded.values), np.bool_)

    def can_meet(self, chosen: BoolArray) -> bool:
        """Whether some panel meets these bounds. Raises `UndecidedError` if that stays open."""
        self._run.report(_TASK)
        if self._panels:
            misses = (self._broken & chosen).sum(axis=1)
            if misses.min() == 0 or self._learn(self._panels[int(misses.argmin())], chosen):
                return True
        model = PanelModel(_keeping(self._coded, chosen))
        seats = self._solve(model.program)
        return seats is not None and self._learn(model.panel(seats), chosen)

    def _solve(self, program: Program) -> IntArray | None:
        if self._effort > _EFFORT:
            raise UndecidedError(Message("undecided.conflict-budget"))
        # The whole node budget is charged first, since a search that gives up has used it.
        self._effort += len(program.most) + _NODE_EFFORT * _NODES
        numbers, nodes = _solve(program, self._run)
        self._effort -= _NODE_EFFORT * (_NODES - nodes)
        return numbers

    def _learn(self, start: IntArray, chosen: BoolArray) -> bool:
        """Keep a better panel than `start`, and say whether it meets the chosen bounds."""
        coded = self._coded
        panel = self._swapper.improve(start, chosen, self._run)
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
                    chosen = chosen if self.can_meet(chosen & ~group) else chosen & ~group
                except UndecidedError:
                    doubted |= group
        return chosen, not (chosen & doubted).any()

    def catch_all(self, most: int) -> BoolArray | None:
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


def _fractional_conflict(coded: Coded, chosen: BoolArray, run: Run) -> BoolArray:
    """Drop bounds while not even fractions of people meet the rest, which is quick to tell."""
    program = PanelModel(coded).program
    values = coded.values
    if not len(program.most) or (program.low > program.high).any():
        return chosen
    linear = LinearProgram(program.low.astype(np.float64), program.high.astype(np.float64))
    entries = program.rows, program.columns, program.factors.astype(np.float64)
    linear.add_columns(program.costs, program.most.astype(np.float64), entries)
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
            chosen = fewer if linear.is_infeasible(run) else chosen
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
        return zeros if program.allows(zeros) else None, 0
    above_all = float(program.costs @ program.most) + 1
    found, bound, nodes = improve(program, above_all, run, _TASK, _NODES)
    if not found and bound < above_all:
        raise UndecidedError(Message("undecided.conflict"))
    return (found[-1] if found else None), nodes


def _keeping(coded: Coded, chosen: BoolArray) -> Coded:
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
    try:
        return _solve(program, run)[0] is not None
    except UndecidedError:
        return True
