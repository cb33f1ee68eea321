"""A study's averages. They are over the problems that every method solved, so that they compare."""

import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bylot.core.findings import GAINS, METRICS, Contest, Instance, Outcome, Study, Summary, rivals
from bylot.study.jobs import Settings
from bylot.study.manipulation import MULTIPLES

Case = Mapping[str, Outcome]
"""Each method's outcome on one problem."""


class _CaseKey(NamedTuple):
    instance: str
    feature: str | None
    multiple: int


def summarise(settings: Settings, instances: Sequence[Instance]) -> Study:
    """The study of these instances, with averages over those that are finished."""
    methods = settings.methods
    held_methods = settings.held_out_methods or methods
    finished = [instance for instance in instances if instance.finished]
    metrics = _cases(finished, "metrics", methods)
    held_out = _cases(finished, "held-out", held_methods)
    cases = list(metrics.values())
    summaries = [each for metric in METRICS for each in _averages(cases, methods, metric)]
    uniform = {instance.name: instance.comparison.uniform for instance in finished}
    chances = [uniform[key.instance][str(key.feature)] for key in held_out]
    summaries += _held_out(list(held_out.values()), held_methods, chances)
    summaries += _manipulation(_cases(finished, "manipulation", methods), methods)
    pairs = rivals(held_methods) if held_out else []
    return Study(
        methods=methods,
        seed=settings.seed,
        panels=settings.panels,
        time_limit=settings.time_limit,
        instances=tuple(instances),
        common=tuple(key.instance for key in metrics),
        summaries=tuple(summaries),
        contests=tuple(_contest(list(held_out.values()), *pair) for pair in pairs),
    )


def _cases(
    instances: Sequence[Instance], experiment: str, methods: Sequence[str]
) -> dict[_CaseKey, Case]:
    """The problems of one experiment that every method solved."""
    cases: dict[_CaseKey, dict[str, Outcome]] = {}
    for instance in instances:
        for outcome in instance.comparison.of(experiment):
            key = _CaseKey(instance.name, outcome.feature, outcome.multiple)
            cases.setdefault(key, {})[outcome.method] = outcome
    return {key: case for key, case in cases.items() if len(case) == len(methods)}


def _summary(
    experiment: str, method: str, metric: str, numbers: Sequence[float], multiple: int = 1
) -> Summary:
    return Summary(
        experiment=experiment,
        method=method,
        metric=metric,
        multiple=multiple,
        problems=len(numbers),
        mean=statistics.fmean(numbers),
        median=float(statistics.median(numbers)),
    )


def _averages(cases: Sequence[Case], methods: Sequence[str], metric: str) -> list[Summary]:
    summaries = []
    for method in methods:
        outcomes = [case[method] for case in cases if metric in case[method].measures]
        if outcomes:
            numbers = [each.measures[metric].value for each in outcomes]
            first = outcomes[0]
            summaries.append(_summary(first.experiment, method, metric, numbers, first.multiple))
    return summaries


def _held_out(
    cases: Sequence[Case], methods: Sequence[str], uniform: Sequence[float]
) -> list[Summary]:
    if not cases:
        return []
    summaries = _averages(cases, methods, "probability")
    summaries.append(_summary("held-out", "uniform", "probability", uniform))
    for metric, end in (("never_seen", "value"), ("impossible", "high")):
        for method in methods:
            zeros = [getattr(case[method].measures["probability"], end) == 0 for case in cases]
            summaries.append(_summary("held-out", method, metric, zeros))
    return summaries


def _manipulation(cases: Mapping[_CaseKey, Case], methods: Sequence[str]) -> list[Summary]:
    """Over the instances that were solved at every multiple, so that the multiples compare."""
    names = dict.fromkeys(key.instance for key in cases)
    whole = [name for name in names if all((name, None, times) in cases for times in MULTIPLES)]
    summaries = []
    for gain in GAINS:
        for times in MULTIPLES:
            solved = [cases[_CaseKey(name, None, times)] for name in whole]
            summaries += _averages(solved, methods, gain)
    return summaries


def _contest(cases: Sequence[Case], method: str, rival: str) -> Contest:
    pairs = [[case[name].measures["probability"] for name in (method, rival)] for case in cases]
    higher = sum(ours.low > theirs.high + 1e-9 for ours, theirs in pairs)
    lower = sum(theirs.low > ours.high + 1e-9 for ours, theirs in pairs)
    return Contest(method, rival, len(pairs), higher, lower)
