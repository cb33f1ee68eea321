"""How a draw's time grows with the pool, the seats and the features, under each procedure.

The pools are generated. A draw that `check` forecasts to pass the time cap is not run, and its
forecast is shown instead.
"""

import argparse
import json
import math
import tempfile
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import mean

import harness
import synthetic
from measure import BYLOT, Caps, measure, warm_up

PROCEDURES = ("bylot-1", "bylot-2")


@dataclass(frozen=True, slots=True)
class Size:
    """What a pool is generated from."""

    people: int
    seats: int
    features: int


SERIES = {
    "people": Size(people=0, seats=100, features=8),
    "seats": Size(people=20_000, seats=0, features=8),
    "features": Size(people=4_000, seats=200, features=0),
}
"""What stays fixed while each of the three grows."""


@dataclass(frozen=True, slots=True)
class Point:
    """One pool under one procedure."""

    growing: str
    amount: int
    procedure: str
    forecast: float
    seconds: float = math.nan
    """The mean over the seeds, if every run gave a panel."""
    megabytes: float = math.nan


def main() -> None:
    line = harness.parser(__doc__, "growth", seconds=60)
    add = line.add_argument
    add("--runs", type=harness.positive, default=1, help="take the mean over seeds 1 to RUNS")
    add("--people", type=_numbers, default="2000,5000,20000", help="default: %(default)s")
    add("--seats", type=_numbers, default="100,200,500,1000", help="default: %(default)s")
    add("--features", type=_numbers, default="5,6,7,8,9,10", help="default: %(default)s")
    add("--widths", choices=synthetic.WIDTHS, default="fixed", help="default: %(default)s")
    given = line.parse_args()
    if max(given.features, default=0) > len(synthetic.FEATURES):
        line.error(f"the generator has {len(synthetic.FEATURES)} features")
    results = harness.Results(given.out)
    points = []
    with tempfile.TemporaryDirectory() as scratch:
        small = synthetic.make(1000, 40, "fixed", Path(scratch)).arguments(0, given.threads)
        warm_up(*([*BYLOT, "draw", *small, "--procedure", name] for name in PROCEDURES))
        for growing, fixed in SERIES.items():
            for amount in getattr(given, growing):
                size = replace(fixed, **{growing: amount})
                for point in _measure(growing, size, given, Path(scratch)):
                    points.append(point)
                    results.add(**asdict(point))
                    print(_describe(point), flush=True)
    plot(points, given.out.with_suffix(".png"))


def _numbers(text: str) -> list[int]:
    return [harness.positive(part) for part in text.split(",") if part]


def _measure(growing: str, size: Size, given: argparse.Namespace, scratch: Path) -> list[Point]:
    instance = synthetic.make(size.people, size.seats, given.widths, scratch, size.features)
    caps = Caps(given.seconds, given.gigabytes)
    points = []
    for procedure in PROCEDURES:
        option = ["--procedure", procedure]
        checked = measure([*BYLOT, "check", *instance.problem_arguments(), *option, "--json"], caps)
        forecast = json.loads(checked.output)["seconds"] if checked.done else math.nan
        point = Point(growing, getattr(size, growing), procedure, forecast)
        if not forecast > given.seconds:
            runs = [
                measure([*BYLOT, "draw", *instance.arguments(seed, given.threads), *option], caps)
                for seed in range(1, given.runs + 1)
            ]
            if all(run.done for run in runs):
                seconds = mean(run.seconds for run in runs)
                point = replace(point, seconds=seconds, megabytes=max(r.megabytes for r in runs))
        points.append(point)
    return points


def _describe(point: Point) -> str:
    text = (
        f"{point.amount:>7,} {point.growing:<10}{point.procedure}  forecast {point.forecast:9.3g} s"
    )
    if math.isnan(point.seconds):
        return text
    return f"{text}  measured {point.seconds:6.2f} s {point.megabytes:6.0f} MB"


def plot(points: list[Point], path: Path) -> None:
    """One chart for each series. A hollow mark is a forecast."""
    # A child's peak memory starts from its parent's, so Matplotlib loads after the last run.
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    charts = figure.subplots(1, len(SERIES), sharey=True)
    for axes, (growing, fixed) in zip(charts, SERIES.items(), strict=True):
        for procedure, colour, marker in zip(PROCEDURES, ("C1", "C0"), "so", strict=True):
            line = [p for p in points if (p.growing, p.procedure) == (growing, procedure)]
            amounts = [point.amount for point in line]
            shown = [p.forecast if math.isnan(p.seconds) else p.seconds for p in line]
            axes.plot(amounts, shown, f"{colour}{marker}-", markerfacecolor="white")
            axes.plot(amounts, [p.seconds for p in line], f"{colour}{marker}", label=procedure)
        others = [f"{amount:,} {name}" for name, amount in asdict(fixed).items() if amount]
        axes.set_xlabel(f"{growing.capitalize()} ({', '.join(others)})")
        axes.set_yscale("log")
        axes.grid(alpha=0.3)
    charts[0].plot([], [], "ko", markerfacecolor="white", label="forecast only")
    charts[0].set_ylabel("Seconds to a panel")
    charts[0].legend()
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main()
