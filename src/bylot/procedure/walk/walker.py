"""Several chains that take turns to supply a list of panels (procedure-walk.md, "Chains").

A *visit* is a step that ends on a valid panel, whether or not it moved. Let V(x, y) be the
probability that the next visit after the panel x is to y.

**Visits are reversible for the wanted law.** V(x, y) is a sum over the paths from x to y that pass
through invalid sets alone. Every step is reversible for W (see `chain`), so W(x) times a path's
probability is W(y) times that of the same path backwards. Summing gives

    W(x) × V(x, y) = W(y) × V(y, x),

and W is Π μ on valid panels. A reversible chain on finitely many states always comes back, so
Σ V(y, x) over x is 1. Hence Σ W(x) × V(x, y) over x is W(y): the wanted law is stationary for V.

**So every kept panel is exact.** If a chain's start has the wanted law, so has its next visit, and
so has visit number t, 2t, 3t… for any t. That needs t to be fixed beforehand, which the plan does,
and every excursion to run to its end: a time limit ends the whole run instead. Panels of one chain,
or of chains that share a start, are not independent.

**A walk must not be given up.** Its time depends on the panel that it reaches, which that of tries
does not. To drop a slow run and take a new seed would favour the panels that are quickly reached.
So a run that a time limit ended is repeated with the same plan and seed. bylot never plans a walk
for one exact draw, and `verify` warns of a plan that has one.
"""

import math
import time
from collections.abc import Iterator

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.procedure.walk.chain import STEPS_A_CALL, Chain, chain_parameters, run_chains
from bylot.procedure.walk.neighbours import Neighbours
from bylot.procedure.walk.plan import WalkPlan

# Frozen ("Approximate starts"), and unused from exact starts. They are generous rules of thumb, and
# prove nothing.
_SCATTER_STEPS_A_SEAT = 50  # So each member is offered about 50 swaps that no quota hinders.
_BURN_IN_PANELS = 60  # Each half of the burn-in is as long as this many panels take,
_LEAST_BURN_IN_STEPS = 200_000  # and at least this long, in case the plan's panels are very cheap.

# Speed only: how many panels each chain makes for one batch.
_SHARE_OF_A_CALL = 0.7  # So that most chains need just one call of the kernel.
_MOST_SEATS_A_BATCH = 20_000
_MOST_PANELS_A_BATCH = 64  # A small panel here may be a large one with those whom presolve seated.


class Walker:
    """The walk for one problem, law and plan.

    Parameters
    ----------
    coded : Coded
        The problem that the method draws from.
    neighbours : Neighbours
        Its graph, from `find_neighbours`.
    weights : FloatArray
        Each person's μ.
    plan : WalkPlan
        The leniencies, the spacing and the number of chains.
    """

    def __init__(
        self, coded: Coded, neighbours: Neighbours, weights: FloatArray, plan: WalkPlan
    ) -> None:
        self.coded = coded
        self.plan = plan
        self._key = plan.digest(coded, weights)
        self._parameters = chain_parameters(coded, neighbours, weights, np.array(plan.leniency))

    def from_exact(self, starts: IntArray, seed: str) -> list[Chain]:
        """Chains that share out these exact panels. Every panel that they keep is exact too."""
        numbers = range(self.plan.chains)
        return [self._chain(starts[number % len(starts)], seed, number) for number in numbers]

    def from_any(self, panel: IntArray, seed: str, count: int, run: Run) -> list[Chain]:
        """Chains for `count` panels, scattered from one valid panel and burnt in.

        Their starts do not have the wanted law, so what they keep is only approximately right.
        """
        run.report("burning-in")
        parameters = self._parameters
        chains = [self._chain(panel, seed, n) for n in range(min(count, self.plan.chains))]

        without_quotas = parameters._replace(leniency=np.ones_like(parameters.leniency))
        run_chains(chains, without_quotas, _SCATTER_STEPS_A_SEAT * self.coded.size, run)

        steps = max(_BURN_IN_PANELS * self.plan.steps, _LEAST_BURN_IN_STEPS)
        for number, sums in enumerate(run_chains(chains, parameters, steps, run)):
            if sums.visits == 0:
                # Its way back may take too long. A negative number names a stream not yet used.
                chains[number] = self._chain(panel, seed, -1 - number)
        run_chains(chains, parameters, steps, run)
        return chains

    def panels(self, chains: list[Chain], count: int, stretch: int, run: Run) -> Iterator[IntArray]:
        """Yield the list of panels in batches. Panel m is from chain m mod the number of chains.

        Parameters
        ----------
        chains : list of Chain
            From `from_exact` or `from_any`.
        count : int
            M, the length of the list.
        stretch : int
            A multiple of the plan's spacing. It is 1 in the procedure, and more only to estimate
            chances from a walk that mixes slowly.
        run : Run
            The threads, progress and time limit. Neither they nor the batches change a panel.
        """
        started = time.monotonic()
        size = self.coded.size
        chains = chains[:count]
        in_one_call = STEPS_A_CALL * _SHARE_OF_A_CALL / (self.plan.steps * stretch)
        most = math.ceil(min(in_one_call, _MOST_SEATS_A_BATCH / size, _MOST_PANELS_A_BATCH))
        done = 0
        while done < count:
            each = min(most, math.ceil((count - done) / len(chains)))
            by_chain = np.empty((len(chains), each, size), np.int64)
            self._fill(chains, self.plan.spacing * stretch, by_chain, run)
            batch = by_chain.swapaxes(0, 1).reshape(-1, size)[: count - done]
            done += len(batch)
            run.report("walking", done, count, (time.monotonic() - started) * (count / done - 1))
            yield batch

    def _chain(self, start: IntArray, seed: str, number: int) -> Chain:
        return Chain(self.coded, start, stream(self._key, "walk", seed, number))

    def _fill(self, chains: list[Chain], spacing: int, out: IntArray, run: Run) -> None:
        """Advance every chain until it has filled its part of `out`, however long that takes."""
        kept = [0] * len(chains)

        def advance(n: int) -> None:
            kept[n] += chains[n].advance(self._parameters, STEPS_A_CALL, spacing, out[n, kept[n] :])

        while unfinished := [n for n in range(len(chains)) if kept[n] < out.shape[1]]:
            run.each(advance, unfinished)
