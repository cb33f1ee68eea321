"""The vacant seats as a problem of their own, and why they cannot be filled."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import stream
from bylot.core.errors import NoPanelError, TimeLimitError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import quoted
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.quotas import Conflict, Quota, Repair
from bylot.records.sitting import Sitting
from bylot.solver.highs import UndecidedError


class Vacancies:
    """The people who may take the vacant seats, and what the quotas still need and allow.

    A set of them is a valid panel of `rest` just when it and the sitting members together are a
    valid panel of the user's problem.
    """

    def __init__(self, sitting: Sitting) -> None:
        self._problem = problem = sitting.problem
        self._members = np.array(sitting.members, np.int64)
        free = ~np.isin(problem.households, problem.households[self._members])
        free[sitting.withdrawn] = False
        self._candidates = candidates = np.flatnonzero(free)
        held = np.bincount(problem.codes[self._members].ravel(), minlength=len(problem.quotas))
        self._held: dict[Quota, int] = dict(zip(problem.quotas, held.tolist(), strict=True))
        self.rest = Problem(
            tuple(problem.ids[place] for place in candidates),
            problem.features,
            tuple(
                _fixed(quota, max(quota.min - seats, 0), quota.max - seats)
                for quota, seats in self._held.items()
            ),
            problem.size - len(self._members),
            problem.codes[candidates],
            problem.households[candidates],
        )

    def seed(self, seed: str) -> str:
        """The seed for `rest`. One that served an earlier draw must not repeat its bits."""
        key = stream(canonical_form(self.rest).coded.digest(), "replacement", seed, 0)
        return key.astype("<u8").tobytes().hex()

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
        homes = len(np.unique(self.rest.households))
        if homes < self.rest.size:
            message = (
                f"{self._opening()} Without those who sit, their housemates and those who "
                f"withdrew, the pool can fill only {homes:,}. Recruit more people."
            )
            raise NoPanelError(Fault("too-few-people", message))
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
            message = "The search for a repair did not finish. Widen some quotas, or recruit more."
            advice = [Fault("repair-undecided", message)]
        return NoPanelError(*self._causes(conflict), *advice, conflict=conflict, repair=mended)

    def _repair(self, run: Run) -> Repair | None:
        from bylot.infeasible.repair import repair

        mended = repair(self.whole(), run)
        return mended and replace(mended, quotas=mended.quotas[: len(self._problem.quotas)])

    def _opening(self) -> str:
        seats = "The vacant seat" if self.rest.size == 1 else f"The {self.rest.size} vacant seats"
        return f"{seats} cannot be filled."

    def _causes(self, conflict: Conflict | None) -> Iterator[Fault]:
        rule = ", with one seat a household" if conflict and conflict.households else ""
        reason = f"No choice of people who are left lets the whole panel meet the quotas{rule}."
        yield Fault("no-panel", f"{self._opening()} {reason}")
        left = np.bincount(self.rest.codes.ravel(), minlength=len(self._held)).tolist()
        for (quota, held), supply in zip(self._held.items(), left, strict=True):
            name = quoted(f"{quota.feature} {quota.value}")
            place = (quota.file, quota.row)
            if held > quota.max:
                message = f"{name} may have at most {quota.max}, but already has {held} sitting."
                yield Fault("sitting-above-maximum", message, *place)
            if conflict and quota in conflict.minima:
                message = (
                    f"{name} has {held} sitting and needs {quota.min - held} more to reach its "
                    f"minimum of {quota.min}. The pool has {supply:,} left."
                )
                yield Fault("conflicting-minimum", message, *place)
            if conflict and quota in conflict.maxima:
                message = (
                    f"{name} has {held} sitting and room for {quota.max - held or 'no'} more "
                    f"under its maximum of {quota.max}. The pool has {supply:,} left."
                )
                yield Fault("conflicting-maximum", message, *place)


def _fixed(quota: Quota, low: int, high: int) -> Quota:
    """Bounds that leave nothing to repair, since repairs are costed on the user's own."""
    return replace(quota, min=low, max=high, min_flex=low, max_flex=high)
