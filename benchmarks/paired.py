"""Measures of several treatments on the same problems, and the intervals of their differences."""

import argparse
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

import harness
import numpy as np
from instances import find
from scipy.stats import ttest_1samp

import bylot


def parser(about: str | None, name: str) -> argparse.ArgumentParser:
    """A command line with the instances and the results file."""
    line = argparse.ArgumentParser(description=about)
    harness.add_instances(line)
    out = Path(f"build/{name}.csv")
    line.add_argument("--out", type=Path, default=out, help="default: %(default)s")
    return line


def problems(given: argparse.Namespace) -> Iterator[tuple[str, bylot.Problem]]:
    """Each instance that the command line names."""
    for instance in find(given.folder, given.only):
        yield instance.name, bylot.read_problem(instance.pool, instance.quotas, instance.size)


class Table:
    """Each treatment's measures on each instance. They go to a CSV file as they come."""

    def __init__(self, path: Path) -> None:
        self._results = harness.Results(path)
        self._cells: dict[str, dict[str, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))

    def add(self, instance: str, treatment: str, measures: Mapping[str, float]) -> None:
        for measure, value in measures.items():
            self._cells[measure][treatment][instance] = value
            self._results.add(
                instance=instance, treatment=treatment, measure=measure, value=f"{value:.6g}"
            )

    def show(self, baseline: str) -> None:
        """Print the means, each beside its difference from the baseline on the same instances."""
        for measure, treatments in self._cells.items():
            print(f"\n{measure:<32}{'pools':>6}{'mean':>10}{'median':>10}  less {baseline}")
            for treatment, values in treatments.items():
                numbers = list(values.values())
                line = f"{len(numbers):>6}{np.mean(numbers):>10.4f}{np.median(numbers):>10.4f}"
                change = _change(values, treatments.get(baseline, {}))
                print(f"  {treatment:<30}{line}  {change}")


def difference(
    values: Mapping[str, float], baseline: Mapping[str, float]
) -> tuple[float, float, float]:
    """The mean difference over the instances that both have, and Student's 95% interval."""
    differences = [values[name] - baseline[name] for name in values if name in baseline]
    low, high = ttest_1samp(differences, 0).confidence_interval()
    return float(np.mean(differences)), float(low), float(high)


def _change(values: Mapping[str, float], baseline: Mapping[str, float]) -> str:
    shared = [name for name in values if name in baseline]
    if len({values[name] - baseline[name] for name in shared}) < 2:
        return ""
    mean, low, high = difference(values, baseline)
    level = np.mean([baseline[name] for name in shared])
    text = f"{mean:+.4f} ({low:+.4f} to {high:+.4f})"
    if level == 0:
        return text
    return f"{text}, or {mean / level:+.1%} ({low / level:+.1%} to {high / level:+.1%})"
