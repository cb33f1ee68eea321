"""Several chains that take turns to supply a list of panels."""

import math
import time
from collections.abc import Iterator

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.procedure.walk.chain import STEPS_A_CALL, Chain, chain_parameters, roam_all
from bylot.procedure.walk.neighbours import Neighbours
from bylot.procedure.walk.plan import WalkPlan

_BURN_IN = 60  # In panels' worth of steps.
_MOST_SEATS_A_ROUND = 20_000
_MOST_PANELS_A_ROUND = 64  # A small panel here may be a large one with those whom presolve seated.


class Walker:
    """Panel n of a list comes from chain n modulo the number of chains."""

    def __init__(
        self, coded: Coded, neighbours: Neighbours, weights: FloatArray, plan: WalkPlan
    ) -> None:
        self.coded = coded
        self.plan = plan
        self._digest = plan.digest(coded, weights)
        self._ground = chain_parameters(coded, neighbours, weights, np.array(plan.leniency))

    def from_exact(self, starts: IntArray, seed: str) -> list[Chain]:
        """Chains that share out these exact panels. Every panel that they keep is exact too."""
        return [
            Chain(self.coded, starts[n % len(starts)], stream(self._digest, "walk", seed, n))
            for n in range(self.plan.chains)
        ]

    def from_any(self, panel: IntArray, seed: str, count: int, run: Run) -> list[Chain]:
        """Chains for `count` panels, scattered from one valid panel and burnt in.

        What they keep is only approximately right.
        """
        run.report("burning-in")
        numbers = range(min(count, self.plan.chains))
        chains = [Chain(self.coded, panel, stream(self._digest, "walk", seed, n)) for n in numbers]
        free = self._ground._replace(leniency=np.ones_like(self._ground.leniency))
        roam_all(chains, free, 50 * self.coded.size, run)
        steps = max(_BURN_IN * self.plan.steps, 200_000)
        for n, seen in enumerate(roam_all(chains, self._ground, steps, run)):
            if seen.visits == 0:  # It has not found its way back, and might never.
                chains[n] = Chain(self.coded, panel, stream(self._digest, "walk", seed, -1 - n))
        roam_all(chains, self._ground, steps, run)
        return chains

    def panels(self, chains: list[Chain], count: int, stretch: int, run: Run) -> Iterator[IntArray]:
        """Yield `count` panels in batches, with `stretch` times the plan's spacing."""
        started = time.monotonic()
        size = self.coded.size
        chains = chains[:count]
        share = min(STEPS_A_CALL * 0.7 / (self.plan.steps * stretch), _MOST_SEATS_A_ROUND / size)
        done = 0
        while done < count:
            each = min(
                math.ceil(share), _MOST_PANELS_A_ROUND, math.ceil((count - done) / len(chains))
            )
            out = np.empty((len(chains), each, size), np.int64)
            self._fill(chains, self.plan.spacing * stretch, out, run)
            batch = out.transpose(1, 0, 2).reshape(-1, size)[: count - done]
            done += len(batch)
            run.report("walking", done, count, (time.monotonic() - started) * (count / done - 1))
            yield batch

    def _fill(self, chains: list[Chain], spacing: int, out: IntArray, run: Run) -> None:
        kept = [0] * len(chains)

        def advance(n: int) -> None:
            kept[n] += chains[n].advance(self._ground, STEPS_A_CALL, spacing, out[n, kept[n] :])

        while unfinished := [n for n in range(len(chains)) if kept[n] < out.shape[1]]:
            run.each(advance, unfinished)
