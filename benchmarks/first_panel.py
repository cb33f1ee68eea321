"""Whole-process time and peak memory to the first panel, for each instance in a folder."""

import argparse
import math
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import mean, median

import harness
from instances import Instance, find, smallest, with_households
from measure import BYLOT, HERE, Caps, Measurement, measure, start_up_floor, warm_up

PEER_CAPS = Caps(seconds=180, gigabytes=14)

Runs = list[Measurement]


def main() -> None:
    given = _command_line()
    instances = find(given.folder, given.only)
    warm_up([*BYLOT, "draw", *smallest(instances).arguments(0, given.threads)])
    floor = start_up_floor()
    print(f"Start-up floor: {floor:.2f} s. Threads: {given.threads}. Seeds: {given.runs}.\n")
    results = harness.Results(given.out)
    measured: dict[str, dict[str, Runs]] = defaultdict(dict)
    with tempfile.TemporaryDirectory() as scratch:
        for instance in instances:
            for variant in _variants(given):
                runs = measured[variant][instance.name] = []
                for seed, run in _runs(variant, instance, given, Path(scratch)):
                    runs.append(run)
                    results.add(
                        instance=instance.name,
                        variant=variant,
                        seed=seed,
                        threads=given.threads,
                        outcome=run.outcome,
                        seconds=run.seconds,
                        megabytes=run.megabytes,
                        floor=floor,
                    )
                line = describe(runs, measured["bylot"][instance.name])
                print(f"{instance.name:<18}{variant:<12}{line}", flush=True)
    for variant, by_instance in measured.items():
        print(f"\n{variant}: {summarise(by_instance, floor)}")


def _command_line() -> argparse.Namespace:
    line = harness.parser(__doc__, "first_panel", seconds=180)
    harness.add_instances(line)
    add = line.add_argument
    add("--runs", type=harness.positive, default=1, help="take the mean over seeds 1 to RUNS")
    add("--households", action="store_true", help="also with a tenth of people living in pairs")
    add("--no-tilt", action="store_true", help="also with the tilt off")
    add("--peer", type=Path, metavar="BINARY", help="also the paper's authors' program")
    given = line.parse_args()
    if given.peer and not given.peer.is_file():
        line.error(f"there is no file {given.peer}")
    return given


def _variants(given: argparse.Namespace) -> list[str]:
    extras = {"households": given.households, "no-tilt": given.no_tilt, "peer": given.peer}
    return ["bylot", *(variant for variant, wanted in extras.items() if wanted)]


def _runs(
    variant: str, instance: Instance, given: argparse.Namespace, scratch: Path
) -> Iterator[tuple[int, Measurement]]:
    """One run a seed, until one gives no panel: after that there is no mean to take."""
    caps = Caps(given.seconds, given.gigabytes)
    program = [sys.executable, HERE / "no_tilt.py"] if variant == "no-tilt" else [*BYLOT, "draw"]
    if variant == "households":
        instance = with_households(instance, scratch)
    for seed in range(1, given.runs + 1):
        if variant == "peer":
            run = _peer(given.peer, instance, seed, given.threads)
        else:
            run = measure([*program, *instance.arguments(seed, given.threads)], caps)
        yield seed, run
        if not run.done:
            return


def _peer(binary: Path, instance: Instance, seed: int, threads: int) -> Measurement:
    """It prints more panels than it is asked for, so its clock stops at the first."""
    command = [binary.resolve(), *instance.peer_arguments(1, seed, threads)]
    run = measure(command, PEER_CAPS, enough=instance.is_peer_panel)
    if run.done and not any(map(instance.is_peer_panel, run.output.splitlines())):
        return replace(run, outcome="no output")
    return run


def seconds(runs: Runs) -> float:
    """The mean time to a panel, which is infinite if any run gave none."""
    return mean(run.seconds for run in runs) if all(run.done for run in runs) else math.inf


def megabytes(runs: Runs) -> float:
    """The highest peak of memory."""
    return max(run.megabytes for run in runs)


def describe(runs: Runs, plain: Runs) -> str:
    """One instance's figures, and their ratios to those of bylot's plain runs."""
    last = runs[-1]
    time = seconds(runs) if last.done else last.seconds
    text = f"{time:8.2f} s {megabytes(runs):8.0f} MB"
    if not last.done:
        text += "  " + ("infeasible" if last.outcome == "no panel" else last.outcome)
    if runs is not plain and plain[-1].done and (last.done or last.outcome.endswith("cap")):
        slower = time / seconds(plain)
        larger = megabytes(runs) / megabytes(plain)
        bound = "" if last.done else "at least "
        text += f"  ({bound}{slower:.3g} times the time, {larger:.3g} times the memory)"
    return text


def summarise(by_instance: dict[str, Runs], floor: float) -> str:
    """The figures over all instances. One without a panel counts as infinitely slow."""
    times = {name: seconds(runs) for name, runs in by_instance.items()}
    middle = median(times.values())
    lines = [
        f"{len(times)} instances",
        f"median {middle:.2f} s, {middle / floor:.2f} times the floor",
        *(f"{sum(t <= limit for t in times.values())} within {limit} s" for limit in (10, 60)),
        f"at most {max(map(megabytes, by_instance.values())):.0f} MB",
    ]
    if failed := [name for name, time in times.items() if math.isinf(time)]:
        lines.append(f"no panel for {', '.join(failed)}")
    return "\n  ".join(lines)


if __name__ == "__main__":
    main()
