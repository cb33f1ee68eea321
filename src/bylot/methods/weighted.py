"""Panels with probability proportional to the product of their members' weights."""

from collections.abc import Iterator

import numpy as np

from bylot.arrays import IntArray
from bylot.errors import TimeLimitError
from bylot.exact.planner import Planned, Planner
from bylot.exact.presolve import Reduced
from bylot.methods.base import Method, Supply
from bylot.methods.existence import panel_or_raise
from bylot.problem import Problem
from bylot.progress import Run

_LONG = 120.0  # Nominal seconds at which the user is warned.
_WORTH_REPLANNING = 0.3


class Weighted(Method):
    """The exact engine on a presolved problem. `weights` are for its people; None means equal."""

    def __init__(
        self,
        problem: Problem,
        reduced: Reduced,
        weights: IntArray | None,
        run: Run,
        *,
        tilt: bool = True,
    ) -> None:
        super().__init__(problem, run)
        self._reduced = reduced
        self._planned: tuple[int, Planned] | None = None
        if reduced.coded.size:
            self._planner = Planner(reduced.coded, weights, self._find_panel, tilt=tilt)
            self._panel_seconds = self._plan(1, run).panel_seconds

    def _find_panel(self, run: Run) -> IntArray:
        return panel_or_raise(self.problem, self._reduced.coded, run)

    def _plan(self, demand: int, run: Run) -> Planned:
        """The engine for this many panels. Only one is kept, since its table may be large."""
        if self._planned is None or self._planned[0] != demand:
            self._planned = None
            self._planned = demand, self._planner.plan(demand, run)
        return self._planned[1]

    def _supply(self, count: int, seed: str, independent: bool, run: Run) -> Supply:
        if self._reduced.coded.size == 0:
            sizes = (min(1024, count - done) for done in range(0, count, 1024))
            return Supply(self._reduced.restore(np.empty((size, 0), np.int64)) for size in sizes)
        return Supply(map(self._reduced.restore, self._tries(count, seed, run)))

    def _tries(self, count: int, seed: str, run: Run) -> Iterator[IntArray]:
        """Independent exact panels of the presolved problem."""
        planned = self._plan(count if count * self._panel_seconds > _WORTH_REPLANNING else 1, run)
        seconds = count * planned.panel_seconds
        if seconds > _LONG:
            forecast = f"This is forecast to take {_duration(seconds)} on two cores."
            run.note("forecast", f"{forecast} {self._advice(planned)}")
        try:
            yield from planned.engine.panels(count, "try", seed, run, planned.acceptance)
        except TimeLimitError:
            raise TimeLimitError(f"The time limit was reached. {self._advice(planned)}") from None

    def _advice(self, planned: Planned) -> str:
        quotas = [self.problem.quotas[place] for place in self.problem._quota_order]
        hardest = [quotas[value] for value in np.argsort(-planned.costs, kind="stable")[:3]]
        names = ", ".join(f'"{quota.feature} {quota.value}"' for quota in hardest)
        return f"The quotas that are hardest to meet are {names}. Widen them, or allow more time."


def _duration(seconds: float) -> str:
    for name, length in (("years", 3.156e7), ("days", 86400), ("hours", 3600)):
        if seconds >= 2 * length:
            return "centuries" if seconds > 6e9 else f"about {seconds / length:.0f} {name}"
    return f"about {seconds / 60:.0f} minutes"
