"""Panels on their way from an engine to the user: rechecked, diagnosed and given their ids."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.form import canonical_form
from bylot.core.kernels import announcing_compilation
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Panel
from bylot.planning.walk.diagnostics import Diagnosis, InclusionCounts


@dataclass(frozen=True, slots=True)
class SampleRequest:
    """A request for panels."""

    count: int
    seed: str
    independent: bool
    stretch: int = 1
    """How many times longer than planned a walk should go between panels."""


@dataclass(frozen=True, slots=True)
class PanelBatches:
    """Batches of panels, a row each, in the numbering of the canonical form."""

    batches: Iterator[IntArray]
    chains: int = 0
    """How many chains take turns to give the panels; 0 when the panels are independent."""
    starts: int = 0
    """How many exact panels the chains share out to start from; 0 when each has its own start."""

    def attendance(self, groups: IntArray, count: int) -> InclusionCounts:
        """An empty record of these groups' seats over `count` of the panels."""
        return InclusionCounts(groups, count, self.chains, self.starts)

    def rechecked(self, problem: Problem, run: Run) -> Iterator[IntArray]:
        """The batches, once each panel is known to be valid."""
        while True:
            with announcing_compilation(run):
                batch = next(self.batches, None)
            if batch is None:
                return
            canonical_form(problem).coded.recheck(batch)
            yield batch


class Panels:
    """The `Stream` of every method."""

    def __init__(
        self, problem: Problem, order: SampleRequest, supply: PanelBatches, exact: bool, run: Run
    ) -> None:
        self.seed = order.seed
        self.exact = exact
        self.independent = supply.chains == 0
        self._problem = problem
        self._supply = supply
        self._run = run
        self._given = 0
        self._attendance = None
        if supply.chains:
            self._attendance = supply.attendance(np.arange(len(problem.ids)), order.count)

    @property
    def effective_size(self) -> float:
        if self._attendance is None:
            return float(self._given)
        return self._attendance.diagnose().effective_size

    def places(self) -> Iterator[IntArray]:
        """Batches of panels, each member as their place in the pool, in rising order."""
        for batch in self._supply.rechecked(self._problem, self._run):
            self._given += len(batch)
            if self._attendance is not None:
                self._attendance.add(batch)
            yield np.sort(canonical_form(self._problem).person_order[batch], axis=1)
        if self._attendance is not None and (diagnosis := self._attendance.diagnose()).poor:
            advice = "For panels that are independent, use --independent"
            advice += "." if self.exact else " in place of --approximate."
            self._run.note("mixing", f"{poor_mixing(diagnosis)} {advice}")

    def __iter__(self) -> Iterator[Panel]:
        ids = np.array(self._problem.ids, object)
        for batch in self.places():
            yield from map(tuple, ids[batch].tolist())


def poor_mixing(diagnosis: Diagnosis) -> str:
    """The warning for a walk that failed its diagnostics."""
    worst = diagnosis.panels / diagnosis.inflation.max()
    return (
        f"Warning: the walk mixed poorly. Its {diagnosis.panels:,} panels are worth about "
        f"{diagnosis.effective_size:,.0f} independent ones, and {max(worst, 1):,.0f} for the "
        f"slowest person. Its chains differ {diagnosis.disagreement:.1f} times as much as expected."
    )
