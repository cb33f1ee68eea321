"""The methods that optimise fairness and give an explicit distribution over panels."""

import math
from collections.abc import Iterator

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.digests import digest_of
from bylot.core.canonical.randomness import below, choose, stream
from bylot.core.kernels import kernel
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Chances
from bylot.core.stored import Data, parse, require
from bylot.methods.base import Method, Options
from bylot.methods.supply import PanelBatches, SampleRequest
from bylot.planning.existence import panel_or_raise, presolved
from bylot.planning.targets.optimum import Optimum, fairest
from bylot.procedure.distribution import Distribution, distribution_of

_CHUNK = 256


class Explicit(Method):
    """Takes a panel by its share, then gives each profile's seats to its people uniformly."""

    _rounds = True

    def __init__(self, problem: Problem, options: Options, run: Run) -> None:
        super().__init__(problem, options, run)
        self._reduced = presolved(problem, options.stored, run)
        if options.stored is None:
            self._law, gap = self._optimise(options.gap, run)
        else:
            self._law = parse(Distribution, options.stored.law, "law")
            gap = math.inf
            require(options.stored.route is None, "This method has no route.")
        coded = self._reduced.coded
        panels = self._law.panels(coded)
        profiles = self._law.profiles(coded)
        shares = np.array(self._law.shares)
        sizes = np.bincount(profiles)
        seats = np.bincount(profiles[panels].ravel(), np.repeat(shares, coded.size), len(sizes))
        self._optimum = Optimum((seats / sizes)[profiles], gap, panels, shares, profiles)
        self._digest = digest_of(["explicit", coded.digest().hex(), self._law_data()])

    def _optimise(self, gap: float | None, run: Run) -> tuple[Distribution, float]:
        coded = self._reduced.coded
        seated = len(self._reduced.seated)
        law = Distribution((), ((),), (1.0,))
        proved = 0.0
        if coded.size:
            start = panel_or_raise(self.problem, coded, run)
            best = fairest(coded, self.method, start, gap, run, seated=seated)
            law = distribution_of(coded, best.panels, best.shares.tolist(), best.profiles)
            proved = best.gap
        support = f"The distribution has {len(law.shares):,} kinds of panel."
        run.note("optimum", f"The proved gap to the optimum is {proved:.1e}. {support}")
        return law, proved

    def _law_data(self) -> Data:
        law = self._law
        return {"excluded": law.excluded, "columns": law.columns, "shares": law.shares}

    def _lines(self, order: SampleRequest, run: Run) -> PanelBatches:
        from bylot.procedure.rounding import round_to_lines

        optimum = self._optimum
        state = stream(self._digest, "rounding", order.seed, 0)
        columns = optimum.profiles[optimum.panels]
        lines = round_to_lines(columns, optimum.shares, optimum.profiles, order.count, state, run)
        batches = (lines[done : done + _CHUNK] for done in range(0, order.count, _CHUNK))
        return PanelBatches(map(self._reduced.restore, batches))

    def _supply(self, order: SampleRequest, run: Run) -> PanelBatches:
        return PanelBatches(self._batches(order, run))

    def _batches(self, order: SampleRequest, run: Run) -> Iterator[IntArray]:
        optimum = self._optimum
        columns = optimum.profiles[optimum.panels]
        firsts = np.append(0, np.cumsum(np.bincount(optimum.profiles)))
        for number, done in enumerate(range(0, order.count, _CHUNK)):
            run.report("drawing-panels", done, order.count)
            out = np.empty((min(_CHUNK, order.count - done), columns.shape[1]), np.int64)
            people = np.argsort(optimum.profiles, kind="stable")
            state = stream(self._digest, "try", order.seed, number)
            _deal(columns, optimum.shares, firsts, people, out, state)
            yield self._reduced.restore(out)

    def chances(
        self,
        seed: str | None = None,
        *,
        panels: int = 10_000,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> Chances:
        optimum = self._optimum
        chances = np.zeros(len(self.problem.ids))
        chances[self._reduced.seated] = 1.0
        # Shares sum to 1 only up to rounding, so certainty is read off the panels themselves.
        sizes = np.bincount(optimum.profiles)
        seats = np.bincount(optimum.profiles[optimum.panels].ravel(), minlength=len(sizes))
        certain = (seats == sizes * len(optimum.panels))[optimum.profiles]
        chances[self._reduced.people] = np.where(
            certain, 1.0, np.minimum(optimum.chances, 1 - 1e-16)
        )
        return self._known_chances(chances, chances, chances)


class LexiMin(Explicit):
    """The lowest chance is as high as it can be, then the next lowest, and so on."""

    method = "leximin"


class Maximin(Explicit):
    """The lowest chance is as high as it can be."""

    method = "maximin"


class Nash(Explicit):
    """The product of the chances is as high as it can be."""

    method = "nash"


class Goldilocks(Explicit):
    """The highest and the lowest chances are both kept near the even one."""

    method = "goldilocks"


@kernel
def _deal(
    columns: IntArray,
    shares: FloatArray,
    firsts: IntArray,
    people: IntArray,
    out: IntArray,
    state: WordArray,
) -> None:
    """Fill `out` with panels. `people` is sorted by profile, and `firsts` is where each starts."""
    for row in range(len(out)):
        column = columns[choose(state, shares, len(shares), 1.0)]
        taken = 0
        for seat in range(len(column)):
            taken = taken + 1 if seat > 0 and column[seat] == column[seat - 1] else 0
            place = firsts[column[seat]] + taken
            other = place + below(state, firsts[column[seat] + 1] - place)
            people[place], people[other] = people[other], people[place]
            out[row, seat] = people[place]
