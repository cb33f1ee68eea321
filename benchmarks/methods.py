"""Whole-process time and peak memory from files to a panel by one method, and what it achieved."""

import argparse
import json
import math
import re
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median

import harness
from instances import Instance, find, with_households
from measure import BYLOT, HERE, Caps, Measurement, measure, warm_up

PEER_METHODS = ("maximin", "nash", "legacy")
LIMITS = {30: "30 s", 60: "60 s", 300: "5 minutes", 600: "10 minutes"}
BARS = {"gap": (1e-4,), "error": (0.01, 0.005), "share": (0.97,)}
"""The summary counts the instances whose figure is as good as each of these."""
FRESH = (
    "error",
    "share",
    "meets_error",
    "meets_share",
    "raw_error",
    "raw_share",
    "noise",
    "least_error",
    "most_share",
)
"""The figures of `fresh_chances.py`."""

_LAW = "law.pickle"
_NUMBER = r"(\d+(?:\.\d+)?(?:e[+-]?\d+)?)(%?)"
# The command runs as a user's would, so its notes come as sentences.
_PHRASES = {
    "gap": rf"proved gap to the optimum is {_NUMBER}",
    "error": rf"Every chance is within {_NUMBER}",
    "share": rf"and at least {_NUMBER} of it",
}


def main() -> None:
    given = _command_line()
    instances = find(given.folder, given.only)
    caps = Caps(given.seconds, given.gigabytes)
    results = harness.Results(given.out)
    fresh: dict[str, dict[str, float]] = {}
    warm_up()
    print(f"Method: {given.method}. Threads: {given.threads}. Seed: {given.seed}.\n")
    measured: dict[str, dict[str, Measurement]] = defaultdict(dict)
    with tempfile.TemporaryDirectory() as scratch:
        for instance in instances:
            for variant, command in _commands(instance, given, Path(scratch)).items():
                run = measured[variant][instance.name] = measure(command, caps)
                is_checked = given.fresh and variant == "bylot" and run.done
                checked = _on_fresh_panels(given, Path(scratch)) if is_checked else {}
                results.add(
                    instance=instance.name,
                    method=given.method,
                    variant=variant,
                    seed=given.seed,
                    threads=given.threads,
                    outcome=run.outcome,
                    seconds=run.seconds,
                    megabytes=run.megabytes,
                    **{name: f"{figures(run).get(name, '')}" for name in _PHRASES},
                    **{f"fresh_{name}": f"{checked.get(name, '')}" for name in FRESH},
                    notes=" | ".join(line for _, line in run.remarks[-5:]),
                )
                line = describe(run, measured["bylot"][instance.name])
                if checked:
                    fresh[instance.name] = checked
                    line += "  fresh:" + "".join(f" {name} {checked[name]:.3g}" for name in FRESH)
                print(f"{instance.name:<18}{variant:<12}{line}", flush=True)
    for variant, runs in measured.items():
        print(f"\n{variant}: {summarise(runs, given.seconds)}")
    if fresh:
        print(f"\nOn fresh panels: {len(fresh)} instances", *verdict(fresh), sep="\n  ")


def _command_line() -> argparse.Namespace:
    line = harness.parser(__doc__, "methods_METHOD", seconds=600)
    harness.add_instances(line)
    add = line.add_argument
    add("--method", required=True, help="any method of bylot that needs no targets")
    add("--seed", type=harness.positive, default=1, help="default: %(default)s")
    add("--households", action="store_true", help="also with a tenth of people living in pairs")
    add(
        "--fresh",
        type=harness.positive,
        metavar="PANELS",
        help="also measure a fair method's chances, untimed, on fresh panels worth this many; "
        "with 2000000 the noise is about 0.001",
    )
    add(
        "--fresh-seconds",
        type=float,
        default=600,
        metavar="SECONDS",
        help="make do with the fresh panels that come in this time; default: %(default)s",
    )
    add("--peer-python", type=Path, metavar="PATH", help="also sortition-algorithms in this Python")
    given = line.parse_args()
    if given.out == line.get_default("out"):
        given.out = given.out.with_stem(f"methods_{given.method}")
    if given.peer_python and not given.peer_python.is_file():
        line.error(f"there is no file {given.peer_python}")
    if given.peer_python and given.method not in PEER_METHODS:
        line.error(f"--peer-python is for {', '.join(PEER_METHODS)}")
    if given.fresh and not given.method.startswith("fair-"):
        line.error("--fresh is for fair-leximin and fair-goldilocks")
    return given


def _commands(
    instance: Instance, given: argparse.Namespace, scratch: Path
) -> dict[str, list[object]]:
    def draw(program: list[object], instance: Instance) -> list[object]:
        return [*program, *instance.arguments(given.seed, given.threads), "--method", given.method]

    bylot = [sys.executable, HERE / "keeping_law.py", scratch / _LAW] if given.fresh else BYLOT
    commands = {"bylot": draw([*bylot, "draw"], instance)}
    if given.households:
        commands["households"] = draw([*BYLOT, "draw"], with_households(instance, scratch))
    if given.peer_python:
        # Not resolved: an environment's Python is a link, and is known by the link's place.
        commands["peer"] = draw([given.peer_python.absolute(), HERE / "peer_draw.py"], instance)
    return commands


def _on_fresh_panels(given: argparse.Namespace, scratch: Path) -> dict[str, float]:
    """The `FRESH` figures of the law that was last drawn from, or none if they pass a cap."""
    command = [sys.executable, HERE / "fresh_chances.py", scratch / _LAW, "--panels", given.fresh]
    command += ["--seconds", given.fresh_seconds, "--seed", given.seed, "--threads", given.threads]
    run = measure(command, Caps(given.fresh_seconds + given.seconds, given.gigabytes))
    return json.loads(run.output) if run.done else {}


def figures(run: Measurement) -> dict[str, float]:
    """The proved gap, the error reached and the lowest share of a target, as last reported."""
    said = "\n".join(line for _, line in run.remarks)
    return {
        name: float(number) / (100 if percent else 1)
        for name, phrase in _PHRASES.items()
        for number, percent in re.findall(phrase, said)
    }


def describe(run: Measurement, plain: Measurement) -> str:
    """One run's figures, and its time as a multiple of bylot's plain run."""
    parts = [f"{run.seconds:8.2f} s {run.megabytes:8.0f} MB"]
    parts += [f"{name} {number:.3g}" for name, number in figures(run).items()]
    if not run.done:
        parts.append(run.outcome)
    if run is not plain and plain.done and (run.done or run.outcome.endswith("cap")):
        bound = "" if run.done else "at least "
        parts.append(f"({bound}{run.seconds / plain.seconds:.3g} times the time)")
    return "  ".join(parts)


def summarise(runs: dict[str, Measurement], cap: float) -> str:
    """The figures over all instances. One without a panel counts as infinitely slow."""
    times = {name: run.seconds if run.done else math.inf for name, run in runs.items()}
    lines = [f"{len(runs)} instances", f"median {median(times.values()):.2f} s"]
    capped = any(run.outcome == "time cap" for run in runs.values())
    for limit, words in LIMITS.items():
        bound = "at least " if capped and limit > cap else ""
        lines.append(f"{bound}{sum(time <= limit for time in times.values())} within {words}")
    lines.append(f"at most {max(run.megabytes for run in runs.values()):.0f} MB")
    lines += _worst({name: figures(run) for name, run in runs.items() if run.done})
    if failed := [name for name, time in times.items() if math.isinf(time)]:
        lines.append(f"no panel for {', '.join(failed)}")
    return "\n  ".join(lines)


def verdict(fresh: dict[str, dict[str, float]]) -> list[str]:
    """The worst estimates, how many instances should meet each bar, and which surely do not."""
    lines = _worst(fresh)
    for figure, bar, bound, sign in (
        ("error", min(BARS["error"]), "least_error", 1),
        ("share", max(BARS["share"]), "most_share", -1),
    ):
        expected = sum(found[f"meets_{figure}"] for found in fresh.values())
        refuted = [name for name, found in fresh.items() if sign * found[bound] > sign * bar]
        names = ", ".join(refuted) or "none"
        lines.append(f"{figure} {bar:g}: expected to be met by {expected:.1f}, refuted for {names}")
    return lines


def _worst(reported: dict[str, dict[str, float]]) -> list[str]:
    """A line for each figure: the worst instance, and how many are as good as each of its bars."""
    lines = []
    for figure in (*_PHRASES, "noise"):
        numbers = {name: found[figure] for name, found in reported.items() if figure in found}
        sign, words = (-1, "at least") if figure == "share" else (1, "at most")
        if numbers:
            worst = max(numbers, key=lambda name: sign * numbers[name])
            counts = [
                f"{sum(sign * number <= sign * bar for number in numbers.values())} {words} {bar:g}"
                for bar in BARS.get(figure, ())
            ]
            lines.append(", ".join([f"worst {figure} {numbers[worst]:.3g} ({worst})", *counts]))
    return lines


if __name__ == "__main__":
    main()
