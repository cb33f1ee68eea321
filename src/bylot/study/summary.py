"""A study's averages. They are over the problems that every method solved, so that they compare."""

import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bylot.core.findings import (
    GAINS,
    METRICS,
    Contest,
    Difference,
    Instance,
    Outcome,
    Study,
    Summary,
    rivals,
)
from bylot.study.clusters import clustered_margin
from bylot.study.jobs import Settings
from bylot.study.manipulation import MULTIPLES

Case = Mapping[str, Outcome]
"""Each method's outcome on one problem."""


class _CaseKey(NamedTuple):
    instance: str
    feature: str | None
    multiple: int


Cases = Mapping[_CaseKey, Case]


@dataclass(frozen=True, slots=True)
class _Table:
    """One metric, with a row for each problem and a column for each method."""

    experiment: str
    metric: str
    rows: Sequence[_CaseKey]
    columns: Mapping[str, Sequence[float]]

    def summaries(self) -> Iterable[Summary]:
        for method, numbers in self.columns.items():
            mean, low, high = self._mean(numbers)
            yield Summary(
                experiment=self.experiment,
                method=method,
                metric=self.metric,
                multiple=self.rows[0].multiple,
                problems=len(numbers),
                mean=mean,
                median=float(statistics.median(numbers)),
                low=None if low is None else max(low, 0.0),
                high=high,
            )

    def differences(self) -> Iterable[Difference]:
        for method, rival in rivals(list(self.columns)):
            pairs = zip(self.columns[method], self.columns[rival], strict=True)
            mean, low, high = self._mean([ours - theirs for ours, theirs in pairs])
            yield Difference(
                experiment=self.experiment,
                method=method,
                rival=rival,
                metric=self.metric,
                problems=len(self.rows),
                mean=mean,
                low=low,
                high=high,
            )

    def _mean(self, numbers: Sequence[float]) -> tuple[float, float | None, float | None]:
        mean = statistics.fmean(numbers)
        margin = clustered_margin(numbers, [row.instance for row in self.rows])
        return (mean, None, None) if margin is None else (mean, mean - margin, mean + margin)


def summarise(settings: Settings, instances: Sequence[Instance]) -> Study:
    """The study of these instances, with averages over those that are finished."""
    methods = settings.methods
    held_methods = settings.held_out_methods or methods
    finished = [instance for instance in instances if instance.finished]
    metrics = _cases(finished, "metrics", methods)
    held_out = _cases(finished, "held-out", held_methods)
    paired = [table for metric in METRICS for table in _tables(metrics, methods, metric)]
    paired += _held_out(held_out, held_methods, finished)
    gains = _manipulation(_cases(finished, "manipulation", methods), methods)
    pairs = rivals(held_methods) if held_out else []
    return Study(
        methods=methods,
        seed=settings.seed,
        panels=settings.panels,
        time_limit=settings.time_limit,
        instances=tuple(instances),
        common=tuple(key.instance for key in metrics),
        summaries=tuple(row for table in paired + gains for row in table.summaries()),
        contests=tuple(_contest(held_out.values(), *pair) for pair in pairs),
        differences=tuple(row for table in paired for row in table.differences()),
        rough_fits=settings.rough_fits,
    )


def _cases(instances: Sequence[Instance], experiment: str, methods: Sequence[str]) -> Cases:
    """The problems of one experiment that every method solved."""
    cases: dict[_CaseKey, dict[str, Outcome]] = {}
    for instance in instances:
        for outcome in instance.comparison.of(experiment):
            key = _CaseKey(instance.name, outcome.feature, outcome.multiple)
            cases.setdefault(key, {})[outcome.method] = outcome
    return {key: case for key, case in cases.items() if len(case) == len(methods)}


def _tables(cases: Cases, methods: Sequence[str], metric: str) -> list[_Table]:
    """One table, of the methods that ever have the metric and the problems where they all do."""
    having = [
        name for name in methods if any(metric in case[name].measures for case in cases.values())
    ]
    rows = [key for key in cases if all(metric in cases[key][name].measures for name in having)]
    if not having or not rows:
        return []
    columns = {name: [cases[key][name].measures[metric].value for key in rows] for name in having}
    return [_Table(cases[rows[0]][having[0]].experiment, metric, rows, columns)]


def _held_out(cases: Cases, methods: Sequence[str], instances: Sequence[Instance]) -> list[_Table]:
    if not cases:
        return []
    found = {
        name: [case[name].measures["probability"] for case in cases.values()] for name in methods
    }
    uniform = {instance.name: instance.comparison.uniform for instance in instances}
    probabilities = {name: [each.value for each in found[name]] for name in methods}
    probabilities["uniform"] = [uniform[key.instance][str(key.feature)] for key in cases]
    metrics = {
        "probability": probabilities,
        "never_seen": {name: [float(each.value == 0) for each in found[name]] for name in methods},
        "impossible": {name: [float(each.high == 0) for each in found[name]] for name in methods},
    }
    return [_Table("held-out", metric, list(cases), columns) for metric, columns in metrics.items()]


def _manipulation(cases: Cases, methods: Sequence[str]) -> list[_Table]:
    """Over the instances that were solved at every multiple, so that the multiples compare."""
    names = dict.fromkeys(key.instance for key in cases)
    whole = [name for name in names if all((name, None, times) in cases for times in MULTIPLES)]
    tables = []
    for gain in GAINS:
        for times in MULTIPLES:
            keys = (_CaseKey(name, None, times) for name in whole)
            tables += _tables({key: cases[key] for key in keys}, methods, gain)
    return tables


def _contest(cases: Iterable[Case], method: str, rival: str) -> Contest:
    """Rounding alone must not set two computed probabilities apart, however small they are."""
    pairs = [[case[name].measures["probability"] for name in (method, rival)] for case in cases]
    higher = sum(ours.low > theirs.high * (1 + 1e-6) for ours, theirs in pairs)
    lower = sum(theirs.low > ours.high * (1 + 1e-6) for ours, theirs in pairs)
    return Contest(method, rival, len(pairs), higher, lower)
