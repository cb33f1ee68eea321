"""The part that all methods share: a `Sampler` made from a supply of panels."""

from abc import ABC, abstractmethod
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import settle_seed
from bylot.core.errors import InputError
from bylot.core.kernels import announcing_compilation
from bylot.core.messages import Fault
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Chances, Draw, Plan, Sample
from bylot.core.stored import Data
from bylot.methods.chances import estimate_chances
from bylot.methods.supply import PanelBatches, Panels, SampleRequest, poor_mixing
from bylot.planning.walk.diagnostics import Diagnosis, InclusionCounts
from bylot.procedure.plan import StoredPlan
from bylot.solver.certainty import prove_certain

_STRETCHES = (1, 4, 16)


@dataclass(frozen=True, slots=True)
class Options:
    """What the user chose beside the method."""

    approximate: bool = False
    gap: float | None = None
    """How far from the optimum a plan may be."""
    targets: FloatArray | None = None
    """The chances to aim at, checked, in the numbering of the canonical form."""
    stored: StoredPlan | None = None
    """A plan to follow, in place of all fitting and solving. It may be damaged or rigged."""
    executor: Executor | None = None
    """Where the seed's tries run. Planning never sees it."""


class Method(ABC):
    """Arrays over people are in the numbering of the canonical form."""

    method: str
    exact = True
    _targets: FloatArray | None = None
    _rounds = False
    """Whether a lottery's list is the law rounded to its lines, not a sample."""

    def __init__(self, problem: Problem, options: Options, run: Run) -> None:
        self.problem = problem
        self._stored = options.stored
        self._draw_plan: Plan | None = None
        self._threads = run.threads
        self._listener = run.listener

    @abstractmethod
    def _supply(self, order: SampleRequest, run: Run) -> PanelBatches:
        """Exactly `order.count` panels with this method's law."""

    def _lines(self, order: SampleRequest, run: Run) -> PanelBatches:
        """A lottery's list."""
        return self._supply(order, run)

    def _law_data(self) -> Data:
        """What a plan must hold of the law, beyond the method's name and the problem."""
        return {}

    def _route_data(self, count: int, independent: bool, run: Run) -> Data | None:
        """What a plan must hold besides, to map a seed to this many panels."""
        return None

    @cached_property
    def _fingerprint(self) -> Fingerprint:
        return Fingerprint.of(self.problem)

    def _plan_for(self, panels: int | None, independent: bool, run: Run) -> Plan:
        """The plan for a lottery of this many lines, or for one draw."""
        if self._stored is not None:
            if self._stored.panels != panels:
                raise InputError(_other_plan(self._stored.panels))
            if independent:
                message = "The plan has fixed how the lines are drawn. Leave out --independent."
                raise InputError(Fault("plan-and-options", message))
            return self._stored.sealed()
        with announcing_compilation(run):
            route = self._route_data(panels or 1, independent, run)
        law = self._law_data()
        return StoredPlan(self.method, self.exact, self._fingerprint, law, route, panels).sealed()

    def _profiles(self) -> IntArray:
        """Number the groups of people whom the method treats alike."""
        return canonical_form(self.problem).coded.profiles()

    def _certain(
        self, unseen: BoolArray, unmissed: BoolArray, run: Run
    ) -> tuple[BoolArray, BoolArray]:
        """Those of `unseen` whose chance is proved to be 0, and those of `unmissed` with 1."""
        return prove_certain(canonical_form(self.problem).coded, unseen, unmissed, run)

    def _run(self, time_limit: float | None) -> Run:
        return Run(self._threads, time_limit, self._listener)

    def draw(self, seed: str | None = None, *, time_limit: float | None = None) -> Draw:
        if self._draw_plan is None:
            self._draw_plan = self._plan_for(None, False, self._run(time_limit))
        panels = self.stream(1, seed, time_limit=time_limit)
        (members,) = np.concatenate(list(panels.places()))
        problem = self.problem
        seats = np.bincount(problem.codes[members].ravel(), minlength=len(problem.quotas))
        ids = tuple(problem.ids[place] for place in members)
        facts = panels.seed, self.method, self.exact, self._draw_plan
        return Draw(ids, tuple(seats.tolist()), *facts)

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
        facts = made.exact, made.independent, made.effective_size
        return Sample(listed, made.seed, self.method, *facts)

    def stream(
        self,
        panels: int,
        seed: str | None = None,
        *,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> Panels:
        order = self._order(panels, seed, independent)
        run = self._run(time_limit)
        with announcing_compilation(run):
            return Panels(self.problem, order, self._supply(order, run), self.exact, run)

    def chances(
        self,
        seed: str | None = None,
        *,
        panels: int = 10_000,
        independent: bool = False,
        time_limit: float | None = None,
    ) -> Chances:
        order = self._order(panels, seed, independent)
        run = self._run(time_limit)
        profiles = self._profiles()
        attendance, diagnosis = self._attend(order, profiles, run)
        chance, low, high = (part[profiles] for part in estimate_chances(attendance, diagnosis))
        never, always = self._certain(chance == 0, chance == 1, run)
        if diagnosis.poor and not (never | always).all():
            run.note("mixing", f"{poor_mixing(diagnosis)} The intervals are widened to match.")
        high[never] = 0.0
        low[always] = 1.0
        known = self._known_chances(chance, low, high)
        return replace(
            known, seed=order.seed, panels=panels, effective_size=diagnosis.effective_size
        )

    def _attend(
        self, order: SampleRequest, profiles: IntArray, run: Run
    ) -> tuple[InclusionCounts, Diagnosis]:
        """Count each profile's seats, walking longer while the diagnostics are poor."""
        for stretch in _STRETCHES:
            with announcing_compilation(run):
                supply = self._supply(replace(order, stretch=stretch), run)
            attendance = supply.attendance(profiles, order.count)
            for batch in supply.rechecked(self.problem, run):
                attendance.add(batch)
            diagnosis = attendance.diagnose()
            if not diagnosis.poor:
                break
        return attendance, diagnosis

    def _known_chances(self, chance: FloatArray, low: FloatArray, high: FloatArray) -> Chances:
        """These chances in the pool's order, as a result that rests on no sample."""
        ids = self.problem.ids
        back = np.argsort(canonical_form(self.problem).person_order)
        never = tuple(ids[place] for place in np.flatnonzero(high[back] == 0))
        always = tuple(ids[place] for place in np.flatnonzero(low[back] == 1))
        target = None if self._targets is None else self._targets[back]
        numbers = chance[back], low[back], high[back], target
        return Chances(ids, *numbers, never, always, self.method, self.exact, None, 0, 0.0)

    def _order(self, panels: int, seed: str | None, independent: bool) -> SampleRequest:
        if not isinstance(panels, int | np.integer) or panels < 1:
            message = f"Cannot make {panels!r} panels. Give a whole number, 1 or more."
            raise InputError(Fault("bad-panels", message))
        if independent and not self.exact:
            message = "Approximate panels come from a walk and are not independent. Choose one."
            raise InputError(Fault("approximate-and-independent", message))
        return SampleRequest(int(panels), settle_seed(seed), independent)


def as_method(sampler: object) -> Method:
    """The sampler, which must be one that `prepare` made."""
    if not isinstance(sampler, Method):
        raise InputError(Fault("bad-sampler", "This needs a sampler. Make one with `prepare`."))
    return sampler


def _other_plan(panels: int | None) -> Fault:
    if panels is None:
        message = "This plan is for one draw. Use it with draw, or commit again with --panels."
    else:
        message = (
            f"This plan is for a lottery of {panels:,} lines. Use it with lottery and that number "
            "of panels, or commit again."
        )
    return Fault("other-plan", message)
