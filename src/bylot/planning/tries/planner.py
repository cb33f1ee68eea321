"""From a problem to an engine: fit the tilt, lay out the table, and check the model by pilots.

Pilots have streams of their own and never see the user's seed. No clock is read.
"""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.planning.tries.importance import ImportanceSampler
from bylot.planning.tries.layout import MOST_ENTRIES, Layout, Layouts
from bylot.planning.tries.normal_approximation import NormalApproximation
from bylot.planning.tries.tilt import LARGEST_LOG, SHARP, Tilt, fit_tilt, plan_tilt
from bylot.planning.tries.variance_thresholds import add_stages
from bylot.procedure.tries.branches import MainBranch, Proposal, build_proposal
from bylot.procedure.tries.engine import Engine
from bylot.procedure.tries.factors import table_values
from bylot.procedure.tries.limits import LONGEST_CHUNK, LimitError
from bylot.procedure.tries.plan import TriesPlan

SMALL_POOL = 1000
"""People. The model serves a larger pool well, and measuring takes longer."""

_QUICK = 0.25  # Nominal seconds that may be spent before it is known that a panel exists.
_HOPELESS = 1e5  # Nominal seconds beyond which a larger table would only delay the bad news.
_HOPELESS_BUDGET = 30  # Nominal seconds of tries for which the table is then chosen.
_SLOW = 1.5  # Nominal seconds a panel, from which a small pool's table is chosen by measuring.
_VERY_SLOW = 10.0  # Nominal seconds in all, from which that is done thoroughly.
_REPLANS = 3
_LEAST_SURPRISE = 3  # A smaller error of the model is not worth a second plan.
_LEAST_SAVING = 0.7  # A second plan must take at most this share of the first one's time.
_REFIT_SECONDS = 0.01  # A quicker draw does not repay refitting the tilt.
_RARE_ENTRIES = 4e7  # In all rare tables together, at most.
_RARE_ENTRIES_A_SECOND = 2e7  # Of the draw's nominal time.
_PILOT_SECONDS = 0.06
_LEAST_ACCEPTANCE = 1e-280


@dataclass(frozen=True, slots=True)
class Planned:
    """An engine and what to expect of it."""

    engine: Engine
    acceptance: float
    try_seconds: float
    """On the nominal machine of the cost model."""
    surprise: float
    """How many times more tries the pilots found a panel to need than the model did."""

    @property
    def panel_seconds(self) -> float:
        return self.try_seconds / self.acceptance


class Planner:
    """Plans for a presolved problem with at least one seat.

    Parameters
    ----------
    coded : Coded
        The problem.
    weights : IntArray or None
        μ of each person, if they differ.
    ensure_feasible : callable
        Called before any long work, unless a pilot has found a panel. It raises if there is none.
    tilt : bool
        Whether to fit the values' factors t. If not, they are all 1.
    """

    def __init__(
        self,
        coded: Coded,
        weights: IntArray | None,
        ensure_feasible: Callable[[Run], object],
        *,
        tilt: bool = True,
    ) -> None:
        self._coded = coded
        self._ensure_feasible = ensure_feasible
        self._tilted = tilt
        self._weights = None if weights is None else tuple(weights.tolist())
        self._logs = np.zeros(coded.people) if weights is None else np.log(weights)
        self._tilt = fit_tilt(coded, self._logs, coded.households, seats_only=not tilt)
        self._layouts = Layouts(coded, self._logs, self._tilt)
        self._best_layout = cache(self._layouts.best)
        self._feasible = False

    @property
    def costs(self) -> FloatArray:
        """About −log of the share of tries that each value's quota lets through."""
        return self._layouts.costs

    def plan(self, demand: float, run: Run, *, splitting: bool = True) -> Planned:
        """An engine that is quick for about `demand` panels."""
        run.report("planning")
        self._feasible = False  # It shortens the pilots, so it must not outlast one plan.
        if splitting and self._repays_measuring(demand, 1.0):
            return self._measured(demand, run)
        layout = self._best_layout(float(demand))
        if self._tilted and layout.seconds(1) > _HOPELESS:
            layout = self._layouts.best(_HOPELESS_BUDGET / layout.seconds(1))
        for _ in range(_REPLANS):
            if layout.seconds(1) > _QUICK:
                self._prove_feasible(run)
            planned = self._build(layout if splitting else replace(layout, stages=()), demand, run)
            # The pilot corrects the model. Plan again if that saves more than a table costs.
            surprise = planned.surprise
            seconds = demand * planned.panel_seconds
            if surprise < _LEAST_SURPRISE or not _QUICK < seconds < _HOPELESS or not splitting:
                break
            if self._repays_measuring(demand, surprise):
                del planned
                return self._measured(demand * surprise, run)
            better = self._layouts.best(demand * surprise)
            if better.seconds(demand * surprise) > _LEAST_SAVING * seconds:
                break
            layout = better
            del planned  # Frees its table before the next is built.
        else:
            planned = self._build(layout, demand, run)
        return planned

    def seconds(self, demand: float, surprise: float) -> float:
        """The nominal time for `demand` panels, with the model corrected by an earlier pilot."""
        return self._best_layout(demand * surprise).seconds(demand * surprise)

    def is_slow_and_plain(self, least: float, surprise: float = 1.0) -> bool:
        """Whether a panel takes over `least` seconds, with cells too small for any stage to pay."""
        layout = self._best_layout(1.0)
        is_plain = layout.encoding.sort_feature is not None and not layout.stages
        return is_plain and layout.seconds(surprise) > least

    def _repays_measuring(self, demand: float, surprise: float) -> bool:
        # Under the uniform law, the measuring and the larger table cost about what they save.
        if self._weights is None or demand < 1 or self._coded.people > SMALL_POOL:
            return False
        is_slow = self.is_slow_and_plain(_SLOW, surprise)
        return is_slow and self._best_layout(1.0).seconds(surprise) < _HOPELESS

    def _measured(self, demand: float, run: Run) -> Planned:
        """An engine with the largest table, whose axes and tilt are chosen by measuring."""
        # Most draws need not wait for these.
        from bylot.planning.tries.measured_axes import measure_axes
        from bylot.planning.tries.measured_tilt import measure_acceptance

        coded = self._coded
        self._prove_feasible(run)
        layout = self._best_layout(1.0)
        plan = self._plan_of(layout, self._refit(layout), demand)
        thorough = layout.seconds(demand) > _VERY_SLOW
        plan = measure_axes(coded, plan, MOST_ENTRIES, run, thorough=thorough)
        plan, proposal = _within_limits(coded, plan, run)
        household_cost = self._layouts.encodings.cost(layout.encoding)
        acceptance = measure_acceptance(plan, proposal) * math.exp(-household_cost)
        acceptance = max(acceptance, _LEAST_ACCEPTANCE)
        engine = Engine(plan, MainBranch(proposal, []), [])
        return Planned(engine, acceptance, layout.try_seconds, _surprise(layout, acceptance))

    def _prove_feasible(self, run: Run) -> None:
        if not self._feasible:
            self._ensure_feasible(run)
            self._feasible = True

    def _refit(self, layout: Layout) -> Tilt:
        """Centre the narrow quotas that the table or a stage enforces on their inside."""
        coded = self._coded
        if layout.seconds(1) < _REFIT_SECONDS and not layout.encoding.fold_households:
            return self._tilt
        values = [*(axis.value for axis in layout.axes), *layout.stages]
        enforced = table_values(coded, layout.encoding.sort_feature, values)
        variances = NormalApproximation(coded, self._tilt).variances
        narrow = (coded.high - coded.low) ** 2 <= 4 * variances + 1
        units = self._layouts.encodings.units(layout.encoding)
        softness = np.where(enforced & narrow, 1.0, SHARP)
        return fit_tilt(coded, self._logs, units, softness, self._tilt, seats_only=not self._tilted)

    def _plan_of(self, layout: Layout, tilt: Tilt, demand: float) -> TriesPlan:
        """The plan for this table, with no stages yet."""
        base, factors = plan_tilt(tilt.theta)
        return TriesPlan(
            base=base,
            factors=factors,
            seats_modulus=0 if layout.seats_modulus > self._coded.size else layout.seats_modulus,
            axes=layout.axes,
            chunk=_chunk_size(layout.seconds(demand), layout.try_seconds),
            weights=self._weights,
            **layout.encoding._asdict(),
        )

    def _build(self, layout: Layout, demand: float, run: Run) -> Planned:
        coded = self._coded
        tilt = self._refit(layout)
        plan, proposal = _within_limits(coded, self._plan_of(layout, tilt, demand), run)
        if proposal.table.mantissa == 0:
            self._prove_feasible(run)
        entries = min(_RARE_ENTRIES, _RARE_ENTRIES_A_SECOND * layout.seconds(demand))
        engine = add_stages(proposal, plan, list(layout.stages), entries, run)
        hits, tries = self._pilot(engine, layout, run)
        acceptance = max(hits, 0.5) / tries
        if hits == 0:
            self._prove_feasible(run)
        if hits < 2 and (hits == 0 or demand > 1):
            sampler = ImportanceSampler(proposal, self.order(plan), engine.digest)
            household_cost = self._layouts.encodings.cost(layout.encoding)
            guess = sampler.guess(NormalApproximation(coded, tilt), household_cost) * _gain(engine)
            acceptance = min(max(guess, _LEAST_ACCEPTANCE), (hits + 1) / tries)
        return Planned(engine, acceptance, layout.try_seconds, _surprise(layout, acceptance))

    def order(self, plan: TriesPlan) -> list[int]:
        """The values outside this plan's table, in the order of an importance sampler's stages."""
        values = [axis.value for axis in plan.axes]
        order, _ = self._layouts.stage_order(plan.sort_feature, values)
        return [int(value) for value in order]

    def _pilot(self, engine: Engine, layout: Layout, run: Run) -> tuple[int, int]:
        """Successes and tries of a short pilot, which is skipped where it would find nothing."""
        chunk_seconds = engine.plan.chunk * layout.try_seconds
        chunks = 1 if self._feasible else math.ceil(_PILOT_SECONDS / chunk_seconds)
        hits = 0
        tries = 0
        pilots = run.map(lambda number: engine.chunk("pilot", "", number), range(chunks))
        with closing(pilots):
            for panels in pilots:
                hits += len(panels)
                tries += engine.plan.chunk
                if hits:
                    self._feasible = True
                    break
        return hits, tries


def _chunk_size(seconds: float, try_seconds: float) -> int:
    """A power of two. A chunk takes from about 1 ms, when the first will do, to about 15 ms."""
    tries = min(max(seconds / 30, 1e-3), 0.015) / 2 / try_seconds
    return min(1 << max(6, round(math.log2(tries))), LONGEST_CHUNK)


def _surprise(layout: Layout, acceptance: float) -> float:
    return math.exp(min(layout.log_acceptance - math.log(acceptance), LARGEST_LOG))


def _gain(engine: Engine) -> float:
    """total ÷ Σ masses: how many times more often a try succeeds than with the table alone."""
    return engine.main.proposal.table.mantissa / math.fsum(engine.masses)


def _within_limits(coded: Coded, plan: TriesPlan, run: Run) -> tuple[TriesPlan, Proposal]:
    """The plan and its proposal, with less in the table where the model misjudged its size."""
    while plan.axes or plan.fold_households:
        try:
            return plan, build_proposal(coded, plan, run)
        except LimitError:
            if plan.axes:
                plan = replace(plan, axes=plan.axes[:-1])
            else:
                plan = replace(plan, fold_households=plan.lanes > 0, lanes=max(plan.lanes - 1, 0))
    return plan, build_proposal(coded, plan, run)
