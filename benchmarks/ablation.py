"""Time, proved gap and fit error with one home-made part switched on and off.

With `tree` off, HiGHS prices every column in place of bylot's own branch and bound. With `vacancy`
off, the fit uses swaps in place of the vacancy chain. A time is that of `prepare`, up to the end of
the fit where there is one.
"""

import argparse
import json
import sys
from dataclasses import asdict, dataclass
from statistics import geometric_mean

import harness
from instances import Instance, find
from measure import HERE, Caps, measure, warm_up
from timed_prepare import FIGURES

USUAL_METHODS = {"tree": "leximin", "vacancy": "fair-leximin"}
"""The parts, each with the method that is timed unless another is named."""


@dataclass(frozen=True, slots=True)
class Figures:
    """One run, as far as it came."""

    outcome: str
    seconds: float
    used: bool = False
    """Whether the part ran at all."""
    swaps: bool = False
    """Whether the fit took swaps, as it does too when the vacancy chain's pilot is slow."""
    gap: float | None = None
    error: float | None = None
    share: float | None = None
    """The lowest chance as a share of its target."""

    @property
    def done(self) -> bool:
        return self.outcome == "done"


def main() -> None:
    given = _command_line()
    results = harness.Results(given.out)
    warm_up()
    print(f"Part: {given.part}. Method: {given.method}. Threads: {given.threads}.\n")
    measured: dict[str, dict[str, Figures]] = {"on": {}, "off": {}}
    for instance in find(given.folder, given.only):
        for switch, runs in measured.items():
            if switch == "off" and _is_unused(measured["on"][instance.name]):
                continue
            run = runs[instance.name] = _run(instance, switch, given)
            setting = {"instance": instance.name, "method": given.method, given.part: switch}
            exact = {name: f"{value}" for name in FIGURES if (value := getattr(run, name))}
            results.add(**setting, **(asdict(run) | exact))
            print(f"{instance.name:<18}{switch:<5}{_describe(run)}", flush=True)
    print(f"\n{summarise(measured['on'], measured['off'])}")


def _command_line() -> argparse.Namespace:
    line = harness.parser(__doc__, "ablation_PART", seconds=120)
    harness.add_instances(line)
    line.add_argument("--part", required=True, choices=USUAL_METHODS)
    line.add_argument("--method", help="default: leximin for tree, fair-leximin for vacancy")
    given = line.parse_args()
    given.method = given.method or USUAL_METHODS[given.part]
    if given.out == line.get_default("out"):
        given.out = given.out.with_stem(f"ablation_{given.part}_{given.method}")
    return given


def _is_unused(run: Figures) -> bool:
    """If so, switching the part off has nothing to show."""
    return run.done and not run.used


def _run(instance: Instance, switch: str, given: argparse.Namespace) -> Figures:
    program = [sys.executable, HERE / "timed_prepare.py", *instance.arguments(1, given.threads)]
    options = ["--method", given.method, "--part", given.part, "--switch", switch]
    run = measure([*program, *options], Caps(given.seconds, given.gigabytes))
    if run.outcome.startswith("status"):
        sys.exit("\n".join(line for _, line in run.remarks))
    figures = {"seconds": run.seconds}
    for line in run.output.splitlines():
        figures |= json.loads(line)
    return Figures(run.outcome, **figures)


def _describe(run: Figures) -> str:
    parts = [f"{run.seconds:8.2f} s"]
    parts += [f"{name} {x:.3g}" for name in FIGURES if (x := getattr(run, name)) is not None]
    parts += [name for name in ("used", "swaps") if getattr(run, name)]
    if not run.done:
        parts.append(run.outcome)
    return "  ".join(parts)


def summarise(on: dict[str, Figures], off: dict[str, Figures]) -> str:
    """The figures over the instances that were run both ways."""
    lines = [f"{len(on)} instances, of which {len(on) - len(off)} did not use the part"]
    both = [name for name in off if on[name].done and off[name].done]
    if ratios := {name: off[name].seconds / on[name].seconds for name in both}:
        least = min(ratios, key=ratios.__getitem__)
        most = max(ratios, key=ratios.__getitem__)
        lines.append(
            f"off over on, where both finished: geometric mean "
            f"{geometric_mean(ratios.values()):.2f}, from {ratios[least]:.2f} ({least}) "
            f"to {ratios[most]:.2f} ({most})"
        )
    for switch, runs in {"on": {name: on[name] for name in off}, "off": off}.items():
        parts = [f"{switch}: {sum(run.seconds for run in runs.values()):.1f} s in all"]
        for figure in FIGURES:
            numbers = [x for run in runs.values() if (x := getattr(run, figure)) is not None]
            if numbers:
                worst = min(numbers) if figure == "share" else max(numbers)
                parts.append(f"worst {figure} {worst:.3g}")
        if unfinished := [name for name, run in runs.items() if not run.done]:
            parts.append(f"unfinished: {' '.join(unfinished)}")
        lines.append(", ".join(parts))
    return "\n  ".join(lines)


if __name__ == "__main__":
    main()
