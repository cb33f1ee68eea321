"""A smallest set of bounds that no panel meets together.

Bound j is the minimum of value j, and bound `values + j` is its maximum. Every panel breaks some
bound of every conflict. So the fewest bounds that catch all the panels seen so far are either a
smallest conflict, or are met by a new panel, which joins those seen.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from bylot.arrays import BoolArray, IntArray
from bylot.coded import Coded
from bylot.feasibility.conflict_swaps import Swapper
from bylot.feasibility.model import PanelModel
from bylot.feasibility.solver import Program, UndecidedError, solve
from bylot.progress import Run

_TASK = "looking for the quotas that conflict"
_NODES = 300
_ROUNDS = 60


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
    search = _Search(coded, run)
    chosen, irreducible = search.shrink(search.binding)
    smallest = False
    with suppress(UndecidedError):
        for _ in range(rounds):
            fewer = search.catch_all(int(chosen.sum()) - 1)
            if fewer is None or not search.can_meet(fewer):
                chosen, irreducible, smallest = chosen if fewer is None else fewer, True, True
                break

    part = _keeping(coded, chosen)
    any_size = replace(part, high=np.where(chosen[coded.values :], coded.high, coded.people))
    program = PanelModel(any_size).program
    program.low[coded.values], program.high[coded.values] = 0, coded.people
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
        self._coded, self._run, self._swapper = coded, run, Swapper(coded)
        self.binding = np.concatenate([coded.low > 0, coded.high < coded.size])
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
        seats = solve(model.program, self._run, _TASK, _NODES)
        return seats is not None and self._learn(model.panel(seats), chosen)

    def _learn(self, start: IntArray, chosen: BoolArray) -> bool:
        """Keep a better panel than `start`, and say whether it meets the chosen bounds."""
        coded, panel = self._coded, self._swapper.improve(start, chosen, self._run)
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
        # Whole features go first, since each one that goes makes every later program smaller.
        feature_of = np.tile(self._coded.feature_of, 2)
        groups = [feature_of == feature for feature in range(self._coded.features)]
        doubted = nothing
        for group in (*groups, *np.eye(len(chosen), dtype=np.bool_)):
            if (chosen & group).any():
                doubted = doubted & ~group
                try:
                    chosen = chosen if self.can_meet(chosen & ~group) else chosen & ~group
                except UndecidedError:
                    doubted |= group
        return chosen, not (chosen & doubted).any()

    def catch_all(self, most: int) -> BoolArray | None:
        """The fewest bounds of which every panel seen breaks one; None if over `most`."""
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
        numbers = solve(program, self._run, _TASK, _NODES)
        return None if numbers is None else numbers > 0


def _keeping(coded: Coded, chosen: BoolArray) -> Coded:
    """The problem with these bounds alone. A feature's unbounded values merge into one."""
    minima, maxima = chosen[: coded.values], chosen[coded.values :]
    merged = np.arange(coded.values)
    for feature in range(coded.features):
        free = np.flatnonzero((coded.feature_of == feature) & ~minima & ~maxima)
        merged[free] = free[:1]
    low, high = np.where(minima, coded.low, 0), np.where(maxima, coded.high, coded.size)
    return replace(coded, codes=merged[coded.codes], low=low, high=high)


def _may_be_solved(program: Program, run: Run) -> bool:
    try:
        return solve(program, run, _TASK, _NODES) is not None
    except UndecidedError:
        return True
