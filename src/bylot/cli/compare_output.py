"""A comparison as tables for a terminal, and as JSON."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import bylot
from bylot.cli.output import table
from bylot.core.messages.formats import figure
from bylot.core.messages.labels import Label, gettext, ngettext

FAIRNESS = {
    "gini": Label("Gini"),
    "geometric_mean": Label("Geometric mean"),
    "minimum": Label("Minimum"),
    "maximum": Label("Maximum"),
}
DIVERSITY = {
    "vector_count": Label("Vector count"),
    "total_correlation": Label("Total correlation"),
    "median_nmi": Label("Median NMI"),
    "entropy": Label("Entropy"),
}
GAINS = {
    "internal": Label("Internal"),
    "external": Label("External"),
    "composition": Label("Composition"),
}


def comparison_lines(comparison: bylot.Comparison) -> Iterator[str]:
    if measured := comparison.of("metrics"):
        rows = [[_name(each), *_cells(each, FAIRNESS)] for each in measured]
        yield from titled(Label("People's chances"), [Label("Method"), *FAIRNESS.values()], rows)
        rows = [
            [_name(each), *_cells(each, DIVERSITY), figure(each.seconds, ".1f")]
            for each in measured
        ]
        yield from titled(
            Label("Panels"), [Label("Method"), *DIVERSITY.values(), Label("Seconds")], rows
        )
    for feature, uniform in comparison.uniform.items():
        held = [each for each in comparison.of("held-out") if each.feature == feature]
        rows = [[_name(each), *_cells(each, {"probability": ""})] for each in held]
        rows.append([Label("a uniform set"), number(uniform)])
        title = gettext(
            'Meeting the quotas of "%(feature)s" when they are held out', feature=feature
        )
        yield from titled(title, [Label("Method"), Label("Probability")], rows)
    if manipulated := comparison.of("manipulation"):
        ranked = sorted(manipulated, key=lambda each: comparison.methods.index(each.method))
        rows = [[_name(each), f"x{each.multiple}", *_cells(each, GAINS)] for each in ranked]
        title = ngettext(
            "Lower bounds on what %(num)s person can gain by misreporting",
            "Lower bounds on what %(num)s people can gain by misreporting",
            comparison.coalition,
        )
        yield from titled(title, [Label("Method"), Label("Pool"), *GAINS.values()], rows)
    if any(outcome.effective_size for outcome in comparison.outcomes):
        yield gettext(
            "~ marks an estimate, from %(panels)s panels. --json and --out give the intervals.",
            panels=comparison.panels,
        )
    yield gettext("Seed: %(seed)s", seed=comparison.seed)


def titled(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """A table of numbers after a first column of names."""
    return [title, *table(header, rows, range(1, len(header))), ""]


def number(value: float) -> str:
    """Four decimals, unless they would show something positive as 0."""
    return figure(value, ".1e" if 0 < value < 5e-5 else ".4f" if value < 10 else ".2f")


def about(outcome: bylot.Outcome) -> str:
    """Which job this was."""
    if outcome.feature is not None:
        return gettext(
            '%(method)s with "%(feature)s" held out', method=outcome.method, feature=outcome.feature
        )
    if outcome.experiment == "manipulation":
        return gettext(
            "%(method)s with misreports on the pool x%(multiple)s",
            method=outcome.method,
            multiple=outcome.multiple,
        )
    return outcome.method


def _name(outcome: bylot.Outcome) -> str:
    if outcome.exact:
        return outcome.method
    return gettext("%(method)s (approximate)", method=outcome.method)


def _cells(outcome: bylot.Outcome, columns: Mapping[str, str]) -> Iterator[str]:
    for measure in map(outcome.measures.get, columns):
        if measure is None:
            yield "-"
        elif measure.low < measure.high:
            yield f"~{number(measure.value)}"
        else:
            yield number(measure.value)


def comparison_json(problem: bylot.Problem, comparison: bylot.Comparison) -> dict[str, Any]:
    """A number that is not known has no key, and only an estimate has an interval."""
    methods = {}
    for outcome in comparison.of("metrics"):
        assert outcome.chances is not None
        methods[outcome.method] = _numbers(outcome) | {"no_chance": len(outcome.chances.never)}
    data: dict[str, Any] = {"methods": methods}
    if comparison.uniform:
        features: dict[str | None, Any] = {
            feature: {"uniform": uniform, "methods": {}}
            for feature, uniform in comparison.uniform.items()
        }
        for outcome in comparison.of("held-out"):
            features[outcome.feature]["methods"][outcome.method] = _numbers(outcome)
        data["held_out"] = features
    if comparison.coalition:
        data["manipulation"] = _manipulation(problem, comparison)
    unsolved = [
        {key: getattr(outcome, key) for key in ("experiment", "method", "feature", "multiple")}
        | {"status": outcome.status, "reason": " ".join(outcome.notes)}
        for outcome in comparison.outcomes
        if outcome.status != "done"
    ]
    return data | {"unsolved": unsolved, "panels": comparison.panels, "seed": comparison.seed}


def _numbers(outcome: bylot.Outcome) -> dict[str, Any]:
    numbers: dict[str, Any] = {}
    # Counts may stand in for a sample of maxent, and its keys must not come and go with them.
    has_intervals = outcome.effective_size or outcome.method == "maxent"
    for name, measure in outcome.measures.items():
        numbers[name] = measure.value
        if has_intervals:
            numbers |= {f"{name}_low": measure.low, f"{name}_high": measure.high}
    if has_intervals:
        numbers["effective_size"] = outcome.effective_size
    return numbers | {"exact": outcome.exact, "seconds": round(outcome.seconds, 3)}


def _manipulation(problem: bylot.Problem, comparison: bylot.Comparison) -> dict[str, Any]:
    methods: dict[str, list[dict[str, Any]]] = {}
    for outcome in comparison.of("manipulation"):
        misreports = {
            gain: {
                "reports": [
                    {"id": person, "values": dict(zip(problem.features, values, strict=True))}
                    for person, values in found.reports
                ],
                **(
                    {"person": found.person}
                    if found.group is None
                    else {"feature": found.group[0], "value": found.group[1]}
                ),
            }
            for gain, found in outcome.misreports.items()
        }
        size = {"multiple": outcome.multiple, "people": outcome.multiple * len(problem.ids)}
        search = {"exhaustive": outcome.exhaustive, "misreports": misreports}
        methods.setdefault(outcome.method, []).append(size | _numbers(outcome) | search)
    return {"coalition": comparison.coalition, "lower_bounds": True, "methods": methods}
