"""A method's law over panels, as an explicit distribution or as a sample."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import gammaln, stdtrit

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.form import canonical_form
from bylot.core.findings import Measure
from bylot.core.kernels import announcing_compilation
from bylot.core.progress import Run
from bylot.methods.law_sampler import LawSampler
from bylot.methods.stream import PanelStream
from bylot.procedure.explicit import ExplicitLaw
from bylot.procedure.greedy import GreedyLaw
from bylot.procedure.sampling import SampleRequest
from bylot.study.attempts import attempt_panels, fewer_panels

FOLDS = 20

_DEAR_STEPS = 30_000  # Of a walk, for each panel.
_CHAINS_A_START = 4  # A chain soon forgets its start, and starts can cost as much as the rest.


@dataclass(frozen=True, eq=False)
class Listed:
    """An explicit distribution: take a panel by its share, then deal each profile's seats."""

    panels: IntArray
    shares: FloatArray
    profiles: IntArray

    @classmethod
    def of(cls, sampler: LawSampler) -> "Listed | None":
        """The sampler's law, if it is an explicit one."""
        law = sampler.law
        if not isinstance(law, ExplicitLaw):
            return None
        people = len(sampler.problem.ids)
        profiles = np.arange(people)  # Those whom presolve settled are on their own.
        profiles[law.reduced.people] = people + law.profiles
        profiles = np.unique(profiles, return_inverse=True)[1]
        panels = law.reduced.restore(law.panels)
        kinds = np.sort(profiles[panels], axis=1)
        _, first, kind = np.unique(kinds, axis=0, return_index=True, return_inverse=True)
        shares = np.bincount(kind.ravel(), law.shares)
        return cls(panels[first], shares / math.fsum(shares), profiles)

    @cached_property
    def sizes(self) -> IntArray:
        return np.bincount(self.profiles)

    @cached_property
    def chances(self) -> FloatArray:
        taken = self.profiles[self.panels].ravel()
        width = len(self.sizes)
        seats = np.bincount(taken, np.repeat(self.shares, self.panels.shape[1]), width)
        certain = np.bincount(taken, minlength=width) == self.sizes * len(self.panels)
        return np.where(certain, 1.0, np.minimum(seats / self.sizes, 1.0))[self.profiles]

    def mean(self, numbers: FloatArray) -> Measure:
        """The expectation of a number for each panel, which dealing must not change."""
        return computed(math.fsum(self.shares * numbers))

    def total(self, weights: FloatArray) -> tuple[float, float]:
        """The sum of each person's weight times their chance, and half its interval."""
        return math.fsum(weights * self.chances), 0.0

    def log_ways(self) -> FloatArray:
        """For each listed panel, the logarithm of the number of ways to deal its seats."""
        logs = np.empty(len(self.panels))
        for row, panel in enumerate(self.panels):
            profiles, seats = np.unique(self.profiles[panel], return_counts=True)
            sizes = self.sizes[profiles]
            ways = gammaln(sizes + 1) - gammaln(seats + 1) - gammaln(sizes - seats + 1)
            logs[row] = math.fsum(ways)
        return logs


@dataclass(frozen=True, eq=False)
class Sampled:
    """Panels in the order in which they came. People of one profile are pooled."""

    panels: IntArray
    profiles: IntArray
    effective_size: float
    independent: bool = True
    acceptance: float = 1.0
    """Under `legacy`, the share of attempts that gave a panel."""

    @classmethod
    def of(cls, sampler: LawSampler, count: int, seed: str, run: Run) -> "Sampled":
        """The sampler must be for a `Pool.problem`, whose people are in their canonical order."""
        profiles = canonical_form(sampler.problem).coded.profiles()
        if isinstance(sampler.law, GreedyLaw):
            panels, acceptance = attempt_panels(sampler.law, count, seed, run)
            return cls(panels, profiles, float(len(panels)), acceptance=acceptance)
        stream = _stream(sampler, count, seed, run)
        panels = np.concatenate(list(stream.places()))
        return cls(panels, profiles, stream.effective_size, stream.independent)

    @cached_property
    def sizes(self) -> IntArray:
        return np.bincount(self.profiles)

    @cached_property
    def chances(self) -> FloatArray:
        seats = np.bincount(self.profiles[self.panels].ravel(), minlength=len(self.sizes))
        chances: FloatArray = (seats / self.sizes / len(self.panels))[self.profiles]
        return chances

    def effective_sample_size(self, numbers: FloatArray) -> float:
        """How many independent panels would tell as much about the mean of these numbers.

        A walk may be slower for them than for people's chances, which its stretches then show.
        """
        if self.independent or np.ptp(numbers) == 0:
            return self.effective_size
        means = np.array([fold.mean() for fold in np.array_split(numbers, FOLDS)])
        scatter = float(means.var(ddof=1)) / FOLDS
        own = float(numbers.var(ddof=1)) / scatter if scatter else math.inf
        return max(1.0, min(self.effective_size, own))

    def margin(self, numbers: FloatArray, step: float = 0.0) -> float:
        """Half the 95% interval of their mean, allowing for one unseen panel that is `step` off."""
        size = self.effective_sample_size(numbers)
        if self.effective_size < 2:  # A walk that never moved shows nothing of the spread.
            step = max(step, 1.0)
        variance = float(numbers.var(ddof=1)) + step**2 / size
        return float(stdtrit(size, 0.975)) * math.sqrt(variance / size)

    def mean(self, numbers: FloatArray) -> Measure:
        """The expectation of a number from 0 to 1 for each panel."""
        value = float(numbers.mean())
        margin = self.margin(numbers)
        return within_one(value, value - margin, value + margin)

    def total(self, weights: FloatArray) -> tuple[float, float]:
        """The sum of each person's weight times their chance, and half its interval."""
        pooled = (np.bincount(self.profiles, weights) / self.sizes)[self.profiles]
        numbers = pooled[self.panels].sum(axis=1)
        return float(numbers.mean()), self.margin(numbers, float(np.abs(pooled).max()))


Law = Listed | Sampled


def _stream(sampler: LawSampler, count: int, seed: str, run: Run) -> PanelStream:
    """As `Sampler.stream`, but a walk has fewer exact starts, and a slow one fewer panels."""
    routes = sampler.routes
    if routes is None:
        return sampler.stream(count, seed, time_limit=run.seconds_left())
    with announcing_compilation(run):
        route = routes.choose(count, sampler.exact, False, run)
    if route.walk is not None and route.walk.steps > _DEAR_STEPS:
        count = fewer_panels(count)
    route = replace(route, starts=max(min(route.starts, 2), route.starts // _CHAINS_A_START))
    request = SampleRequest(count, seed)
    run = sampler.new_run(run.seconds_left())
    made = routes.sample(route, request, run)
    return PanelStream(sampler.problem, request, made, sampler.exact, run)


def law_of(sampler: LawSampler, count: int, seed: str, run: Run) -> Law:
    """The sampler's explicit distribution, or else a sample of so many panels."""
    return Listed.of(sampler) or Sampled.of(sampler, count, seed, run)


def computed(value: float) -> Measure:
    return Measure(float(value), float(value), float(value))


def within_one(value: float, low: float, high: float) -> Measure:
    """The measure with its parts in order, and between 0 and 1."""
    low = min(max(float(low), 0.0), 1.0)
    high = min(max(float(high), low), 1.0)
    return Measure(min(max(float(value), low), high), low, high)
