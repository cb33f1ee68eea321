"""What `diverse` gains in diversity over `maxent`, and what it costs in entropy and in chances."""

import math

import harness
import instances

import bylot

MEASURES = ("vector_count", "total_correlation", "median_nmi", "entropy", "minimum", "gini")
COLUMNS = (*MEASURES, "no_chance", "certain")


def main() -> None:
    line = harness.parser(__doc__, "most_varied", seconds=600)
    harness.add_instances(line)
    line.add_argument("--panels", type=harness.positive, default=10_000, help="default: 10,000")
    options = line.parse_args()
    results = harness.Results(options.out)
    print("instance, then maxent → diverse:", ", ".join(COLUMNS))
    for instance in instances.find(options.folder, options.only):
        problem = bylot.read_problem(instance.pool, instance.quotas, instance.size)
        outcomes = bylot.compare(
            problem,
            ["maxent", "diverse"],
            seed="1",
            panels=options.panels,
            threads=options.threads,
            time_limit=options.seconds,
        ).outcomes
        if unsolved := [outcome.method for outcome in outcomes if outcome.status != "done"]:
            print(instance.name, "is unsolved by", " and ".join(unsolved), flush=True)
            continue
        rows = {outcome.method: figures(outcome) for outcome in outcomes}
        for method, row in rows.items():
            results.add(instance=instance.name, method=method, **row)
        pairs = (f"{rows['maxent'][name]:.4g} → {rows['diverse'][name]:.4g}" for name in COLUMNS)
        print(instance.name, *pairs, sep=" | ", flush=True)


def figures(outcome: bylot.Outcome) -> dict[str, float]:
    """Each measure with half its interval, and how many are proved never or always to be seated."""
    found = {}
    for name in MEASURES:
        measure = outcome.measures.get(name, bylot.Measure(math.nan, math.nan, math.nan))
        found |= {name: measure.value, f"{name}_margin": (measure.high - measure.low) / 2}
    assert outcome.chances is not None
    return found | {"no_chance": len(outcome.chances.never), "certain": len(outcome.chances.always)}


if __name__ == "__main__":
    main()
