"""The page that shows what each method would do with one pool."""

from typing import Any

from bylot.core.findings import GAINS, Comparison, Measure, Outcome
from bylot.core.problem import Problem
from bylot.report import comparison_plots as plots
from bylot.report.descriptions import describe_method
from bylot.report.page import render


def render_comparison(problem: Problem, comparison: Comparison) -> str:
    """A page of HTML that loads nothing, with the tables and plots of `compare`.

    Parameters
    ----------
    problem : Problem
        What was compared on.
    comparison : Comparison
        What `compare` gave for it.

    Returns
    -------
    str

    Examples
    --------
    >>> people = [{"area": "east"}] * 4 + [{"area": "west"}] * 8
    >>> town = bylot.Problem.from_records(people, [("area", "east", 2, 2), ("area", "west", 2, 2)])
    >>> comparison = bylot.compare(town, ["leximin"])
    >>> "<svg" in bylot.render_comparison(town, comparison)
    True
    """
    methods = comparison.methods
    measured = comparison.of("metrics")
    held = held_out_points(comparison)
    uniform = [comparison.uniform[feature] for feature in held]
    manipulated = comparison.of("manipulation")
    curves: dict[str, dict[str, dict[int, Measure]]] = {gain: {} for gain in GAINS}
    for outcome in manipulated:
        for gain, measure in outcome.measures.items():
            curves[gain].setdefault(outcome.method, {})[outcome.multiple] = measure
    chances = [outcome.chances for outcome in measured if outcome.chances]
    return render(
        "comparison.html",
        problem=problem,
        comparison=comparison,
        descriptions=[describe_method(method) for method in methods],
        measured=measured,
        never=max((len(each.never) for each in chances), default=0),
        strips=strips_of(comparison),
        pairwise=plots.pairwise(pair_points(comparison), methods),
        held=held,
        held_plot=plots.held_out(list(held.values()), uniform, methods, comparison.panels),
        manipulated=[outcome for outcome in manipulated if outcome.multiple == 1],
        gains_plot=plots.gains(curves, methods) if manipulated else None,
        **FORMATS,
    )


def strips_of(comparison: Comparison) -> str | None:
    chances = {each.method: each.chances for each in comparison.of("metrics") if each.chances}
    return plots.strips(chances) if chances else None


def pair_points(comparison: Comparison) -> list[plots.Point]:
    """For each pair of features, its mutual information under each method."""
    measured = comparison.of("metrics")
    pairs = measured[0].pairs if measured else ()
    return [{each.method: each.pairs[pair] for each in measured} for pair in pairs]


def held_out_points(comparison: Comparison) -> dict[str, plots.Point]:
    """For each feature, the probability of meeting its quotas under each method."""
    outcomes = comparison.of("held-out")
    return {
        feature: {
            each.method: each.measures["probability"]
            for each in outcomes
            if each.feature == feature
        }
        for feature in comparison.uniform
    }


def _percent(share: float) -> str:
    """Nothing positive reads as 0, and nothing below 1 as 100%."""
    if share in (0, 1):
        return f"{share:.0%}"
    if share < 1e-6:
        return "<0.0001%"
    if share < 0.01:
        return f"{100 * share:.2g}%"
    return ">99.9%" if share > 0.9995 else f"{share:.1%}"


def _about(outcome: Outcome) -> str:
    """Which job this was."""
    if outcome.feature is not None:
        return f'{outcome.method} with "{outcome.feature}" held out'
    if outcome.experiment == "manipulation":
        return f"{outcome.method} with misreports, on the pool ×{outcome.multiple}"
    return outcome.method


FORMATS: dict[str, Any] = {
    "percent": _percent,
    "decimal": "{:.3f}".format,
    "tenths": "{:,.1f}".format,
    "whole": "{:,.0f}".format,
    "about": _about,
}
