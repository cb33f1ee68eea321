"""Whole-process time of `bylot count`, and its interval, for each instance in a folder."""

import json
import math
from statistics import median

import harness
from instances import find, smallest
from measure import BYLOT, Caps, measure, warm_up

WANTED_MARGIN = 0.1
WANTED_SECONDS = 15


def main() -> None:
    line = harness.parser(__doc__, "count", seconds=60)
    harness.add_instances(line)
    given = line.parse_args()
    instances = find(given.folder, given.only)
    warm_up([*BYLOT, "count", *smallest(instances).arguments(0, given.threads)])
    results = harness.Results(given.out)
    times = []
    short = []
    for instance in instances:
        command = [*BYLOT, "count", *instance.arguments(1, given.threads), "--json"]
        run = measure(command, Caps(given.seconds, given.gigabytes))
        answer = json.loads(run.output) if run.done else {}
        log10 = answer.get("log10")
        low = answer.get("log10_low")
        high = answer.get("log10_high")
        margin = math.inf if None in (log10, low, high) else max(log10 - low, high - log10)
        results.add(
            instance=instance.name,
            threads=given.threads,
            outcome=run.outcome,
            seconds=run.seconds,
            megabytes=run.megabytes,
            exact=answer.get("exact"),
            log10=log10,
            margin=margin,
        )
        found = run.outcome if log10 is None else f"log10 {log10:.3f} +/- {margin:.3f}"
        cost = f"{run.seconds:8.2f} s {run.megabytes:8.0f} MB"
        print(f"{instance.name:<18}{cost}  {found}", flush=True)
        times.append(run.seconds if run.done else math.inf)
        if margin > WANTED_MARGIN or run.seconds > WANTED_SECONDS:
            short.append(instance.name)
    print(f"\n{len(instances)} instances, median {median(times):.2f} s")
    print(f"{len(instances) - len(short)} within +/- {WANTED_MARGIN} in {WANTED_SECONDS} s")
    if short:
        print(f"Not so: {', '.join(short)}")


if __name__ == "__main__":
    main()
