"""Choose between the two exact engines, by their forecasts.

Times are in the cost models' nominal seconds, never the clock's, so the choice is the same on every
machine.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.progress import Run
from bylot.core.stored import PROCEDURES
from bylot.planning.tries.planner import Planner
from bylot.procedure.engines import EnginePlan
from bylot.procedure.tries.chunks import TryEngine
from bylot.procedure.tries.limits import LimitError

if TYPE_CHECKING:
    from bylot.planning.tree.planner import TreeForecast, TreePlanner

_QUICK_PANEL = 3.0
_QUICK_LIST = 60.0
"""bylot-1 stays wherever it takes less than these, so that seeds keep their panels."""
_LEAST_GAIN = 2.0
"""bylot-2 must be forecast to be this many times as quick."""

START_UP = 1.2
"""Of a process that draws."""
_PLANNING_A_CELL = 6e-6
"""To read one person's value of one feature, and to plan with it."""
_SMALL_TABLE = 0.15
"""A slow table's model is corrected by a pilot on the table that suits this much work."""
_BEYOND_A_PILOT = 1e3
"""A pilot would tell little of a table that is slower than this."""


def unknown_procedure(procedure: str | None) -> list[Fault]:
    """The fault, if the user has named a procedure that does not exist."""
    if procedure is None or procedure in PROCEDURES:
        return []
    return [Fault.of(Message("bad-procedure.unknown", procedure=str(procedure)))]


class PlannedEngine(NamedTuple):
    """An engine, and what to expect of it."""

    engine: TryEngine
    plan: EnginePlan
    acceptance: float
    panel_seconds: float
    surprise: float = 1.0
    """How many times more tries the pilots found a panel to need than the table's model did."""


class Outlook(NamedTuple):
    """What to expect of one draw, from the start of its process."""

    procedure: str
    seconds: float
    costs: FloatArray
    """As `EnginePlanner.costs`."""


class EnginePlanner:
    """Plans tries for a presolved problem with at least one seat.

    Parameters
    ----------
    coded, weights, ensure_feasible, tilt
        As for `bylot.planning.tries.planner.Planner`.
    procedure : str, optional
        The one to use, whatever the forecasts.
    favour_table : bool, optional
        Whether a list stays with bylot-1 for longer than one panel does.
    """

    def __init__(
        self,
        coded: Coded,
        weights: IntArray | None,
        ensure_feasible: Callable[[Run], object],
        procedure: str | None = None,
        *,
        tilt: bool = True,
        favour_table: bool = True,
    ) -> None:
        self._coded = coded
        self._weights = weights
        self._ensure_feasible = ensure_feasible
        self._procedure = procedure if tilt else "bylot-1"
        self._tilted = tilt
        self._quick_list = _QUICK_LIST if favour_table else _QUICK_PANEL
        self._forecast: TreeForecast | None = None
        self._has_forecast = False
        self._chose_tree = False

    @property
    def costs(self) -> FloatArray:
        """About −log of the share of tries that each value's quota lets through."""
        if self._forecast is None or not self._chose_tree:
            return self.table.costs
        if self._forecast.found_a_panel:
            return self._forecast.costs
        # The pilot may have died out. The stages that it did not reach are much like rejection.
        costs = self._forecast.costs.copy()
        order = np.array(self._forecast.plan.order)
        unreached = order[len(np.trim_zeros(costs[order], "b")) :]
        costs[unreached] = self.table.costs[unreached]
        return costs

    def plan(self, demand: int, run: Run) -> PlannedEngine:
        """An engine that is quick for about `demand` panels."""
        return self._plan_table(demand, run) or self._plan_tree(run)

    def outlook(self, run: Run) -> Outlook:
        """Choose as `plan` does for one panel, but build no tree and no large table."""
        overhead = START_UP + _PLANNING_A_CELL * self._coded.codes.size
        seconds = self._piloted_table_seconds(run)
        self._chose_tree = seconds is None
        if seconds is None:
            return Outlook("bylot-2", overhead + self._forced_forecast(run).seconds(1), self.costs)
        return Outlook("bylot-1", overhead + seconds, self.costs)

    def seconds(self, demand: int, surprise: float, run: Run) -> float:
        """The forecast for `demand` panels. An earlier pilot's `surprise` corrects it."""
        if self._procedure == "bylot-2":
            return self._forced_forecast(run).seconds(demand)
        seconds = self.table.seconds(demand, surprise)
        tree = self._better_tree(seconds, demand, run)
        return seconds if tree is None else tree.seconds(demand)

    def tree_instead(
        self, demand: int, tree_seconds: Callable[[TreeForecast], float], run: Run
    ) -> TreeForecast | None:
        """The tree's forecast, if it should do other work than drawing in the table's place.

        The work takes the table as long as `demand` panels, and the tree `tree_seconds`.
        """
        if self._procedure == "bylot-1":
            return None
        if self._procedure is None:
            seconds = self.table.seconds(demand, 1.0)
            forecast = self._tree_forecast(run) if seconds > _QUICK_PANEL else None
            if forecast is None or tree_seconds(forecast) >= seconds:
                return None
        return self._feasible_forecast(run)

    @cached_property
    def table(self) -> Planner:
        """The planner of bylot-1."""
        return Planner(self._coded, self._weights, self._ensure_feasible, tilt=self._tilted)

    @cached_property
    def _tree(self) -> TreePlanner:
        from bylot.planning.tree.planner import TreePlanner  # Most draws need not wait for it.

        return TreePlanner(self._coded, self._weights)

    def _plan_table(self, demand: int, run: Run) -> PlannedEngine | None:
        """None if the tree should be used, as the table's model or else its pilot may show."""
        if self._procedure == "bylot-2":
            return None
        if self._better_tree(self.table.seconds(demand, 1.0), demand, run):
            return None
        planned = self.table.plan(demand, run)
        seconds = planned.panel_seconds
        if self._better_tree(demand * seconds, demand, run):
            return None
        self._chose_tree = False
        engine = planned.engine
        return PlannedEngine(engine, engine.plan, planned.acceptance, seconds, planned.surprise)

    def _piloted_table_seconds(self, run: Run) -> float | None:
        """The table's time for one panel. None if the tree should be used."""
        if self._procedure == "bylot-2":
            return None
        modelled = self.table.seconds(1, 1.0)
        if self._better_tree(modelled, 1, run):
            return None
        if modelled > _BEYOND_A_PILOT:
            return modelled
        demand = 1.0 if modelled <= _QUICK_PANEL else _SMALL_TABLE / modelled
        planned = self.table.plan(demand, run)
        seconds = self.table.seconds(1, planned.surprise)
        compared = planned.panel_seconds if demand == 1 else seconds
        return None if self._better_tree(compared, 1, run) else seconds

    def _better_tree(self, table_seconds: float, demand: int, run: Run) -> TreeForecast | None:
        """The tree's forecast, if it should replace a table that takes this long."""
        quick = _QUICK_PANEL if demand == 1 else self._quick_list
        if self._procedure == "bylot-1" or (table_seconds <= quick and not self._chose_tree):
            return None
        forecast = self._tree_forecast(run)
        is_better = forecast is not None and _LEAST_GAIN * forecast.seconds(demand) < table_seconds
        return forecast if is_better else None

    def _tree_forecast(self, run: Run) -> TreeForecast | None:
        """None if no tree can hold the problem."""
        if not self._has_forecast:
            try:
                self._forecast = self._tree.forecast(run)
            except LimitError:
                self._forecast = None
            self._has_forecast = True
        return self._forecast

    def _forced_forecast(self, run: Run) -> TreeForecast:
        forecast = self._tree_forecast(run)
        if forecast is None:
            self._ensure_feasible(run)
            raise InputError(Fault.of(Message("bad-procedure.beyond-the-tree")))
        return forecast

    def _feasible_forecast(self, run: Run) -> TreeForecast:
        forecast = self._forced_forecast(run)
        if not forecast.found_a_panel:
            self._ensure_feasible(run)
        return forecast

    def _plan_tree(self, run: Run) -> PlannedEngine:
        engine, self._forecast = self._tree.build(self._feasible_forecast(run), run)
        self._chose_tree = True
        return PlannedEngine(
            engine, engine.plan, self._forecast.acceptance, self._forecast.panel_seconds
        )
