"""A method's law over panels, as an explicit distribution or as a sample."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
from scipy.special import gammaln, stdtrit

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.form import canonical_form
from bylot.core.findings import Measure
from bylot.core.messages import Message, Severity
from bylot.core.progress import Progress, Run
from bylot.methods.law_sampler import LawSampler, as_law_sampler
from bylot.methods.registry import prepare
from bylot.methods.sampler import Sampler
from bylot.procedure.explicit import ExplicitLaw
from bylot.study.pools import Pool

SLOW_START = 60.0
"""In the cost model's seconds, never the clock's."""

FOLDS = 20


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

    @classmethod
    def of(cls, sampler: Sampler, count: int, seed: str, run: Run) -> "Sampled":
        problem = sampler.problem
        stream = sampler.stream(count, seed, time_limit=run.seconds_left())
        numbers = {person: number for number, person in enumerate(problem.ids)}
        members = map(numbers.__getitem__, itertools.chain.from_iterable(stream))
        panels = np.fromiter(members, np.int64).reshape(count, problem.size)
        return cls(
            panels,
            canonical_form(problem).coded.profiles(),
            stream.effective_size,
            stream.independent,
        )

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


class JobContext:
    """Prepares methods for one job, and keeps what must be said about the results."""

    def __init__(self, approximate: bool, run: Run) -> None:
        self.run = run
        self.exact = True
        self.warnings: list[str] = []
        self._approximate = approximate

    def sampler(self, pool: Pool, method: str) -> LawSampler:
        """The method, with no exact start if that is allowed and one would be slow."""
        run = self.run
        prepared = prepare(
            pool.problem(),
            method,
            threads=run.threads,
            time_limit=run.seconds_left(),
            progress=self._hear,
        )
        sampler = as_law_sampler(prepared)
        routes = sampler.routes
        if self._approximate and routes is not None and routes.first_panel_seconds > SLOW_START:
            sampler.exact = False  # Preparing again would repeat a fair method's fit.
            self.exact = False
        return sampler

    def law(self, pool: Pool, method: str, count: int, seed: str) -> Law:
        return self.laws(pool, method)(count, seed)

    def laws(self, pool: Pool, method: str) -> Callable[[int, str], Law]:
        """Prepare once, for a law from each number of panels and seed."""
        sampler = self.sampler(pool, method)
        if listed := Listed.of(sampler):
            return lambda count, seed: listed
        return lambda count, seed: Sampled.of(sampler, count, seed, self.run)

    def _hear(self, progress: Progress) -> None:
        """Notes are held back, since they may quote the pool's made-up names."""
        if progress.note is None or progress.code == "compiling":
            if self.run.listener is not None:
                self.run.listener(progress)
        elif progress.code in ("fit", "mixing") and progress.severity == Severity.WARNING:
            self.warnings.append(cast(Message, progress.fields["headline"]))


def computed(value: float) -> Measure:
    return Measure(float(value), float(value), float(value))


def within_one(value: float, low: float, high: float) -> Measure:
    """The measure with its parts in order, and between 0 and 1."""
    low = min(max(float(low), 0.0), 1.0)
    high = min(max(float(high), low), 1.0)
    return Measure(min(max(float(value), low), high), low, high)
