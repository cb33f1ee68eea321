"""How the time and memory of reading and checking a pool grow, the search for doubles included."""

import sys
import tempfile
from pathlib import Path
from statistics import mean

import harness
import town
from measure import HERE, Caps, measure, warm_up

SHAPES = {
    "town": lambda person: {},
    "one surname": lambda person: {"name": f"{person['name'].split()[0]} Smith"},
    "one postcode": lambda person: {"postcode": "ZT1 1AA"},
    "one address": lambda person: {"address": "1 Mill Road", "postcode": "ZT1 1AA"},
    "one person": lambda person: {"name": "Ann Smith", "email": "ann@example.org"},
}
"""What each pool changes in the made-up town. All but the first would defeat a search of pairs."""


def main() -> None:
    line = harness.parser(__doc__, "reading", seconds=120)
    add = line.add_argument
    add("--runs", type=harness.positive, default=3, help="take the mean of RUNS")
    add("--people", type=harness.positive, default=100_000, help="and a tenth as many")
    add("--only", choices=SHAPES, help="this pool alone")
    add("--check", action="store_true", help="also find a panel and forecast a draw, as check does")
    given = line.parse_args()
    results = harness.Results(given.out)
    caps = Caps(given.seconds, given.gigabytes)
    warm_up()
    towns = [town.volunteers(people, seed=1) for people in (given.people // 10, given.people)]
    for shape in [given.only] if given.only else SHAPES:
        pools = [[person | SHAPES[shape](person) for person in people] for people in towns]
        costs = _costs(pools, given.runs, given.check, caps)
        for pool, (seconds, megabytes) in zip(pools, costs, strict=True):
            results.add(pool=shape, people=len(pool), seconds=seconds, megabytes=megabytes)
            print(f"{shape:14}{len(pool):8,} rows {seconds:6.2f} s {megabytes:6.0f} MB")
        time, memory = (large / small for small, large in zip(*costs, strict=True))
        print(f"{shape:14}{'growth':>13} {time:6.1f} × {memory:6.1f} ×")


def _costs(
    pools: list[list[town.Person]], runs: int, check: bool, caps: Caps
) -> list[tuple[float, ...]]:
    """Each pool's mean seconds and megabytes. They take turns, as a machine's speed drifts."""
    measured: list[list[list[float]]] = [[] for _ in pools]
    with tempfile.TemporaryDirectory() as scratch:
        files = [town.save(p, town.COLUMNS, Path(tempfile.mkdtemp(dir=scratch))) for p in pools]
        for _ in range(runs):
            for paths, figures in zip(files, measured, strict=True):
                command = [sys.executable, HERE / "timed_read.py", *paths, *["check"] * check]
                run = measure(command, caps)
                if not run.done:
                    sys.exit(f"A run ended with: {run.outcome}")
                figures.append([float(figure) for figure in run.output.split()])
    return [tuple(map(mean, zip(*figures, strict=True))) for figures in measured]


if __name__ == "__main__":
    main()
