"""The one `Sampler`, over any law."""

from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import settle_seed
from bylot.core.errors import InputError
from bylot.core.kernels import announcing_compilation
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Chances, Draw, Plan, Sample, plan_data
from bylot.core.stored import Data
from bylot.methods.chances import (
    Intervals,
    estimate_chances,
    exchangeable_groups,
    explicit_chances,
    proved_certain,
)
from bylot.methods.reserves import check_reserves, with_reserves
from bylot.methods.seeds import remarks_on, seed_under
from bylot.methods.stream import PanelStream, poor_mixing
from bylot.planning.routes import RoutePlanner, TryPanels
from bylot.planning.walk.diagnostics import Diagnosis, InclusionCounts
from bylot.procedure.diverse.law import DiverseLaw
from bylot.procedure.explicit import ExplicitLaw
from bylot.procedure.listed import ListedLaw
from bylot.procedure.plan import StoredPlan
from bylot.procedure.replay import Law
from bylot.procedure.sampling import PanelBatches, SampleRequest
from bylot.procedure.weighted import WeightedLaw

_STRETCHES = (1, 4, 16)  # Of a walk's spacing, tried in turn while its diagnostics are poor.


class LawSampler:
    """Draws from a law. The methods that `Sampler` lacks are for the rest of bylot.

    With `stored`, the law is that plan's, and so is the route to its panels.
    """

    def __init__(
        self,
        problem: Problem,
        method: str,
        law: Law,
        run: Run,
        *,
        exact: bool = True,
        stored: StoredPlan | None = None,
        executor: Executor | None = None,
        procedure: str | None = None,
        tilt: bool = True,
        certificate: Data | None = None,
    ) -> None:
        self.problem = problem
        self.method = method
        self.law = law
        self.exact = exact
        self.certificate = certificate if stored is None else stored.certificate
        self.routes: RoutePlanner | None = None
        """Only a weighted or a diverse law has a choice of routes."""
        self._stored = stored
        self._threads = run.threads
        self._listener = run.listener
        self._draw_plan: Plan | None = None
        if isinstance(law, WeightedLaw | DiverseLaw):
            self.routes = RoutePlanner(
                problem, law, stored, _on(executor), procedure=procedure, tilt=tilt
            )
            self.routes.prepare(exact, run)

    def draw(
        self,
        seed: str | None = None,
        *,
        reserves: int | None = None,
        time_limit: float | None = None,
    ) -> Draw:
        run = self.new_run(time_limit)
        seed = self.settled(seed, run)
        plan = self.draw_plan(reserves, run)
        panels = self.stream(1, seed, time_limit=run.seconds_left())
        (members,) = np.concatenate(list(panels.places()))
        problem = self.problem
        seats = np.bincount(problem.codes[members].ravel(), minlength=len(problem.quotas))
        panel = Draw(
            members=tuple(problem.ids[place] for place in members),
            seats=tuple(seats.tolist()),
            seed=seed,
            method=self.method,
            exact=self.exact,
            plan=plan,
        )
        return with_reserves(problem, panel, members.tolist(), run) if plan.reserves else panel

    def sample(
        self,
        panels: int,
        seed: str | None = None,
        *,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> Sample:
        made = self.stream(panels, seed, independent=independent, time_limit=time_limit)
        listed = tuple(made)
        return Sample(
            panels=listed,
            seed=made.seed,
            method=self.method,
            exact=made.exact,
            independent=made.independent,
            effective_size=made.effective_size,
        )

    def stream(
        self,
        panels: int,
        seed: str | None = None,
        *,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> PanelStream:
        request = self.request(panels, seed, independent)
        run = self.new_run(time_limit)
        made = self._batches(request, independent, run)
        return PanelStream(self.problem, request, made, self.exact, run)

    def chances(
        self,
        seed: str | None = None,
        *,
        panels: int = 10_000,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> Chances:
        coded = canonical_form(self.problem).coded
        if isinstance(self.law, ExplicitLaw):
            known = explicit_chances(self.law, coded.people)
            return self._in_pool_order(Intervals(known, known, known))

        request = self.request(panels, seed, independent)
        run = self.new_run(time_limit)
        if isinstance(self.law, ListedLaw) and self._stored is not None:
            # A stored list may leave panels out, and then alike people need not have equal chances.
            groups = np.arange(coded.people)
        else:
            groups = exchangeable_groups(self.law, coded)
        counts, diagnosis = self._count_seats(request, independent, groups, run)
        found = Intervals(*(part[groups] for part in estimate_chances(counts, diagnosis)))
        never, always = proved_certain(self.law, found.estimate == 0, found.estimate == 1, run)
        if diagnosis.poor and not (never | always).all():
            run.note(poor_mixing(diagnosis, Message("mixing-advice.intervals")))
        found.high[never] = 0.0
        found.low[always] = 1.0
        return replace(
            self._in_pool_order(found),
            seed=request.seed,
            panels=panels,
            effective_size=diagnosis.effective_size,
        )

    def new_run(self, time_limit: float | None) -> Run:
        """A run with the threads and the listener that the sampler was prepared with."""
        return Run(self._threads, time_limit, self._listener)

    def request(self, panels: int, seed: str | None, independent: bool) -> SampleRequest:
        """The user's request, checked, with a seed."""
        if not isinstance(panels, int | np.integer) or panels < 1:
            raise InputError(Fault.of(Message("bad-panels", panels=repr(panels))))
        if independent and not self.exact:
            raise InputError(Fault.of(Message("approximate-and-independent")))
        return SampleRequest(int(panels), settle_seed(seed))

    def settled(self, seed: str | None, run: Run) -> str:
        """The seed of a draw or a lottery, in the one spelling that its plan may ask for."""
        seed = seed_under(self._stored, seed)
        for remark in remarks_on(seed):
            run.note(remark)
        return seed

    def draw_plan(self, reserves: int | None, run: Run) -> Plan:
        """The plan for one draw, with this many reserves unless a stored plan says how many."""
        if reserves is not None or (self._stored and self._stored.reserves):
            check_reserves(self.problem, reserves, self._stored)
        if self._draw_plan is None:
            self._draw_plan = self.plan_for(None, False, run)
        if not reserves or self._stored is not None:
            return self._draw_plan
        stored = StoredPlan.parse(plan_data(self._draw_plan))
        return replace(stored, reserves=int(reserves)).sealed()

    def plan_for(self, lines: int | None, independent: bool, run: Run) -> Plan:
        """The plan for a lottery of this many lines, or for one draw."""
        if self._stored is not None:
            _check_use(self._stored, lines, independent)
            return self._stored.sealed()
        plan = StoredPlan(self.method, self.exact, self._fingerprint, self.law.data, None, lines)
        plan = replace(plan.about(self.problem), certificate=self.certificate)
        if isinstance(self.law, DiverseLaw):
            plan = replace(plan, pooled=self.law.pooled)
        if self.routes is not None:
            with announcing_compilation(run):
                route = self.routes.choose(lines or 1, self.exact, independent, run)
            plan = replace(plan, route=route.data(), procedure=route.procedure)
        return plan.sealed()

    def lines(self, request: SampleRequest, independent: bool, run: Run) -> PanelStream:
        """A lottery's list: an explicit law rounded to its lines, or else a sample."""
        if isinstance(self.law, ExplicitLaw):
            with announcing_compilation(run):
                made = self.law.lines(request, run)
        else:
            made = self._batches(request, independent, run)
        return PanelStream(self.problem, request, made, self.exact, run)

    @cached_property
    def _fingerprint(self) -> Fingerprint:
        return Fingerprint.of(self.problem)

    def _batches(self, request: SampleRequest, independent: bool, run: Run) -> PanelBatches:
        if not isinstance(self.law, WeightedLaw | DiverseLaw):
            return self.law.sample(request, run)
        assert self.routes is not None
        with announcing_compilation(run):
            route = self.routes.choose(request.count, self.exact, independent, run)
        return self.routes.sample(route, request, run)

    def _count_seats(
        self, request: SampleRequest, independent: bool, groups: IntArray, run: Run
    ) -> tuple[InclusionCounts, Diagnosis]:
        for stretch in _STRETCHES:
            made = self._batches(replace(request, stretch=stretch), independent, run)
            counts = InclusionCounts(groups, request.count, made.chains, made.starts)
            for batch in made.rechecked(canonical_form(self.problem).coded, run):
                counts.add(batch)
            diagnosis = counts.diagnose()
            if not diagnosis.poor:
                break
        return counts, diagnosis

    def _in_pool_order(self, found: Intervals) -> Chances:
        """These chances as a result that rests on no sample."""
        ids = self.problem.ids
        numbers = np.argsort(canonical_form(self.problem).person_order)
        low = found.low[numbers]
        high = found.high[numbers]
        return Chances(
            ids=ids,
            estimate=found.estimate[numbers],
            low=low,
            high=high,
            target=None if self.law.targets is None else self.law.targets[numbers],
            never=tuple(ids[place] for place in np.flatnonzero(high == 0)),
            always=tuple(ids[place] for place in np.flatnonzero(low == 1)),
            method=self.method,
            exact=self.exact,
            seed=None,
            panels=0,
            effective_size=0.0,
        )


def as_law_sampler(sampler: object) -> LawSampler:
    """The sampler, which must be one that `prepare` made."""
    if not isinstance(sampler, LawSampler):
        raise InputError(Fault.of(Message("bad-sampler")))
    return sampler


def _on(executor: Executor | None) -> TryPanels | None:
    if executor is None:
        return None
    from bylot.cluster.tries import Remote  # A local draw never waits for it.

    return Remote(executor).panels


def _check_use(stored: StoredPlan, lines: int | None, independent: bool) -> None:
    if stored.panels is None and lines is not None:
        raise InputError(Fault.of(Message("other-plan.for-draw")))
    if stored.panels != lines:
        raise InputError(Fault.of(Message("other-plan.for-lottery", lines=stored.panels)))
    if independent:
        raise InputError(Fault.of(Message("plan-and-options.independent")))
