"""The part that all methods share: seeds, the recheck, and ids in place of numbers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from bylot.arrays import IntArray
from bylot.errors import Fault, InputError
from bylot.kernels import announcing_compilation
from bylot.problem import Problem
from bylot.progress import Run
from bylot.randomness import settle_seed
from bylot.results import Draw, Panel, Sample


@dataclass(frozen=True, slots=True)
class Supply:
    """Batches of panels, a row each, in the numbering of `Problem._coded`."""

    batches: Iterator[IntArray]
    effective_size: Callable[[], float] | None = None
    """Of the panels so far; None when they are independent."""


class Method(ABC):
    """A `Sampler` made from a supply of panels."""

    method: str
    exact = True

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem = problem
        self._threads, self._listener = run.threads, run.listener

    @abstractmethod
    def _supply(self, count: int, seed: str, independent: bool, run: Run) -> Supply:
        """Exactly `count` panels with this method's law."""

    def _run(self, time_limit: float | None) -> Run:
        return Run(self._threads, time_limit, self._listener)

    def draw(self, seed: str | None = None, *, time_limit: float | None = None) -> Draw:
        panels = self.stream(1, seed, time_limit=time_limit)
        (members,) = np.concatenate(list(panels.places()))
        problem = self.problem
        seats = np.bincount(problem.codes[members].ravel(), minlength=len(problem.quotas))
        ids = tuple(problem.ids[place] for place in members)
        return Draw(ids, tuple(seats.tolist()), panels.seed, self.method, self.exact)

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
    ) -> "Panels":
        require_panels(panels)
        seed, run = settle_seed(seed), self._run(time_limit)
        with announcing_compilation(run):
            supply = self._supply(int(panels), seed, independent, run)
        return Panels(self.problem, supply, seed, self.exact, run)


def require_panels(panels: int) -> None:
    """Refuse a number of panels that is not a positive whole number."""
    if not isinstance(panels, int | np.integer) or panels < 1:
        message = f"Cannot make {panels!r} panels. Give a whole number, 1 or more."
        raise InputError(Fault("bad-panels", message))


class Panels:
    """A `Stream` that rechecks every panel before it is seen."""

    def __init__(self, problem: Problem, supply: Supply, seed: str, exact: bool, run: Run) -> None:
        self.seed, self.exact, self.independent = seed, exact, supply.effective_size is None
        self._problem, self._supply, self._run, self._given = problem, supply, run, 0

    @property
    def effective_size(self) -> float:
        measure = self._supply.effective_size
        return float(self._given) if measure is None else measure()

    def places(self) -> Iterator[IntArray]:
        """Batches of panels, each member as their place in the pool, in rising order."""
        while True:
            with announcing_compilation(self._run):
                batch = next(self._supply.batches, None)
            if batch is None:
                return
            self._problem._coded.recheck(batch)
            self._given += len(batch)
            yield np.sort(self._problem._person_order[batch], axis=1)

    def __iter__(self) -> Iterator[Panel]:
        ids = np.array(self._problem.ids, object)
        for batch in self.places():
            yield from map(tuple, ids[batch].tolist())
