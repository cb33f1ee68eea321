"""Panels with probability proportional to the product of their members' weights."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from bylot.arrays import BoolArray, IntArray
from bylot.errors import TimeLimitError
from bylot.exact.planner import Planned, Planner
from bylot.exact.presolve import Reduced
from bylot.feasibility import prove_certain
from bylot.methods.base import Method
from bylot.methods.existence import panel_or_raise
from bylot.methods.supply import Order, Supply
from bylot.problem import Problem
from bylot.progress import Run
from bylot.walk.neighbours import find_neighbours
from bylot.walk.tuning import CHAINS, tune
from bylot.walk.walker import Walker

# Times are in the cost model's nominal seconds, never the clock's.
_LONG = 60.0  # The user is warned of longer work.
_WORTH_REPLANNING = 0.3
_WALK_SETUP = 1.0
_WALK_PANEL = 1.5e-4
_WALK_STEP = 2e-8
_CAUTION = 3.0  # The forecast for tries rests on a few successes; the walk's is surer.
_FOR_STARTS = 2.0  # Chains share their exact starts rather than spend more on them.
_FOR_SECOND_START = 30.0


class Weighted(Method):
    """Tries and the walk on a presolved problem. `weights` are its people's; None means equal."""

    def __init__(
        self,
        problem: Problem,
        reduced: Reduced,
        weights: IntArray | None,
        approximate: bool,
        run: Run,
        *,
        tilt: bool = True,
    ) -> None:
        super().__init__(problem, run)
        self.exact = not approximate
        self._reduced, self._weights = reduced, weights
        self._planned: tuple[int, Planned] | None = None
        self._panel: IntArray | None = None
        self._tuned: Walker | None = None
        if reduced.coded.size == 0:
            return
        if approximate:
            self._walker(run)
            return
        self._planner = Planner(reduced.coded, weights, self._some_panel, tilt=tilt)
        with self._advising():
            planned = self._plan(1, run)
        self._panel_seconds, self._surprise = planned.panel_seconds, planned.surprise

    def _some_panel(self, run: Run) -> IntArray:
        if self._panel is None:
            self._panel = panel_or_raise(self.problem, self._reduced.coded, run)
        return self._panel

    def _plan(self, demand: int, run: Run) -> Planned:
        """The engine for this many panels. Only one is kept, since its table may be large."""
        if self._planned is None or self._planned[0] != demand:
            self._planned = None
            self._planned = demand, self._planner.plan(demand, run)
        return self._planned[1]

    def _walker(self, run: Run) -> Walker:
        if self._tuned is None:
            coded, panel = self._reduced.coded, self._some_panel(run)
            weights = np.ones(coded.people)
            weights *= 1 if self._weights is None else self._weights
            neighbours = find_neighbours(coded, run)
            plan = tune(coded, neighbours, weights, panel, run)
            self._tuned = Walker(coded, neighbours, weights, plan)
        return self._tuned

    def _supply(self, order: Order, run: Run) -> Supply:
        count, restore = order.count, self._reduced.restore
        if self._reduced.coded.size == 0:
            sizes = (min(1024, count - done) for done in range(0, count, 1024))
            return Supply(restore(np.empty((size, 0), np.int64)) for size in sizes)
        if self.exact and (order.independent or self._tries_are_cheap(count, run)):
            demand = count if count > 1 and count * self._panel_seconds > _WORTH_REPLANNING else 1
            return Supply(map(restore, self._tries(count, demand, "try", order.seed, run)))
        walker = self._walker(run)
        starts = self._starts(walker.plan.chains) if self.exact else 0
        return Supply(map(restore, self._walk(walker, order, run)), walker.plan.chains, starts)

    def _starts(self, chains: int) -> int:
        """How many exact panels the chains start from."""
        least = 2 if self._panel_seconds < _FOR_SECOND_START else 1
        return max(least, min(chains, int(_FOR_STARTS / self._panel_seconds)))

    def _tries_are_cheap(self, count: int, run: Run) -> bool:
        """Whether tries beat a usual walk or, once it is tuned, this problem's walk."""
        setup = _WALK_SETUP + self._starts(CHAINS) * self._panel_seconds
        tries = count * self._panel_seconds * (_CAUTION if count > CHAINS else 1.0)
        if tries > setup + count * _WALK_PANEL:
            tries = min(tries, self._planner.seconds(count, max(self._surprise, 1.0)) * _CAUTION)
        if tries <= setup + count * _WALK_PANEL:
            return True
        return tries <= setup + count * self._walker(run).plan.steps * _WALK_STEP

    def _walk(self, walker: Walker, order: Order, run: Run) -> Iterator[IntArray]:
        if (seconds := order.count * order.stretch * walker.plan.steps * _WALK_STEP) > _LONG:
            run.note("forecast", f"The walk is forecast to take {_duration(seconds)} on two cores.")
        if self.exact:
            wanted = min(order.count, self._starts(walker.plan.chains))
            starts = np.concatenate(list(self._tries(wanted, 1, "start", order.seed, run)))
            chains = walker.from_exact(starts, order.seed)
        else:
            chains = walker.from_any(self._some_panel(run), order.seed, order.count, run)
        yield from walker.panels(chains, order.count, order.stretch, run)

    def _tries(
        self, count: int, demand: int, purpose: str, seed: str, run: Run
    ) -> Iterator[IntArray]:
        """Independent exact panels of the presolved problem, from the plan for `demand`."""
        with self._advising():
            planned = self._plan(demand, run)
            seconds = count * planned.panel_seconds
            if seconds > _LONG:
                forecast = f"This is forecast to take {_duration(seconds)} on two cores."
                run.note("forecast", f"{forecast} {self._advice()}")
            yield from planned.engine.panels(count, purpose, seed, run, planned.acceptance)

    @contextmanager
    def _advising(self) -> Iterator[None]:
        try:
            yield
        except TimeLimitError:
            raise TimeLimitError(f"The time limit was reached. {self._advice()}") from None

    def _advice(self) -> str:
        quotas = [self.problem.quotas[place] for place in self.problem._quota_order]
        costs = self._planner.costs[: len(quotas)]  # A face may add values that are not the user's.
        hardest = [quotas[value] for value in np.argsort(-costs, kind="stable")[:3]]
        names = ", ".join(f'"{quota.feature} {quota.value}"' for quota in hardest)
        return (
            f"The quotas that are hardest to meet are {names}. Widen them, allow more time, or use "
            "--approximate for panels that meet the quotas but are not drawn by the exact law."
        )

    def _profiles(self) -> IntArray:
        marks = np.zeros(len(self.problem.ids), np.int64)
        marks[self._reduced.seated] = -1
        marks[self._reduced.people] = 1 if self._weights is None else self._weights
        return self.problem._coded.profiles(marks)

    def _certain(
        self, unseen: BoolArray, unmissed: BoolArray, run: Run
    ) -> tuple[BoolArray, BoolArray]:
        # Presolve has proved it for those whom it dropped or seated.
        never, always, people = unseen.copy(), unmissed.copy(), self._reduced.people
        if len(people):
            coded = self._reduced.coded
            never[people], always[people] = prove_certain(
                coded, unseen[people], unmissed[people], run
            )
        return never, always


def _duration(seconds: float) -> str:
    for name, length in (("years", 3.156e7), ("days", 86400), ("hours", 3600)):
        if seconds >= 2 * length:
            return "centuries" if seconds > 6e9 else f"about {seconds / length:.0f} {name}"
    return f"about {seconds / 60:.0f} minutes" if seconds >= 100 else "over a minute"
