"""Chances by the walk against chances by independent tries, for instances in a folder.

Honest intervals give z-scores with a standard deviation near 1, and cover about 95% of the time.
The reference has an error of its own, which both figures add to the walk's in quadrature.
"""

import argparse
from unittest.mock import patch

import harness
import numpy as np
from instances import Instance, find

import bylot
from bylot.planning.routes import RoutePlanner

Z95 = 1.959964


def main() -> None:
    line = harness.parser(__doc__, "calibration", seconds=600)
    harness.add_instances(line)
    add = line.add_argument
    add("--panels", type=harness.positive, default=10_000, help="of a walk (default: %(default)s)")
    add(
        "--reference", type=harness.positive, default=50_000, help="by tries (default: %(default)s)"
    )
    add("--runs", type=harness.positive, default=5, help="walks (default: %(default)s)")
    given = line.parse_args()
    results = harness.Results(given.out)
    for instance in find(given.folder, given.only):
        try:
            report = _calibrate(instance, given, results)
        except bylot.TimeLimitError:
            report = "time cap"
        print(f"{instance.name:<18}{report}", flush=True)


# Walk even where tries are cheap, unless independent panels are asked for.
@patch.object(RoutePlanner, "_tries_are_cheap", lambda *_: False)
def _calibrate(instance: Instance, given: argparse.Namespace, results: harness.Results) -> str:
    problem = bylot.read_problem(instance.pool, instance.quotas, instance.size)
    sampler = bylot.prepare(problem, threads=given.threads, time_limit=given.seconds)
    reference = sampler.chances(
        "reference", panels=given.reference, independent=True, time_limit=given.seconds
    )
    # People with the same values share one estimate, which must count once.
    people = np.unique(problem.codes, axis=0, return_index=True)[1]
    people = people[reference.low[people] < reference.high[people]]
    if not len(people):
        return "every chance is certain"
    scores = []
    covered = []
    for seed in range(1, given.runs + 1):
        walk = sampler.chances(str(seed), panels=given.panels, time_limit=given.seconds)
        score, inside = compare(walk, reference, people)
        scores.append(score)
        covered.append(inside)
        results.add(
            instance=instance.name,
            seed=seed,
            profiles=len(people),
            effective_size=walk.effective_size,
            z_deviation=float(score.std()),
            z_most=float(abs(score).max()),
            coverage=float(inside.mean()),
        )
    return (
        f"{len(people):5} profiles, {given.runs} walks: z has standard deviation "
        f"{np.std(scores):.3f} and reaches {np.abs(scores).max():.2f}; "
        f"coverage {np.mean(covered):.1%}"
    )


def compare(
    walk: bylot.Chances, reference: bylot.Chances, people: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """These people's z-scores, and whether the walk's widened interval holds the reference.

    A standard error is taken from an interval's width. Coverage uses the two arms that face each
    other, since the interval of a small chance is lopsided.
    """
    gap = walk.estimate - reference.estimate
    error = np.hypot(walk.high - walk.low, reference.high - reference.low) / (2 * Z95)
    down = np.hypot(walk.estimate - walk.low, reference.high - reference.estimate)
    up = np.hypot(walk.high - walk.estimate, reference.estimate - reference.low)
    return gap[people] / error[people], ((-up <= gap) & (gap <= down))[people]


if __name__ == "__main__":
    main()
