"""Panels with probability proportional to the product of their members' weights."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from bylot.cluster.tries import Remote
from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.form import canonical_form
from bylot.core.errors import TimeLimitError
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.stored import DamagedError, Data
from bylot.methods.base import Method, Options
from bylot.methods.supply import PanelBatches, SampleRequest
from bylot.planning.existence import panel_or_raise
from bylot.planning.forecast import advice, duration, work_of
from bylot.planning.tries.planner import Planner
from bylot.planning.walk.tuning import tune
from bylot.procedure.presolve import Reduced
from bylot.procedure.route import Route
from bylot.procedure.tries.engine import Engine
from bylot.procedure.walk.neighbours import Neighbours, find_neighbours
from bylot.procedure.walk.plan import CHAINS, WalkPlan
from bylot.procedure.walk.walker import Walker
from bylot.solver.certainty import prove_certain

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
        options: Options,
        run: Run,
        *,
        tilt: bool = True,
    ) -> None:
        super().__init__(problem, options, run)
        self.exact = not options.approximate
        self._reduced = reduced
        self._weights = weights
        self._tilted = tilt
        self._panel: IntArray | None = None
        self._tuned: WalkPlan | None = None
        self._near: Neighbours | None = None
        self._built: Engine | None = None  # Only one is kept, since its table may be large.
        self._planned: dict[int, tuple[Route, float, float]] = {}
        self._fixed: tuple[int, Route] | None = None
        self._remote = None if options.executor is None else Remote(options.executor)
        if options.stored is not None:
            route = Route.parse(options.stored.route, reduced.coded, weights, self.exact)
            self._fixed = options.stored.panels or 1, route
        else:
            route = self._route(1, False, run)
        if route.tries is not None:
            self._engine(route, run)

    @cached_property
    def _planner(self) -> Planner:
        return Planner(self._reduced.coded, self._weights, self._some_panel, tilt=self._tilted)

    def _some_panel(self, run: Run) -> IntArray:
        if self._panel is None:
            self._panel = panel_or_raise(self.problem, self._reduced.coded, run)
        return self._panel

    def _route_data(self, count: int, independent: bool, run: Run) -> Data | None:
        return self._route(count, independent, run).data()

    def _route(self, count: int, independent: bool, run: Run) -> Route:
        """The stored route if it is for these panels, or else the one that the model prefers."""
        if self._fixed and self._fixed[0] == count and not (independent and self._fixed[1].walk):
            return self._fixed[1]
        if self._reduced.coded.size == 0:
            return Route()
        if not self.exact:
            return Route(walk=self._walk_plan(run), origin=tuple(self._some_panel(run).tolist()))
        single, seconds, _ = self._plan(1, run)
        if independent or self._tries_are_cheap(count, run):
            return self._plan(count if count * seconds > _WORTH_REPLANNING else 1, run)[0]
        walk = self._walk_plan(run)
        return Route(single.tries, single.log2_tries, walk, _starts(walk.chains, seconds))

    def _plan(self, demand: int, run: Run) -> tuple[Route, float, float]:
        """The tries for this many panels, the seconds that each takes, and the pilots' surprise."""
        if demand not in self._planned:
            self._built = None
            with self._advising():
                planned = self._planner.plan(demand, run)
            self._keep(planned.engine, run)
            route = Route(planned.engine.plan, round(-math.log2(planned.acceptance)))
            self._planned[demand] = route, planned.panel_seconds, planned.surprise
        return self._planned[demand]

    def _engine(self, route: Route, run: Run) -> Engine:
        assert route.tries is not None
        if self._built is not None and self._built.plan == route.tries:
            return self._built
        self._built = None
        try:
            return self._keep(Engine.build(self._reduced.coded, route.tries, run), run)
        except ValueError as error:
            raise DamagedError(str(error)) from None

    def _keep(self, engine: Engine, run: Run) -> Engine:
        self._built = engine
        run.show(work_of(self.problem, engine))
        return engine

    def _neighbours(self, run: Run) -> Neighbours:
        if self._near is None:
            self._near = find_neighbours(self._reduced.coded, run)
        return self._near

    @property
    def _walk_weights(self) -> FloatArray:
        people = self._reduced.coded.people
        return np.ones(people) if self._weights is None else self._weights.astype(np.float64)

    def _walk_plan(self, run: Run) -> WalkPlan:
        if self._tuned is None:
            coded = self._reduced.coded
            panel = self._some_panel(run)
            self._tuned = tune(coded, self._neighbours(run), self._walk_weights, panel, run)
        return self._tuned

    def _tries_are_cheap(self, count: int, run: Run) -> bool:
        """Whether tries beat a usual walk or, once it is tuned, this problem's walk."""
        _, seconds, surprise = self._plan(1, run)
        setup = _WALK_SETUP + _starts(CHAINS, seconds) * seconds
        tries = count * seconds * (_CAUTION if count > CHAINS else 1.0)
        if tries > setup + count * _WALK_PANEL:
            tries = min(tries, self._planner.seconds(count, max(surprise, 1.0)) * _CAUTION)
        if tries <= setup + count * _WALK_PANEL:
            return True
        return tries <= setup + count * self._walk_plan(run).steps * _WALK_STEP

    def _supply(self, order: SampleRequest, run: Run) -> PanelBatches:
        count = order.count
        restore = self._reduced.restore
        route = self._route(count, order.independent, run)
        if route.walk is not None:
            batches = self._walk(route, route.walk, order, run)
            return PanelBatches(map(restore, batches), route.walk.chains, route.starts)
        if route.tries is not None:
            return PanelBatches(map(restore, self._tries(route, count, "try", order.seed, run)))
        sizes = (min(1024, count - done) for done in range(0, count, 1024))
        return PanelBatches(restore(np.empty((size, 0), np.int64)) for size in sizes)

    def _walk(
        self, route: Route, plan: WalkPlan, order: SampleRequest, run: Run
    ) -> Iterator[IntArray]:
        if (seconds := order.count * order.stretch * plan.steps * _WALK_STEP) > _LONG:
            run.note("forecast", f"The walk is forecast to take {duration(seconds)} on two cores.")
        walker = Walker(self._reduced.coded, self._neighbours(run), self._walk_weights, plan)
        if route.origin is None:
            starts = self._tries(route, min(order.count, route.starts), "start", order.seed, run)
            chains = walker.from_exact(np.concatenate(list(starts)), order.seed)
        else:
            chains = walker.from_any(np.array(route.origin), order.seed, order.count, run)
        yield from walker.panels(chains, order.count, order.stretch, run)

    def _tries(
        self, route: Route, count: int, purpose: str, seed: str, run: Run
    ) -> Iterator[IntArray]:
        """Independent exact panels of the presolved problem."""
        each = [seconds for made, seconds, _ in self._planned.values() if made.tries == route.tries]
        if each and count * each[0] > _LONG:
            forecast = f"This is forecast to take {duration(count * each[0])} on two cores."
            run.note("forecast", f"{forecast} {advice(self.problem, self._planner.costs)}")
        with self._advising():
            engine = self._engine(route, run)
            acceptance = 2.0**-route.log2_tries
            if self._remote is None or purpose == "pilot":  # A pilot's panel may shape a plan.
                yield from engine.panels(count, purpose, seed, run, acceptance)
            else:
                yield from self._remote.panels(engine, count, purpose, seed, run, acceptance)

    @contextmanager
    def _advising(self) -> Iterator[None]:
        try:
            yield
        except TimeLimitError:
            # A plan that is already fixed leaves no choice of quotas.
            what = "Allow more time." if self._fixed else advice(self.problem, self._planner.costs)
            raise TimeLimitError(f"The time limit was reached. {what}") from None

    def _profiles(self) -> IntArray:
        marks = np.zeros(len(self.problem.ids), np.int64)
        marks[self._reduced.seated] = -1
        marks[self._reduced.people] = 1 if self._weights is None else self._weights
        return canonical_form(self.problem).coded.profiles(marks)

    def _certain(
        self, unseen: BoolArray, unmissed: BoolArray, run: Run
    ) -> tuple[BoolArray, BoolArray]:
        # Presolve has proved it for those whom it dropped or seated.
        never = unseen.copy()
        always = unmissed.copy()
        people = self._reduced.people
        if len(people):
            coded = self._reduced.coded
            never[people], always[people] = prove_certain(
                coded, unseen[people], unmissed[people], run
            )
        return never, always


def _starts(chains: int, panel_seconds: float) -> int:
    """How many exact panels the chains start from."""
    least = 2 if panel_seconds < _FOR_SECOND_START else 1
    return max(least, min(chains, int(_FOR_STARTS / panel_seconds)))
