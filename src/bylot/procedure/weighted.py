"""The weighted law, of which the uniform law is one case, and how a route samples it.

Specification: procedure.md, "Routes".
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.core.stored import DamagedError, Data, parse
from bylot.procedure.engines import build_engine
from bylot.procedure.plan import StoredPlan
from bylot.procedure.presolve import Reduced
from bylot.procedure.route import Route
from bylot.procedure.sampling import PanelBatches, SampleRequest
from bylot.procedure.tries.chunks import TryEngine
from bylot.procedure.walk.chain import Chain
from bylot.procedure.walk.neighbours import Neighbours, find_neighbours
from bylot.procedure.walk.plan import WalkPlan
from bylot.procedure.walk.walker import Walker

_BATCH = 1024  # Copies of the only valid panel that are held at once. It affects memory alone.

Successes = Callable[[Route, int, str, str, Run], Iterator[IntArray]]
"""`RouteSampler.successes`, or something that gives the same panels."""


@dataclass(frozen=True, slots=True, eq=False)
class WeightedLaw:
    """P(S) ∝ Π μᵢ over the members i of S, for each valid panel S of `reduced`."""

    reduced: Reduced
    weights: IntArray | None = None
    """μ of each person of `reduced.coded`. None means 1 for all, which is the uniform law."""
    data: Data = field(default_factory=dict)
    """As a plan stores it."""
    targets: FloatArray | None = None
    """The chances that the weights aim at, for everyone. Sampling ignores them."""
    known_panel: IntArray | None = None
    """A valid panel of `reduced.coded`, to spare planning a search. Sampling ignores it."""

    @property
    def real_weights(self) -> FloatArray:
        """μ as doubles, which hold it exactly."""
        if self.weights is None:
            return np.ones(self.reduced.coded.people)
        return self.weights.astype(np.float64)

    def route_of(self, plan: StoredPlan) -> Route:
        """The route that a plan of this law states. Raises `DamagedError`."""
        return Route.parse(plan, self.reduced.coded, self.weights)


@dataclass(frozen=True, slots=True)
class _NoKeys:
    """The stored law of `maxent`. It is empty, so a plan made before the seed favours nobody."""


def read_uniform(plan: StoredPlan, coded: Coded, presolved: Reduced) -> WeightedLaw:
    """The law of a `maxent` plan."""
    parse(_NoKeys, plan.law, "law")
    return WeightedLaw(presolved)


class RouteSampler:
    """Samples a weighted law by any route, and keeps what is costly to build."""

    def __init__(self, law: WeightedLaw) -> None:
        self.law = law
        self.built: TryEngine | None = None
        """The last engine. Only one is kept, since its table may be large."""
        self._neighbours: Neighbours | None = None

    def sample(
        self, route: Route, request: SampleRequest, run: Run, successes: Successes | None = None
    ) -> PanelBatches:
        """The route's panels, with those whom presolve or the face seated added to each."""
        successes = successes or self.successes
        restore = self.law.reduced.restore
        if route.walk is not None:
            batches = self._walk(route, route.walk, request, run, successes)
            return PanelBatches(map(restore, batches), route.walk.chains, route.starts)
        if route.tries is not None:
            batches = successes(route, request.count, "try", request.seed, run)
            return PanelBatches(map(restore, batches))
        sizes = (min(_BATCH, request.count - done) for done in range(0, request.count, _BATCH))
        return PanelBatches(restore(np.empty((size, 0), np.int64)) for size in sizes)

    def successes(
        self, route: Route, count: int, purpose: str, seed: str, run: Run
    ) -> Iterator[IntArray]:
        """The first `count` successful tries: independent panels with exactly the law."""
        return self.engine(route, run).panels(count, purpose, seed, run, route.acceptance)

    def engine(self, route: Route, run: Run) -> TryEngine:
        """The engine for a route's tries. Raises `DamagedError` if it could not give the law."""
        assert route.tries is not None
        if self.built is None or self.built.plan != route.tries:
            self.built = None  # Frees its table before the next is built.
            try:
                self.built = build_engine(self.law.reduced.coded, route.tries, run)
            except ValueError as error:
                raise DamagedError(str(error)) from None
        return self.built

    def neighbours(self, run: Run) -> Neighbours:
        """The swaps that a walk proposes, which follow from the problem alone."""
        if self._neighbours is None:
            self._neighbours = find_neighbours(self.law.reduced.coded, run)
        return self._neighbours

    def start_walk(
        self, route: Route, plan: WalkPlan, request: SampleRequest, run: Run, successes: Successes
    ) -> tuple[Walker, list[Chain]]:
        """The route's walk, and its chains at their starts."""
        walker = Walker(self.law.reduced.coded, self.neighbours(run), self.law.real_weights, plan)
        if route.origin is None:
            starts = successes(route, min(request.count, route.starts), "start", request.seed, run)
            chains = walker.from_exact(np.concatenate(list(starts)), request.seed)
        else:
            chains = walker.from_any(np.array(route.origin), request.seed, request.count, run)
        return walker, chains

    def _walk(
        self, route: Route, plan: WalkPlan, request: SampleRequest, run: Run, successes: Successes
    ) -> Iterator[IntArray]:
        walker, chains = self.start_walk(route, plan, request, run, successes)
        yield from walker.panels(chains, request.count, request.stretch, run)
