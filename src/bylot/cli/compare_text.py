"""A comparison as tables for a terminal."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import bylot
from bylot.cli.output import table

FAIRNESS = {
    "gini": "Gini",
    "geometric_mean": "Geometric mean",
    "minimum": "Minimum",
    "maximum": "Maximum",
}
DIVERSITY = {
    "vector_count": "Vector count",
    "total_correlation": "Total correlation",
    "median_nmi": "Median NMI",
}
GAINS = {"internal": "Internal", "external": "External", "composition": "Composition"}


def comparison_lines(comparison: bylot.Comparison) -> Iterator[str]:
    if measured := comparison.of("metrics"):
        rows = [[_name(each), *_cells(each, FAIRNESS)] for each in measured]
        yield from titled("People's chances", ["Method", *FAIRNESS.values()], rows)
        columns = DIVERSITY | {"entropy": "Entropy"}
        rows = [[_name(each), *_cells(each, columns), f"{each.seconds:.1f}"] for each in measured]
        yield from titled("Panels", ["Method", *columns.values(), "Seconds"], rows)
    for feature, uniform in comparison.uniform.items():
        held = [each for each in comparison.of("held-out") if each.feature == feature]
        rows = [[_name(each), *_cells(each, {"probability": ""})] for each in held]
        rows.append(["a uniform set", number(uniform)])
        title = f'Meeting the quotas of "{feature}" when they are held out'
        yield from titled(title, ["Method", "Probability"], rows)
    if cheats := comparison.of("manipulation"):
        ranked = sorted(cheats, key=lambda each: comparison.methods.index(each.method))
        rows = [[_name(each), f"x{each.multiple}", *_cells(each, GAINS)] for each in ranked]
        people = "1 person" if comparison.coalition == 1 else f"{comparison.coalition} people"
        title = f"Lower bounds on what {people} can gain by misreporting"
        yield from titled(title, ["Method", "Pool", *GAINS.values()], rows)
    if any(outcome.effective_size for outcome in comparison.outcomes):
        yield (
            f"~ marks an estimate, from {comparison.panels:,} panels. "
            "--json and --out give the intervals."
        )
    yield f"Seed: {comparison.seed}"


def titled(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """A table of numbers after a first column of names."""
    return [title, *table(header, rows, range(1, len(header))), ""]


def number(value: float) -> str:
    """Four decimals, unless they would show something positive as 0."""
    return f"{value:.1e}" if 0 < value < 5e-5 else f"{value:.4f}" if value < 10 else f"{value:.2f}"


def about(outcome: bylot.Outcome) -> str:
    """Which job this was."""
    if outcome.feature is not None:
        return f'{outcome.method} with "{outcome.feature}" held out'
    if outcome.experiment == "manipulation":
        return f"{outcome.method} with misreports on the pool x{outcome.multiple}"
    return outcome.method


def _name(outcome: bylot.Outcome) -> str:
    return outcome.method if outcome.exact else f"{outcome.method} (approximate)"


def _cells(outcome: bylot.Outcome, columns: Mapping[str, str]) -> Iterator[str]:
    for measure in map(outcome.measures.get, columns):
        yield "-" if measure is None else "~" * (measure.low < measure.high) + number(measure.value)
