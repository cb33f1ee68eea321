"""From jobs' results back to the user's ids and names."""

import itertools
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from bylot.core.canonical.form import canonical_form
from bylot.core.findings import Comparison, Measure, Misreport, Outcome
from bylot.core.problem import Problem
from bylot.core.results import Chances
from bylot.study.held_out import uniform_probability
from bylot.study.jobs import Job, Result, Settings


def comparison_of(
    problem: Problem, settings: Settings, results: Iterable[tuple[Job, Result]]
) -> Comparison:
    numbers = np.argsort(canonical_form(problem).feature_order).tolist()
    held_out = zip(problem.features, numbers, strict=True) if settings.held_out else ()
    return Comparison(
        settings.methods,
        settings.seed,
        settings.panels,
        settings.manipulation,
        tuple(outcome_of(problem, job, result) for job, result in results),
        {
            feature: uniform_probability(canonical_form(problem).coded, number)
            for feature, number in held_out
        },
    )


def outcome_of(problem: Problem, job: Job, result: Result) -> Outcome:
    feature = (
        None
        if job.feature is None
        else problem.features[canonical_form(problem).feature_order[job.feature]]
    )
    facts = result["status"], result["seconds"], tuple(result["notes"])
    outcome = Outcome(job.experiment, job.method, feature, job.multiple, *facts)
    if outcome.status != "done":
        return outcome
    return replace(
        outcome,
        exact=result["exact"],
        effective_size=result.get("effective_size", 0.0),
        measures={name: Measure(*ends) for name, ends in result["measures"].items()},
        pairs=_pairs(problem, result["pairs"]),
        chances=_chances(problem, job, result) if "chances" in result else None,
        misreports={
            goal: _misreport(problem, goal, **found)
            for goal, found in result.get("misreports", {}).items()
        },
        exhaustive=result.get("exhaustive", False),
    )


def _pairs(problem: Problem, pairs: list[list[float]]) -> dict[tuple[str, str], Measure]:
    """In the order of the user's features."""
    places = map(sorted, itertools.combinations(canonical_form(problem).feature_order, 2))
    return {
        (problem.features[first], problem.features[second]): Measure(*ends)
        for (first, second), ends in sorted(zip(places, pairs, strict=False))
    }


def _chances(problem: Problem, job: Job, result: Result) -> Chances:
    ids = problem.ids
    worth = result["effective_size"]
    chance, low, high = np.array(result["chances"])[
        :, np.argsort(canonical_form(problem).person_order)
    ]
    return Chances(
        ids=ids,
        estimate=chance,
        low=low,
        high=high,
        target=None,
        never=tuple(ids[place] for place in np.flatnonzero(high == 0)),
        always=tuple(ids[place] for place in np.flatnonzero(low == 1)),
        method=job.method,
        exact=result["exact"],
        seed=job.settings.seed if worth else None,
        panels=job.settings.panels if worth else 0,
        effective_size=worth,
    )


def _misreport(problem: Problem, goal: str, moves: list[list[int]], subject: int) -> Misreport:
    def place(person: int) -> int:  # A copy of a person goes by that person's id.
        return int(canonical_form(problem).person_order[person % len(problem.ids)])

    reports = tuple(
        (
            problem.ids[place(mover)],
            tuple(problem.quotas[code].value for code in problem.codes[place(model)]),
        )
        for mover, model in moves
    )
    if goal != "composition":
        return Misreport(reports, problem.ids[place(subject)], None)
    quota = problem.quotas[canonical_form(problem).quota_order[subject]]
    return Misreport(reports, None, (quota.feature, quota.value))
