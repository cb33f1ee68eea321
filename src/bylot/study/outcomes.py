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
    """The comparison that these jobs make up, in the terms of the user's `problem`."""
    form = canonical_form(problem)
    uniform = {}
    if settings.held_out:
        numbers = np.argsort(form.feature_order).tolist()
        for feature, number in zip(problem.features, numbers, strict=True):
            uniform[feature] = uniform_probability(form.coded, number)
    return Comparison(
        methods=settings.methods,
        seed=settings.seed,
        panels=settings.panels,
        coalition=settings.manipulation,
        outcomes=tuple(_outcome(problem, job, result) for job, result in results),
        uniform=uniform,
    )


def _outcome(problem: Problem, job: Job, result: Result) -> Outcome:
    feature = None
    if job.feature is not None:
        feature = problem.features[canonical_form(problem).feature_order[job.feature]]
    outcome = Outcome(
        experiment=job.experiment,
        method=job.method,
        feature=feature,
        multiple=job.multiple,
        status=result["status"],
        seconds=result["seconds"],
        notes=tuple(result["notes"]),
    )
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
    effective_size = result["effective_size"]
    numbers = np.argsort(canonical_form(problem).person_order)
    chance, low, high = np.array(result["chances"])[:, numbers]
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
        seed=job.settings.seed if effective_size else None,
        panels=result.get("panels", job.settings.panels) if effective_size else 0,
        effective_size=effective_size,
    )


def _misreport(problem: Problem, goal: str, moves: list[list[int]], subject: int) -> Misreport:
    form = canonical_form(problem)

    def place(person: int) -> int:  # A copy of a person goes by that person's id.
        return int(form.person_order[person % len(problem.ids)])

    reports = tuple(
        (
            problem.ids[place(mover)],
            tuple(problem.quotas[code].value for code in problem.codes[place(model)]),
        )
        for mover, model in moves
    )
    if goal != "composition":
        return Misreport(reports, person=problem.ids[place(subject)], group=None)
    quota = problem.quotas[form.quota_order[subject]]
    return Misreport(reports, person=None, group=(quota.feature, quota.value))
