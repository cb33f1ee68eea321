"""How the time and memory of reading and checking a pool grow, the search for doubles included."""

import sys
import tempfile
from pathlib import Path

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
    add("--runs", type=harness.positive, default=3, help="take the least of RUNS")
    add("--people", type=harness.positive, default=100_000, help="and a tenth as many")
    add("--only", choices=SHAPES, help="this pool alone")
    given = line.parse_args()
    results = harness.Results(given.out)
    caps = Caps(given.seconds, given.gigabytes)
    warm_up()
    towns = [town.volunteers(people, seed=1) for people in (given.people // 10, given.people)]
    for shape in [given.only] if given.only else SHAPES:
        costs = []
        for people in towns:
            pool = [person | SHAPES[shape](person) for person in people]
            seconds, megabytes = _cost(pool, given.runs, caps)
            results.add(pool=shape, people=len(pool), seconds=seconds, megabytes=megabytes)
            print(f"{shape:14}{len(pool):8,} rows {seconds:6.2f} s {megabytes:6.0f} MB")
            costs.append((seconds, megabytes))
        time, memory = (large / small for small, large in zip(*costs, strict=True))
        print(f"{shape:14}{'growth':>13} {time:6.1f} × {memory:6.1f} ×")


def _cost(pool: list[town.Person], runs: int, caps: Caps) -> tuple[float, float]:
    """The least processor seconds and megabytes of reading the pool, without those of start-up."""
    with tempfile.TemporaryDirectory() as scratch:
        files = town.save(pool, town.COLUMNS, Path(scratch))
        command = [sys.executable, HERE / "timed_read.py", *files]
        measured = [measure(command, caps) for _ in range(runs)]
    if failed := [run for run in measured if not run.done]:
        sys.exit(f"Reading {len(pool):,} rows ended with: {failed[0].outcome}")
    seconds, megabytes = zip(*(map(float, run.output.split()) for run in measured), strict=True)
    return min(seconds), min(megabytes)


if __name__ == "__main__":
    main()
