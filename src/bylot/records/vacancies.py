"""Whether a panel's vacant seats can be filled, and why not."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bylot.core.errors import NoPanelError, TimeLimitError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.quotas import Conflict, Quota, Repair
from bylot.procedure.vacancies import candidates_of, seed_for, vacant_seats
from bylot.records.sitting import Sitting
from bylot.solver.highs import UndecidedError


class Vacancies:
    """A panel's vacant seats. `rest` is the problem of filling them."""

    def __init__(self, sitting: Sitting) -> None:
        problem = sitting.problem
        self._problem = problem
        self._members = np.array(sitting.members, np.int64)
        self._candidates = candidates_of(problem, self._members, sitting.withdrawn)
        self.rest = vacant_seats(problem, self._members, self._candidates)

    def seed(self, seed: str) -> str:
        """The seed for `rest`."""
        return seed_for(self.rest, seed)

    def whole(self) -> Problem:
        """The user's own quotas, and a further, nameless feature that keeps the members seated."""
        problem = self._problem
        sitting = len(self._members)
        vacant = self.rest.size
        people = np.append(self._members, self._candidates)
        further = (
            Quota("", "sitting", sitting, sitting, sitting, sitting),
            Quota("", "new", vacant, vacant, vacant, vacant),
        )
        marks = len(problem.quotas) + (np.arange(len(people)) >= sitting)
        return Problem(
            tuple(problem.ids[place] for place in people),
            (*problem.features, ""),
            (*problem.quotas, *further),
            problem.size,
            np.column_stack([problem.codes[people], marks]),
            problem.households[people],
        )

    def check(self, run: Run) -> None:
        """Raise `NoPanelError` for what `rest` cannot express or no quota can mend."""
        households = len(np.unique(self.rest.households))
        if households < self.rest.size:
            message = Message(
                "too-few-people.vacancies", seats=self.rest.size, households=households
            )
            raise NoPanelError(Fault.of(message))
        if any(quota.max < 0 for quota in self.rest.quotas):
            raise self.explain(None, run)

    def explain(self, conflict: Conflict | None, run: Run) -> NoPanelError:
        """The error in terms of the user's own quotas, given a `conflict` among those of `rest`."""
        from bylot.infeasible.explanation import repair_faults

        if conflict is not None:
            own = dict(zip(self.rest.quotas, self._problem.quotas, strict=True))
            conflict = replace(
                conflict,
                minima=tuple(own[quota] for quota in conflict.minima),
                maxima=tuple(own[quota] for quota in conflict.maxima),
            )
        mended = None
        try:
            mended = self._repair(run)
            advice = list(repair_faults(mended))
        except (TimeLimitError, UndecidedError):
            advice = [Fault.of(Message("repair-undecided.vacancies"))]
        return NoPanelError(*self._causes(conflict), *advice, conflict=conflict, repair=mended)

    def _repair(self, run: Run) -> Repair | None:
        from bylot.infeasible.repair import repair

        mended = repair(self.whole(), run)
        return mended and replace(mended, quotas=mended.quotas[: len(self._problem.quotas)])

    def _causes(self, conflict: Conflict | None) -> Iterator[Fault]:
        by_household = conflict is not None and conflict.households
        key = "no-panel.vacancies-and-households" if by_household else "no-panel.vacancies"
        yield Fault.of(Message(key, seats=self.rest.size))
        supplies = np.bincount(self.rest.codes.ravel(), minlength=len(self.rest.quotas)).tolist()
        for quota, rest, left in zip(self._problem.quotas, self.rest.quotas, supplies, strict=True):
            keys = []
            if rest.max < 0:
                keys.append("sitting-above-maximum")
            if conflict and quota in conflict.minima:
                keys.append("conflicting-minimum.vacancy")
            if conflict and quota in conflict.maxima:
                keys.append(
                    "conflicting-maximum.vacancy" if rest.max else "conflicting-maximum.full"
                )
            sitting = quota.max - rest.max
            for key in keys:
                message = Message(
                    key,
                    quota=f"{quota.feature} {quota.value}",
                    minimum=quota.min,
                    maximum=quota.max,
                    sitting=sitting,
                    needed=quota.min - sitting,
                    room=rest.max,
                    left=left,
                )
                yield Fault.of(message, quota.file, quota.row)
