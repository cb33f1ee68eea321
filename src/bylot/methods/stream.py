"""Panels on their way from a law to the user: rechecked, diagnosed and given their ids."""

from collections.abc import Iterator

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.form import canonical_form
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Panel
from bylot.planning.walk.diagnostics import Diagnosis, InclusionCounts
from bylot.procedure.sampling import PanelBatches, SampleRequest


class PanelStream:
    """The `Stream` of every method."""

    def __init__(
        self, problem: Problem, request: SampleRequest, made: PanelBatches, exact: bool, run: Run
    ) -> None:
        self.seed = request.seed
        self.exact = exact
        self.independent = made.chains == 0
        self._problem = problem
        self._made = made
        self._run = run
        self._given = 0
        self._counts = None
        if made.chains:
            people = np.arange(len(problem.ids))
            self._counts = InclusionCounts(people, request.count, made.chains, made.starts)

    @property
    def effective_size(self) -> float:
        if self._counts is None:
            return float(self._given)
        return self._counts.diagnose().effective_size

    def places(self) -> Iterator[IntArray]:
        """Batches of panels, each member as their place in the pool, in rising order."""
        form = canonical_form(self._problem)
        for batch in self._made.rechecked(form.coded, self._run):
            self._given += len(batch)
            if self._counts is not None:
                self._counts.add(batch)
            yield np.sort(form.person_order[batch], axis=1)
        if self._counts is not None and (diagnosis := self._counts.diagnose()).poor:
            advice = "mixing-advice.exact" if self.exact else "mixing-advice.approximate"
            self._run.note(poor_mixing(diagnosis, Message(advice)))

    def __iter__(self) -> Iterator[Panel]:
        ids = np.array(self._problem.ids, object)
        for batch in self.places():
            yield from map(tuple, ids[batch].tolist())


def poor_mixing(diagnosis: Diagnosis, advice: Message) -> Message:
    """The warning for a walk that failed its diagnostics."""
    return Message(
        "mixing",
        headline=Message("mixing-headline"),
        panels=diagnosis.panels,
        typical=diagnosis.effective_size,
        slowest=max(diagnosis.panels / float(diagnosis.inflation.max()), 1),
        disagreement=diagnosis.disagreement,
        advice=advice,
    )
