"""Choose between the two exact engines, by their forecasts.

Times are in the cost models' nominal seconds, never the clock's, so the choice is the same on every
machine.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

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


class EnginePlanner:
    """Plans tries for a presolved problem with at least one seat.

    Parameters
    ----------
    coded, weights, ensure_feasible, tilt
        As for `bylot.planning.tries.planner.Planner`.
    procedure : str, optional
        The one to use, whatever the forecasts.
    """

    def __init__(
        self,
        coded: Coded,
        weights: IntArray | None,
        ensure_feasible: Callable[[Run], object],
        procedure: str | None = None,
        *,
        tilt: bool = True,
    ) -> None:
        self._coded = coded
        self._weights = weights
        self._ensure_feasible = ensure_feasible
        self._procedure = procedure if tilt else "bylot-1"
        self._tilted = tilt
        self._forecast: TreeForecast | None = None
        self._has_forecast = False
        self._chose_tree = False

    @property
    def costs(self) -> FloatArray:
        """About −log of the share of tries that each value's quota lets through."""
        return self._forecast.costs if self._forecast and self._chose_tree else self._table.costs

    def plan(self, demand: int, run: Run) -> PlannedEngine:
        """An engine that is quick for about `demand` panels."""
        return self._plan_table(demand, run) or self._plan_tree(run)

    def seconds(self, demand: int, surprise: float, run: Run) -> float:
        """The forecast for `demand` panels. An earlier pilot's `surprise` corrects it."""
        if self._procedure == "bylot-2":
            return self._forced_forecast(run).seconds(demand)
        seconds = self._table.seconds(demand, surprise)
        tree = self._better_tree(seconds, demand, run)
        return seconds if tree is None else tree.seconds(demand)

    @cached_property
    def _table(self) -> Planner:
        return Planner(self._coded, self._weights, self._ensure_feasible, tilt=self._tilted)

    @cached_property
    def _tree(self) -> TreePlanner:
        from bylot.planning.tree.planner import TreePlanner  # Most draws need not wait for it.

        return TreePlanner(self._coded, self._weights)

    def _plan_table(self, demand: int, run: Run) -> PlannedEngine | None:
        """None if the tree should be used, as the table's model or else its pilot may show."""
        if self._procedure == "bylot-2":
            return None
        if self._better_tree(self._table.seconds(demand, 1.0), demand, run):
            return None
        planned = self._table.plan(demand, run)
        seconds = planned.panel_seconds
        if self._better_tree(demand * seconds, demand, run):
            return None
        self._chose_tree = False
        engine = planned.engine
        return PlannedEngine(engine, engine.plan, planned.acceptance, seconds, planned.surprise)

    def _better_tree(self, table_seconds: float, demand: int, run: Run) -> TreeForecast | None:
        """The tree's forecast, if it should replace a table that takes this long."""
        quick = _QUICK_PANEL if demand == 1 else _QUICK_LIST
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

    def _plan_tree(self, run: Run) -> PlannedEngine:
        forecast = self._forced_forecast(run)
        if not forecast.found_a_panel:
            self._ensure_feasible(run)
        engine, self._forecast = self._tree.build(forecast, run)
        self._chose_tree = True
        return PlannedEngine(
            engine, engine.plan, self._forecast.acceptance, self._forecast.panel_seconds
        )
