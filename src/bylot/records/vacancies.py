"""Whether a panel's vacant seats can be filled, from whom, and why not."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bylot.core.errors import NoPanelError, TimeLimitError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.quotas import Conflict, Repair, quota_fault
from bylot.planning.existence import no_panel
from bylot.procedure.vacancies import (
    candidates_of,
    is_acceptable,
    reserves_first,
    seats_of,
    shortfalls,
    vacant_seats,
    with_nameless_feature,
)
from bylot.records.fewest_others import fewest_others
from bylot.records.sitting import Sitting
from bylot.solver.highs import UndecidedError


class Vacancies:
    """A panel's vacant seats. `rest` is the problem of filling them from all the candidates."""

    def __init__(self, sitting: Sitting) -> None:
        problem = sitting.problem
        self._problem = problem
        self._empty = sitting.empty
        self._members = np.array(sitting.members, np.int64)
        self._candidates = candidates_of(problem, self._members, sitting.withdrawn)
        self._in_reserve = np.isin(self._candidates, sitting.reserves)
        self.rest = vacant_seats(problem, self._members, self._candidates, sitting.empty)

    def taking(self, others: int) -> Problem:
        """The problem of filling the seats with this many people who are not reserves."""
        return reserves_first(self.rest, self._in_reserve, others)

    def check(self, run: Run) -> None:
        """Raise `NoPanelError` for what `rest` cannot express or no quota can mend."""
        households = len(np.unique(self.rest.households))
        if households < self.rest.size:
            message = Message(
                "too-few-people.vacancies", seats=self.rest.size, households=households
            )
            raise NoPanelError(Fault.of(message))
        is_settled = self.rest.size == 0
        if any(quota.max < 0 for quota in self.rest.quotas) or (
            is_settled and not is_acceptable(self._problem, self._members)
        ):
            raise self.explain(None, run)

    def fewest_others(self, run: Run) -> int:
        """The fewest new members who are not reserves. Raises `NoPanelError` or `UndecidedError`.

        With no reserve to take and no seat left empty that is all of them, and nothing is solved.
        """
        if self.rest.size == 0 or not (self._empty or self._in_reserve.any()):
            return self.rest.size
        needs = shortfalls(self._problem, self._members)
        fewest = fewest_others(self.rest, self._in_reserve, needs, self._empty, run)
        if fewest is None:
            raise self.explain(None if self._empty else no_panel(self.rest, run).conflict, run)
        return fewest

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
        if self._empty:  # A repair is of the quotas for a full panel.
            return NoPanelError(*self._causes(conflict))
        mended = None
        try:
            mended = self._repair(run)
            advice = list(repair_faults(mended))
        except (TimeLimitError, UndecidedError):
            advice = [Fault.of(Message("repair-undecided.vacancies"))]
        return NoPanelError(*self._causes(conflict), *advice, conflict=conflict, repair=mended)

    def _repair(self, run: Run) -> Repair | None:
        from bylot.infeasible.repair import repair

        mended = repair(self._whole(), run)
        return mended and replace(mended, quotas=mended.quotas[: len(self._problem.quotas)])

    def _whole(self) -> Problem:
        """The user's own quotas, and a further, nameless feature that keeps the members seated."""
        problem = self._problem
        sitting = len(self._members)
        people = np.append(self._members, self._candidates)
        both = Problem(
            tuple(problem.ids[place] for place in people),
            problem.features,
            problem.quotas,
            problem.size,
            problem.codes[people],
            problem.households[people],
        )
        seats = {"sitting": sitting, "new": self.rest.size}
        return with_nameless_feature(both, seats, np.arange(len(people)) >= sitting)

    def _causes(self, conflict: Conflict | None) -> Iterator[Fault]:
        yield Fault.of(self._verdict(conflict))
        seats = seats_of(self._problem, self._members)
        supplies = seats_of(self._problem, self._candidates)
        for quota, sitting, left in zip(self._problem.quotas, seats, supplies, strict=True):
            room = quota.max - sitting
            keys = []
            if room < 0:
                keys.append("sitting-above-maximum")
            if self.rest.size == 0 and quota.min > sitting:
                keys.append("conflicting-minimum.sitting")
            if conflict and quota in conflict.minima:
                keys.append("conflicting-minimum.vacancy")
            if conflict and quota in conflict.maxima:
                keys.append("conflicting-maximum.vacancy" if room else "conflicting-maximum.full")
            for key in keys:
                yield quota_fault(
                    key,
                    quota,
                    minimum=quota.min,
                    maximum=quota.max,
                    sitting=sitting,
                    needed=quota.min - sitting,
                    room=room,
                    left=left,
                )

    def _verdict(self, conflict: Conflict | None) -> Message:
        seats = self.rest.size
        if self._empty:
            key = "no-panel.empty-seats" if seats else "no-panel.only-empty-seats"
            return Message(key, seats=seats, empty=self._empty)
        if seats == 0:
            return Message("no-panel.no-vacancy")
        by_household = conflict is not None and conflict.households
        key = "no-panel.vacancies-and-households" if by_household else "no-panel.vacancies"
        return Message(key, seats=seats)
