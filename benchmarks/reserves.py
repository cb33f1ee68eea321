"""The cover of bylot's reserves, beside that of plainly scaled quotas and of reserves at random.

Each seed draws a panel. The three kinds of reserves for that panel then meet the same withdrawals.
"""

import statistics
import time
from dataclasses import replace

import harness
import instances
import numpy as np
from scipy import stats

import bylot
from bylot.core.arrays import IntArray
from bylot.core.canonical.form import canonical_form
from bylot.core.progress import Run
from bylot.counting.cover import simulate
from bylot.procedure.reserves import draw_reserves

KINDS = ("bylot", "scaled", "random")
SCALED_SECONDS = 300  # Scaled quotas can be very slow to meet. The run then ends with an error.


def main() -> None:
    line = harness.parser(__doc__, "reserves", seconds=600)
    harness.add_instances(line)
    line.add_argument("--panels", type=harness.positive, default=20, help="default: %(default)s")
    line.add_argument("--share", type=float, default=1 / 3, help="reserves a seat (default: 1/3)")
    line.add_argument("--rate", type=float, default=0.15, help="default: %(default)s")
    options = line.parse_args()
    results = harness.Results(options.out)
    means = []
    print("instance, reserves, cover in % with 95% intervals:", ", ".join(KINDS))
    for instance in instances.find(options.folder, options.only):
        problem = bylot.read_problem(instance.pool, instance.quotas, instance.size)
        count = max(1, round(options.share * problem.size))
        sampler = bylot.prepare(problem, threads=options.threads, time_limit=options.seconds)
        panels = sampler.sample(
            options.panels, "reserves", independent=True, time_limit=options.seconds
        ).panels
        rows = [
            measure(problem, panel, count, options.rate, seed) for seed, panel in enumerate(panels)
        ]
        for seed, row in enumerate(rows):
            results.add(instance=instance.name, reserves=count, seed=seed, **row)
        means.append([statistics.fmean(row[kind] for row in rows) for kind in KINDS])
        figures = [with_interval([row[kind] for row in rows]) for kind in KINDS]
        print(instance.name, count, *figures, sep=" | ", flush=True)
    print("mean", "", *(f"{100 * mean:.1f}" for mean in np.mean(means, axis=0)), sep=" | ")


def measure(
    problem: bylot.Problem, panel: tuple[str, ...], count: int, rate: float, seed: int
) -> dict[str, float]:
    """The three covers of one panel, and how bylot's reserves and the scaled ones were drawn."""
    form = canonical_form(problem)
    numbers = np.argsort(form.person_order)
    places = {person: place for place, person in enumerate(problem.ids)}
    members = [places[person] for person in panel]
    allowed = np.array([quota.max > 0 for quota in problem.quotas])[problem.codes].all(axis=1)
    rest = np.setdiff1d(np.flatnonzero(allowed), members)

    start = time.process_time()
    ours = draw_reserves(problem, members, count, str(seed), Run())
    row: dict[str, float] = {"cpu_seconds": time.process_time() - start, "relaxed": ours.relaxed}
    scaled, row["scaled_widened"] = scaled_reserves(problem, rest, count, seed)
    at_random = np.random.default_rng(seed).choice(rest, count, replace=False).tolist()
    row["undecided"] = 0
    for kind, reserves in zip(KINDS, (list(ours.people), scaled, at_random), strict=True):
        found = simulate(form.coded, np.sort(numbers[members]), numbers[reserves], rate, str(seed))
        row[kind] = found.estimate
        row["undecided"] += found.undecided
    return row


def scaled_reserves(
    problem: bylot.Problem, rest: IntArray, count: int, seed: int
) -> tuple[list[int], int]:
    """A uniform draw under the panel's quotas, scaled and rounded outwards.

    If the rest of the pool cannot meet them, the cheapest repair widens them. The second result
    says whether it had to.
    """
    quotas = tuple(
        replace(
            quota,
            min=quota.min * count // problem.size,
            max=-(-quota.max * count // problem.size),
            min_flex=None,
            max_flex=None,
        )
        for quota in problem.quotas
    )
    ids = tuple(map(str, rest.tolist()))
    scaled = bylot.Problem(
        ids, problem.features, quotas, count, problem.codes[rest], problem.households[rest]
    )
    widened = 0
    try:
        sampler = bylot.prepare(scaled)
    except bylot.NoPanelError as error:
        if error.repair is None:
            raise
        sampler = bylot.prepare(replace(scaled, quotas=error.repair.quotas))
        widened = 1
    drawn = sampler.draw(seed, time_limit=SCALED_SECONDS)
    return [int(person) for person in drawn.members], widened


def with_interval(shares: list[float]) -> str:
    """The mean over panels as a percentage, with the half-width of Student's 95% interval."""
    mean = f"{100 * statistics.fmean(shares):.1f}"
    if len(shares) == 1:
        return mean
    error = statistics.stdev(shares) / len(shares) ** 0.5
    return f"{mean} ± {100 * error * stats.t.ppf(0.975, len(shares) - 1):.1f}"


if __name__ == "__main__":
    main()
