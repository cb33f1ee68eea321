"""A comparison as JSON."""

from __future__ import annotations

from typing import Any

import bylot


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
    for name, measure in outcome.measures.items():
        numbers[name] = measure.value
        if outcome.effective_size:
            numbers |= {f"{name}_low": measure.low, f"{name}_high": measure.high}
    if outcome.effective_size:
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
        about = {"multiple": outcome.multiple, "people": outcome.multiple * len(problem.ids)}
        search = {"exhaustive": outcome.exhaustive, "misreports": misreports}
        methods.setdefault(outcome.method, []).append(about | _numbers(outcome) | search)
    return {"coalition": comparison.coalition, "lower_bounds": True, "methods": methods}
