"""This checkout's times over another's, measured in turns, and whether they give the same panels.

Each repeat runs a job in both checkouts with one seed, and the two take turns to go first. A ratio
is the geometric mean over the repeats, with a 95% interval. The exit status is 1 if a run fails or
if the two print different results.
"""

import argparse
import math
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median, stdev
from typing import NamedTuple

import harness
from instances import Instance, find
from measure import HERE, Caps, Measurement, measure
from scipy.special import stdtrit

HELP_REPEATS = 8
"""`--help` is so short that it gets this many times the repeats."""


class Job(NamedTuple):
    """One command to time."""

    kind: str
    instance: Instance | None
    command: str
    options: Sequence[object] = ()

    @property
    def name(self) -> str:
        return self.instance.name if self.instance else ""

    def arguments(self, seed: int, threads: int) -> list[object]:
        files = self.instance.arguments(seed, threads) if self.instance else []
        return [self.command, *files, *self.options]


class Pair(NamedTuple):
    """One job with one seed, in both checkouts."""

    this: Measurement
    other: Measurement

    @property
    def done(self) -> bool:
        return self.this.done and self.other.done

    @property
    def ratio(self) -> float:
        return self.this.seconds / self.other.seconds


def main() -> int:
    given = _command_line()
    results = harness.Results(given.out)
    ratios: dict[str, list[float]] = defaultdict(list)
    troubles = []
    print(f"{'':<40}{'this':>9}{'other':>9}  ratio (95% interval)")
    with tempfile.TemporaryDirectory() as bytecode:
        programs = {
            "this": _program(sys.executable, HERE.parent / "src", bytecode),
            "other": _program(given.python, given.other, bytecode),
        }
        for job in _jobs(given):
            pairs = list(_pairs(job, programs, given))
            for seed, pair in enumerate(pairs, 1):
                results.add(
                    job=job.kind,
                    instance=job.name,
                    seed=seed,
                    this=pair.this.seconds,
                    other=pair.other.seconds,
                    trouble=trouble(job, [pair]),
                )
            ratios[job.kind] += [pair.ratio for pair in pairs if pair.done]
            found = trouble(job, pairs)
            if found:
                troubles.append(f"{job.kind} {job.name}: {found}")
            print(f"{job.kind:<22}{job.name:<18}{_describe(pairs)}  {found}", flush=True)
    print("\nOver all the instances:")
    for kind, found in ratios.items():
        print(f"  {kind:<22}{_ratio(found)}")
    print("\n".join(troubles) or "Both gave the same panels in every run.")
    return 1 if troubles else 0


def _command_line() -> argparse.Namespace:
    line = harness.parser(__doc__, "beside", seconds=180)
    harness.add_instances(line)
    add = line.add_argument
    add("other", type=Path, help="the folder src of the other checkout")
    add("--python", default=sys.executable, help="the other's Python (default: this one)")
    add("--runs", type=harness.positive, default=5, help="repeats (default: %(default)s)")
    add("--panels", type=int, default=10_000, help="of a list, or 0 (default: %(default)s)")
    add("--methods", default="maxent", metavar="A,B", help="of first panels (default: %(default)s)")
    given = line.parse_args()
    if not (given.other / "bylot" / "__main__.py").is_file():
        line.error(f"{given.other} does not hold the package bylot")
    return given


def _program(python: str, source: Path, bytecode: str) -> list[object]:
    """bylot from this folder. Its bytecode is kept elsewhere, in case the folder is read-only."""
    variables = [f"PYTHONPATH={source.resolve()}", f"PYTHONPYCACHEPREFIX={bytecode}"]
    return ["env", "-u", "PYTHONDONTWRITEBYTECODE", *variables, python, "-m", "bylot"]


def _jobs(given: argparse.Namespace) -> Iterator[Job]:
    instances = find(given.folder, given.only)
    yield Job("--help", None, "--help")
    for method in given.methods.split(","):
        for instance in instances:
            yield Job(f"first, {method}", instance, "draw", ["--method", method, "--json"])
    for instance in instances if given.panels else ():
        yield Job(f"{given.panels:,} panels", instance, "sample", ["--panels", given.panels])


def _pairs(
    job: Job, programs: dict[str, list[object]], given: argparse.Namespace
) -> Iterator[Pair]:
    """One for each seed from 1, until a run fails. Seed 0 only warms up."""
    caps = Caps(given.seconds, given.gigabytes)
    repeats = given.runs if job.instance else HELP_REPEATS * given.runs
    for seed in range(repeats + 1):
        arguments = job.arguments(seed, given.threads)
        order = sorted(programs, reverse=seed % 2 == 1)
        pair = Pair(**{name: measure([*programs[name], *arguments], caps) for name in order})
        if seed > 0:
            yield pair
            if not pair.done:
                return


def trouble(job: Job, pairs: list[Pair]) -> str:
    """What went wrong, if anything. A draw's JSON holds its plan's digest as well as its panel."""
    for pair in pairs:
        if not pair.done:
            return f"FAILED (this: {pair.this.outcome}; other: {pair.other.outcome})"
        if job.instance and pair.this.output != pair.other.output:
            return "RESULTS DIFFER"
    return ""


def interval(ratios: list[float]) -> tuple[float, float]:
    """Student's 95% interval for the geometric mean of two or more ratios."""
    error = stdev(map(math.log, ratios)) / math.sqrt(len(ratios))
    factor = math.exp(stdtrit(len(ratios) - 1, 0.975) * error)
    return geometric_mean(ratios) / factor, geometric_mean(ratios) * factor


def _ratio(ratios: list[float]) -> str:
    if len(ratios) < 2:
        return f"{ratios[0]:.3f}" if ratios else "none"
    low, high = interval(ratios)
    return f"{geometric_mean(ratios):.3f} ({low:.3f} to {high:.3f})"


def _describe(pairs: list[Pair]) -> str:
    this = median(pair.this.seconds for pair in pairs)
    other = median(pair.other.seconds for pair in pairs)
    return f"{this:7.3f} s{other:7.3f} s  {_ratio([pair.ratio for pair in pairs if pair.done])}"


if __name__ == "__main__":
    sys.exit(main())
