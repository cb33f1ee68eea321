"""Choose how a weighted law is sampled: by tries, by a walk, or by both.

Times are in the cost model's nominal seconds, never the clock's, so the choice is the same on
every machine.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.errors import TimeLimitError
from bylot.core.limits import LONG_WAIT
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.planning.engines import EnginePlanner
from bylot.planning.existence import panel_or_raise
from bylot.planning.forecast import hard_quotas, long_time, work_of
from bylot.planning.walk.tuning import tune
from bylot.procedure.diverse.law import DiverseLaw
from bylot.procedure.diverse.sampler import DiverseSampler
from bylot.procedure.plan import StoredPlan
from bylot.procedure.route import Route
from bylot.procedure.sampling import PanelBatches, SampleRequest
from bylot.procedure.tries.chunks import TryEngine
from bylot.procedure.walk.plan import CHAINS, WalkPlan
from bylot.procedure.weighted import RouteSampler, WeightedLaw

_WORTH_REPLANNING = 0.3
_WALK_SETUP = 1.0
_WALK_PANEL = 1.5e-4
_WALK_STEP = 2e-8
_CAUTION = 3.0  # The forecast for tries rests on a few successes; the walk's is surer.
_FOR_STARTS = 2.0  # Chains share their exact starts rather than spend more on them.
_FOR_SECOND_START = 30.0
_LEAST_PLANNED_SHARE = 1e-6  # Of candidates kept. A larger engine would only delay the bad news.

TryPanels = Callable[[TryEngine, int, str, str, Run, float], Iterator[IntArray]]
"""`TryEngine.panels`, or something that makes the same tries elsewhere."""


class _Tries(NamedTuple):
    route: Route
    panel_seconds: float
    surprise: float
    """How many times more tries the pilots found a panel to need than the model did."""


class RoutePlanner:
    """Chooses routes for one law, and tells the user what to expect of them.

    Parameters
    ----------
    problem : Problem
        The user's problem, whose quotas the advice names.
    law : WeightedLaw or DiverseLaw
        The law to sample. The routes of a diverse one are those of its proposal.
    stored : StoredPlan, optional
        A plan whose route serves for its own number of panels.
    try_panels : callable, optional
        Makes the seed's tries. Pilots always run here.
    procedure : str, optional
        The one whose engine makes the tries. By default the forecasts decide.
    tilt : bool, optional
        False only to measure what the tilt gains.
    """

    def __init__(
        self,
        problem: Problem,
        law: WeightedLaw | DiverseLaw,
        stored: StoredPlan | None = None,
        try_panels: TryPanels | None = None,
        *,
        procedure: str | None = None,
        tilt: bool = True,
    ) -> None:
        self._problem = problem
        self._diverse = law if isinstance(law, DiverseLaw) else None
        self._sampler = DiverseSampler(law) if isinstance(law, DiverseLaw) else RouteSampler(law)
        self._law = self._sampler.law
        self._coded = self._law.reduced.coded
        self._stored_route = None if stored is None else self._law.route_of(stored)
        self._stored_count = None if stored is None else stored.panels or 1
        self._try_panels = try_panels
        self._procedure = procedure
        self._tilted = tilt
        self._panel = self._law.known_panel
        self._tuned: WalkPlan | None = None
        self._planned: dict[int, _Tries] = {}

    def prepare(self, exact: bool, run: Run) -> None:
        """Do all that the stored route, or else one draw, needs before the seed."""
        route = self._stored_route or self.choose(1, exact, False, run)
        if route.tries is not None:
            self._engine(route, run)

    @property
    def first_panel_seconds(self) -> float:
        """The forecast for one exact panel; 0 if no tries were planned for one."""
        return self._planned[1].panel_seconds if 1 in self._planned else 0.0

    @property
    def walks_to_one_exact_panel(self) -> bool:
        """Whether the stored route does so. `choose` never plans that, but anyone may write it."""
        route = self._stored_route
        return route is not None and route.starts > 0 and self._stored_count == 1

    def choose(self, count: int, exact: bool, independent: bool, run: Run) -> Route:
        """The stored route if it is for these panels, or else the one that the model prefers."""
        stored = self._stored_route
        if stored and self._stored_count == count and not (independent and stored.walk):
            return stored
        if self._coded.size == 0:
            return Route()
        if not exact:
            return Route(walk=self._walk_plan(run), origin=tuple(self._some_panel(run).tolist()))
        single = self._plan_tries(1, run)
        if independent or self._tries_are_cheap(count, run):
            replan = count * single.panel_seconds > _WORTH_REPLANNING
            return self._plan_tries(count, run).route if replan else single.route
        walk = self._walk_plan(run)
        starts = _starts(walk.chains, single.panel_seconds)
        return Route(single.route.tries, single.route.log2_tries, walk, starts)

    def sample(self, route: Route, request: SampleRequest, run: Run) -> PanelBatches:
        """The route's panels, with a warning if they will take long."""
        if route.walk is not None:
            seconds = request.count * request.stretch * route.walk.steps * _WALK_STEP / self._kept
            if seconds > LONG_WAIT:
                run.note(Message("forecast.walk", time=long_time(seconds)))
        return self._sampler.sample(route, request, run, self._successes)

    def _successes(
        self, route: Route, count: int, purpose: str, seed: str, run: Run
    ) -> Iterator[IntArray]:
        planned = (made for made in self._planned.values() if made.route.tries == route.tries)
        seconds = next((count * made.panel_seconds for made in planned), 0.0)
        if seconds > LONG_WAIT:
            run.note(Message("forecast.tries", time=long_time(seconds), advice=self._advice()))
        with self._advising():
            engine = None if route.tries is None else self._engine(route, run)
            # A pilot's panel may shape a plan.
            if engine is None or self._try_panels is None or purpose == "pilot":
                yield from self._sampler.successes(route, count, purpose, seed, run)
            else:
                yield from self._try_panels(engine, count, purpose, seed, run, route.acceptance)

    def _engine(self, route: Route, run: Run) -> TryEngine:
        is_new = self._sampler.built is None or self._sampler.built.plan != route.tries
        engine = self._sampler.engine(route, run)
        if is_new:
            run.show(work_of(self._problem, engine))
        return engine

    @cached_property
    def _kept(self) -> float:
        """About the share of the route's panels that count: all, unless they are screened."""
        if self._diverse is None:
            return 1.0
        from bylot.planning.pooling import kept_share  # No other method waits for its optimiser.

        return kept_share(self._diverse.pooling)

    @cached_property
    def _planner(self) -> EnginePlanner:
        return EnginePlanner(
            self._coded,
            self._law.weights,
            self._some_panel,
            self._procedure,
            tilt=self._tilted,
            favour_table=self._diverse is None,
        )

    def _candidates(self, count: int) -> int:
        """About how many of the route's panels it takes to keep so many."""
        return round(count / max(self._kept, _LEAST_PLANNED_SHARE))

    def _plan_tries(self, demand: int, run: Run) -> _Tries:
        if demand not in self._planned:
            self._sampler.built = None  # Frees its table before the next is built.
            with self._advising():
                planned = self._planner.plan(self._candidates(demand), run)
            self._sampler.built = planned.engine
            run.show(work_of(self._problem, planned.engine))
            log2_tries = round(-math.log2(planned.acceptance) - math.log2(self._kept))
            seconds = planned.panel_seconds / self._kept
            self._planned[demand] = _Tries(
                Route(planned.plan, log2_tries), seconds, planned.surprise
            )
        return self._planned[demand]

    def _walk_plan(self, run: Run) -> WalkPlan:
        if self._tuned is None:
            panel = self._some_panel(run)
            neighbours = self._sampler.neighbours(run)
            self._tuned = tune(self._coded, neighbours, self._law.real_weights, panel, run)
        return self._tuned

    def _tries_are_cheap(self, count: int, run: Run) -> bool:
        """Whether tries beat a usual walk or, once it is tuned, this problem's walk."""
        single = self._plan_tries(1, run)
        setup = _WALK_SETUP + _starts(CHAINS, single.panel_seconds) * single.panel_seconds
        candidates = self._candidates(count)
        usual_walk = setup + candidates * _WALK_PANEL
        tries = count * single.panel_seconds * (_CAUTION if count > CHAINS else 1.0)
        if tries > usual_walk:
            replanned = self._planner.seconds(candidates, max(single.surprise, 1.0), run)
            tries = min(tries, _CAUTION * replanned)
        if tries <= usual_walk:
            return True
        return tries <= setup + candidates * self._walk_plan(run).steps * _WALK_STEP

    def _some_panel(self, run: Run) -> IntArray:
        if self._panel is None:
            stored = self._stored_route
            if stored is None or self._law.weights is None:
                self._panel = panel_or_raise(self._problem, self._coded, run)
            elif stored.origin:  # A solver can be slow on a face, and the route has a way in.
                self._panel = np.array(stored.origin)
            else:
                self._panel = next(self._successes(stored, 1, "pilot", "", run))[0].copy()
        return self._panel

    def _advice(self) -> Message:
        if self._diverse is not None:
            advice = hard_quotas(self._problem, self._planner.costs, weighted=False)
            return Message("hard-quotas.diverse", advice=advice)
        weighted = self._law.weights is not None
        return hard_quotas(self._problem, self._planner.costs, weighted=weighted)

    @contextmanager
    def _advising(self) -> Iterator[None]:
        try:
            yield
        except TimeLimitError:
            if self._stored_route:  # A plan that is already fixed leaves no choice of quotas.
                raise TimeLimitError(Message("time-limit.plan")) from None
            raise TimeLimitError(Message("time-limit.hard-quotas", advice=self._advice())) from None


def _starts(chains: int, panel_seconds: float) -> int:
    """How many exact panels the chains start from."""
    least = 2 if panel_seconds < _FOR_SECOND_START else 1
    return max(least, min(chains, int(_FOR_STARTS / panel_seconds)))
