"""How the time and memory of a draw grow with the pool and with the seats, on synthetic pools."""

import argparse
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

import harness
import synthetic
from instances import Instance
from measure import BYLOT, Caps, Measurement, measure, warm_up

SEATS_WHILE_THE_POOL_GROWS = 100
POOL_WHILE_THE_SEATS_GROW = 20_000
FORECAST = "is forecast to take"
"""Words of the note that says a draw is out of reach."""


@dataclass(frozen=True, slots=True)
class Point:
    """The runs on one instance."""

    growing: str
    amount: int
    widths: str
    runs: list[Measurement]

    @property
    def done(self) -> bool:
        return self.runs[-1].done

    @property
    def seconds(self) -> float:
        """The mean, or the length of the run that gave no panel."""
        return mean(run.seconds for run in self.runs) if self.done else self.runs[-1].seconds

    @property
    def megabytes(self) -> float:
        return max(run.megabytes for run in self.runs)


def main() -> None:
    line = harness.parser(__doc__, "growth", seconds=60)
    add = line.add_argument
    add("--runs", type=harness.positive, default=1, help="take the mean over seeds 1 to RUNS")
    add("--people", type=_numbers, default="2000,5000,10000,20000", help="default: %(default)s")
    add("--seats", type=_numbers, default="50,100,200,500,1000", help="default: %(default)s")
    known = range(1, len(synthetic.FEATURES) + 1)
    add("--features", type=int, choices=known, default=6, help="default: %(default)s")
    given = line.parse_args()
    shapes = [("people", people, SEATS_WHILE_THE_POOL_GROWS) for people in given.people]
    shapes += [("seats", POOL_WHILE_THE_SEATS_GROW, seats) for seats in given.seats]
    results = harness.Results(given.out)
    points = []
    with tempfile.TemporaryDirectory() as scratch:
        small = synthetic.make(1000, 40, "fixed", Path(scratch))
        warm_up([*BYLOT, "draw", *small.arguments(0, given.threads)])
        for widths in synthetic.WIDTHS:
            for growing, people, seats in shapes:
                instance = synthetic.make(people, seats, widths, Path(scratch), given.features)
                runs = _runs(instance, given)
                for seed, run in enumerate(runs, 1):
                    results.add(
                        growing=growing,
                        widths=widths,
                        people=people,
                        seats=seats,
                        features=given.features,
                        seed=seed,
                        outcome=run.outcome,
                        seconds=run.seconds,
                        megabytes=run.megabytes,
                        forecast_after=_forecast_after(run),
                    )
                points.append(Point(growing, seats if growing == "seats" else people, widths, runs))
                print(f"{instance.name:<26}{_describe(points[-1])}", flush=True)
    plot(points, given.out.with_suffix(".svg"))


def _numbers(text: str) -> list[int]:
    return [harness.positive(part) for part in text.split(",") if part]


def _runs(instance: Instance, given: argparse.Namespace) -> list[Measurement]:
    runs = []
    for seed in range(1, given.runs + 1):
        command = [*BYLOT, "draw", *instance.arguments(seed, given.threads)]
        runs.append(measure(command, Caps(given.seconds, given.gigabytes)))
        if not runs[-1].done:
            break
    return runs


def _forecast_after(run: Measurement) -> float | None:
    return next((second for second, line in run.remarks if FORECAST in line), None)


def _describe(point: Point) -> str:
    text = f"{point.seconds:8.2f} s {point.megabytes:8.0f} MB"
    if point.done:
        return text
    second = _forecast_after(point.runs[-1])
    warning = "no forecast" if second is None else f"forecast after {second:.1f} s"
    return f"{text}  {point.runs[-1].outcome}, {warning}"


def plot(points: list[Point], path: Path) -> None:
    """Time above and memory below; the pool on the left and the seats on the right."""
    # A child's peak memory starts from its parent's, so Matplotlib loads after the last run.
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 6), layout="constrained")
    grid = figure.subplots(2, 2, sharex="col")
    captions = {
        "people": f"People in the pool ({SEATS_WHILE_THE_POOL_GROWS} seats)",
        "seats": f"Seats ({POOL_WHILE_THE_SEATS_GROW:,} people)",
    }
    costs = {"seconds": "Seconds to a panel", "megabytes": "Peak memory (MB)"}
    for row, (cost, label) in zip(grid, costs.items(), strict=True):
        for axes, growing in zip(row, captions, strict=True):
            for widths, colour, marker in zip(synthetic.WIDTHS, ("C0", "C1"), "os", strict=True):
                style = f"{colour}{marker}-"
                line = [p for p in points if (p.growing, p.widths) == (growing, widths)]
                done = [p for p in line if p.done]
                heights = [getattr(p, cost) for p in done]
                axes.plot([p.amount for p in done], heights, style, label=f"{widths} widths")
                for p in line:
                    if not p.done:
                        axes.plot(p.amount, getattr(p, cost), f"{colour}x", markersize=9)
            axes.set_xlim(left=0)
            axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
            axes.locator_params(axis="x", nbins=5)
            axes.grid(alpha=0.3)
        row[0].set_ylabel(label)
    for axes, caption in zip(grid[1], captions.values(), strict=True):
        axes.set_xlabel(caption)
    if not all(p.done for p in points):
        grid[0, 0].plot([], [], "kx", label="stopped without a panel")
    grid[0, 0].legend(loc="lower right")
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


if __name__ == "__main__":
    main()
