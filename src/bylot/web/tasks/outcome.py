"""From a result to what its pages show."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

import bylot
from bylot.application.actions import AnyResult, Selection
from bylot.application.people import names
from bylot.web.schema.outcome import Member, Outcome, Seats
from bylot.web.schema.run import Run

_CHECKING = 30.0  # Seconds to find out whom no panel can seat.


def outcome_of(selection: Selection[AnyResult], run: Run) -> Outcome:
    """A rehearsal's has no names, so that nobody is invited from it."""
    problem = selection.problem
    result = selection.result
    outcome = Outcome(
        people=len(problem.ids),
        size=problem.size,
        digest=result.plan.digest,
        features=problem.features,
        quotas=_seats(problem, None if isinstance(result, bylot.Lottery) else result.members),
        household=problem.household_columns,
    )
    if isinstance(result, bylot.Lottery):
        unseatable = _unseatable(problem) if result.unlisted else 0
        return replace(outcome, unlisted=len(result.unlisted), unseatable=unseatable)
    called = [""] * len(problem.ids) if run.rehearsal else names(problem)
    new = result.new if isinstance(result, bylot.Replacement) else ()

    def people(ids: Collection[str]) -> tuple[Member, ...]:
        wanted = set(ids)
        return tuple(
            Member(person, name, tuple(problem.quotas[code].value for code in codes), person in new)
            for person, name, codes in zip(problem.ids, called, problem.codes, strict=True)
            if person in wanted
        )

    outcome = replace(outcome, members=people(result.members))
    if isinstance(result, bylot.Draw):
        outcome = replace(
            outcome,
            reserves=people(result.reserves),
            reserve_quotas=result.reserve_quotas,
            reserve_minima=result.reserve_minima,
        )
    if isinstance(result, bylot.Replacement):
        outcome = replace(outcome, withdrawn=people(result.withdrawn))
    return outcome


def _seats(problem: bylot.Problem, members: Collection[str] | None) -> tuple[Seats, ...]:
    """Each quota, with how many of these members it has."""
    seated = set(members or ())
    places = [place for place, person in enumerate(problem.ids) if person in seated]
    taken = Counter(problem.codes[places].ravel().tolist())
    return tuple(
        Seats(
            feature=quota.feature,
            value=quota.value,
            min=quota.min,
            max=quota.max,
            seats=None if members is None else taken[place],
            shown=quota.role != "rest",
        )
        for place, quota in enumerate(problem.quotas)
    )


def _unseatable(problem: bylot.Problem) -> int | None:
    try:
        return len(bylot.check(problem, time_limit=_CHECKING).never)
    except bylot.BylotError:
        return None
