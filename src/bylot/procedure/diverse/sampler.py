"""The candidates that the screen keeps, by tries or by the walk. Specification: "Routes".

The screen has streams of its own, so a try and its screening are together one more kind of try,
and the first that succeeds is exact.

A walk's candidates depend on each other, so the first one kept need not be exact: it would favour
those that follow a long run of rejections. Each chain therefore starts at a candidate that was
kept. A candidate and its screening are together a Markov chain. Watched only when it is kept, that
chain's stationary law is the usual one given that it is kept, which is the law of the start. So
every panel that one chain keeps is exact, and the chains supply the list in fixed turns.
"""

import math
import time
from collections.abc import Iterator

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.procedure.diverse.law import DiverseLaw
from bylot.procedure.diverse.screen import Screen, screened
from bylot.procedure.route import Route
from bylot.procedure.sampling import PanelBatches, SampleRequest
from bylot.procedure.tries.chunks import first_successes
from bylot.procedure.walk.plan import WalkPlan
from bylot.procedure.weighted import RouteSampler, Successes

_COPIES = 256
"""Frozen. The candidates in a chunk, when presolve leaves only one."""

_MOST_TURNS = 64  # Speed only: how many candidates a chain makes between screenings.


class DiverseSampler(RouteSampler):
    """Samples a diverse law by any route of its proposal."""

    def __init__(self, law: DiverseLaw) -> None:
        super().__init__(law.proposal)
        self._screen = Screen.of(law.pooling)
        self._key = law.digest()

    def sample(
        self, route: Route, request: SampleRequest, run: Run, successes: Successes | None = None
    ) -> PanelBatches:
        successes = successes or self.successes
        if route.walk is None:
            return PanelBatches(successes(route, request.count, "try", request.seed, run))
        batches = self._kept_in_turn(route, route.walk, request, run, successes)
        return PanelBatches(batches, route.walk.chains, route.starts)

    def successes(
        self, route: Route, count: int, purpose: str, seed: str, run: Run
    ) -> Iterator[IntArray]:
        """For the purpose "try", panels. For any other, the kept candidates, to walk from."""
        engine = None if route.tries is None else self.engine(route, run)

        def chunk(number: int) -> IntArray:
            if engine is None:
                candidates = np.empty((_COPIES, 0), np.int64)
            else:
                candidates = engine.chunk(purpose, seed, number)
            if len(candidates) == 0:
                return candidates
            rng = stream(self._key, purpose, seed, number)
            kept, panels = screened(self._screen, self.law.reduced.restore(candidates), rng)
            return panels if purpose == "try" else candidates[kept]

        length = _COPIES if engine is None else engine.plan.chunk
        return first_successes(chunk, length, count, run, route.acceptance)

    def _kept_in_turn(
        self, route: Route, plan: WalkPlan, request: SampleRequest, run: Run, successes: Successes
    ) -> Iterator[IntArray]:
        """Panel m is the next that is kept of chain m mod the number of chains."""
        walker, chains = self.start_walk(route, plan, request, run, successes)
        chains = chains[: request.count]
        started = time.monotonic()
        reduced = self.law.reduced
        size = reduced.coded.size + len(reduced.seated)
        rngs = [stream(self._key, "walk", request.seed, number) for number in range(len(chains))]
        waiting = [np.empty((0, size), np.int64) for _ in chains]
        done = 0
        while done < request.count:
            turns = min(_MOST_TURNS, math.ceil((request.count - done) / len(chains)))
            behind = [number for number, panels in enumerate(waiting) if len(panels) < turns]
            if going := [chains[number] for number in behind]:
                quiet = Run(run.threads, run.seconds_left())
                batches = walker.panels(going, turns * len(going), request.stretch, quiet)
                made = reduced.restore(np.concatenate(list(batches)))
                for place, number in enumerate(behind):
                    _, panels = screened(self._screen, made[place :: len(going)], rngs[number])
                    waiting[number] = np.concatenate([waiting[number], panels])
            ready = min(turns, *map(len, waiting))
            batch = np.stack([panels[:ready] for panels in waiting], axis=1).reshape(-1, size)
            batch = batch[: request.count - done]
            waiting = [panels[ready:] for panels in waiting]
            done += len(batch)
            seconds = (time.monotonic() - started) * (request.count / done - 1) if done else None
            run.report("walking", done, request.count, seconds)
            if ready:
                yield batch
