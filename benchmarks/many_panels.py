"""Time to a long list of panels, and what the list is worth, for each instance in a folder.

"After" is the time from the exact starts to the last panel: it leaves out start-up, planning and
the tries for the starts, and includes tuning the walk. Where tries give the whole list, it includes
all of them. Rates are effective panels a second, over that time and over the whole process.
"""

import argparse
import json
import math
import sys
import time
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import median

import harness
from instances import Instance, find, smallest
from measure import BYLOT, HERE, Caps, measure, warm_up

WANTED_SHARE = 0.5
"""Of the list's length, for the effective size."""
WANTED_AFTER = 10
WANTED_APPROXIMATE = 30


@dataclass(frozen=True, slots=True)
class Figures:
    """One run. The defaults are those of a run that gave no panel."""

    outcome: str
    seconds: float
    megabytes: float
    way: str = ""
    before: float = math.inf
    after: float = math.inf
    effective_size: float = 0.0
    poor: bool = False
    """Whether the walk failed its diagnostics."""

    @property
    def rate_after(self) -> float:
        return self.effective_size / self.after

    @property
    def rate(self) -> float:
        return self.effective_size / self.seconds


def main() -> None:
    given = _command_line()
    instances = find(given.folder, given.only)
    first = [*BYLOT, "sample", *smallest(instances).arguments(0, given.threads), "--panels", 2]
    warm_up(first, [*first, "--approximate"])
    results = harness.Results(given.out)
    extras = {"approximate": given.approximate, "peer": given.peer}
    variants = ["exact", *(variant for variant, wanted in extras.items() if wanted)]
    measured: dict[str, dict[str, Figures]] = {variant: {} for variant in variants}
    for instance in instances:
        for variant in variants:
            run = _peer(instance, given) if variant == "peer" else _bylot(variant, instance, given)
            measured[variant][instance.name] = run
            setting = {"instance": instance.name, "variant": variant, "threads": given.threads}
            results.add(**setting, **asdict(run), rate_after=run.rate_after, rate=run.rate)
            print(f"{instance.name:<18}{variant:<12}{_describe(run)}", flush=True)
    for variant, runs in measured.items():
        print(f"\n{variant}: {_summarise(variant, runs, given.panels)}")


def _command_line() -> argparse.Namespace:
    line = harness.parser(__doc__, "many_panels", seconds=300)
    harness.add_instances(line)
    add = line.add_argument
    add("--panels", type=harness.positive, default=10_000, help="default: %(default)s")
    add("--approximate", action="store_true", help="also with no exact start")
    add("--peer", type=Path, metavar="BINARY", help="also the paper's authors' program")
    add("--peer-seconds", type=float, default=180, help="its time cap (default: %(default)s)")
    given = line.parse_args()
    if given.peer and not given.peer.is_file():
        line.error(f"there is no file {given.peer}")
    return given


def _bylot(variant: str, instance: Instance, given: argparse.Namespace) -> Figures:
    options = ["--panels", given.panels, *(["--approximate"] if variant == "approximate" else [])]
    program = [sys.executable, HERE / "timed_sample.py"]
    command = [*program, *instance.arguments(1, given.threads), *options]
    run = measure(command, Caps(given.seconds, given.gigabytes))
    figures = json.loads(run.output) if run.done else {}
    return Figures(run.outcome, run.seconds, run.megabytes, **figures)


def _peer(instance: Instance, given: argparse.Namespace) -> Figures:
    """Its panels are independent, so each one printed before the cap counts in full.

    Its "after" runs from its first panel.
    """
    start = time.perf_counter()
    arrivals = []

    def enough(line: str) -> bool:
        if instance.is_peer_panel(line):
            arrivals.append(time.perf_counter() - start)
        return len(arrivals) >= given.panels

    command = [given.peer.resolve(), *instance.peer_arguments(given.panels, 1, given.threads)]
    run = measure(command, Caps(given.peer_seconds, given.gigabytes), enough)
    costs = Figures(run.outcome, run.seconds, run.megabytes)
    if not arrivals:
        return costs
    first = arrivals[0]
    return replace(
        costs, way="tries", before=first, after=run.seconds - first, effective_size=len(arrivals)
    )


def _describe(run: Figures) -> str:
    text = f"{run.seconds:7.2f} s {run.megabytes:6.0f} MB"
    if run.effective_size:
        text += (
            f"  {run.way:<5} {run.after:6.2f} s after, effective size {run.effective_size:6.0f}, "
            f"{run.rate_after:.4g}/s after, {run.rate:.4g}/s whole"
        )
    if run.poor:
        text += "  poor mixing"
    return text if run.outcome == "done" else f"{text}  {run.outcome}"


def _summarise(variant: str, runs: dict[str, Figures], panels: int) -> str:
    """The figures over all instances. One that gave no list counts as infinitely slow."""
    lines = [
        f"{len(runs)} instances",
        f"median rate {median(run.rate_after for run in runs.values()):.4g}/s after, "
        f"{median(run.rate for run in runs.values()):.4g}/s whole",
    ]
    if variant == "peer":
        return "\n  ".join(lines)
    exact = variant == "exact"
    limit = WANTED_AFTER if exact else WANTED_APPROXIMATE
    span = "after the starts" if exact else "whole"
    times = {
        name: run.after if exact or run.outcome != "done" else run.seconds
        for name, run in runs.items()
    }
    least = WANTED_SHARE * panels
    short = [name for name in runs if times[name] > limit or runs[name].effective_size < least]
    lines += [
        f"{sum(run.way == 'walk' for run in runs.values())} by the walk",
        f"{span}: median {median(times.values()):.2f} s, most {max(times.values()):.2f} s",
        f"least effective size {min(run.effective_size for run in runs.values()):.0f}",
        f"{len(runs) - len(short)} with an effective size of {least:.0f} within {limit} s",
    ]
    if short:
        lines.append(f"not so: {', '.join(short)}")
    return "\n  ".join(lines)


if __name__ == "__main__":
    main()
