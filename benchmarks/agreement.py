"""Whether the two procedures agree on the count and the chances, for each instance in a folder.

A *score* is the difference of two estimates over its standard error. If the laws are the same,
scores have a root mean square of about 1, and one in 20 is beyond 1.96.

A person's chance is known only roughly, so the mean seats of each value are scored as well, and
those of each pair of values, which no quota fixes.
"""

import math

import harness
import numpy as np
from instances import find

import bylot

PROCEDURES = ("bylot-1", "bylot-2")
QUANTILE = 1.96
LEAST_VARIANCE = 20
"""Of a group's seats in all the panels. The score of one that varies less is far from normal."""


def main() -> None:
    line = harness.parser(__doc__, "agreement", seconds=600)
    harness.add_instances(line)
    line.add_argument("--panels", type=harness.positive, default=2000, help="default: %(default)s")
    given = line.parse_args()
    limits = {"threads": given.threads, "time_limit": given.seconds}
    results = harness.Results(given.out)
    for instance in find(given.folder, given.only):
        problem = bylot.read_problem(instance.pool, instance.quotas, instance.size)
        places = {person: place for place, person in enumerate(problem.ids)}
        counts = []
        samples = []
        for procedure in PROCEDURES:
            counts.append(bylot.count(problem, seed="1", procedure=procedure, **limits))
            sampler = bylot.prepare(problem, procedure=procedure, **limits)
            panels = sampler.sample(given.panels, "1", independent=True, time_limit=given.seconds)
            samples.append(np.array([[places[person] for person in panel] for panel in panels]))
        margins = [count.log10_high - count.log10 for count in counts]
        print(instance.name)
        for procedure, count, margin in zip(PROCEDURES, counts, margins, strict=True):
            print(f"  log10 of the count by {procedure}: {count.log10:.3f} +/- {margin:.3f}")
        error = max(math.hypot(*margins) / QUANTILE, 1e-12)
        scores = {"count": np.array([(counts[0].log10 - counts[1].log10) / error])}
        scores |= {name: _scores(groups, *samples) for name, groups in _groups(problem).items()}
        for name, found in scores.items():
            spread = math.sqrt(np.mean(found**2))
            beyond = float(np.mean(np.abs(found) > QUANTILE))
            results.add(
                instance=instance.name, of=name, scores=len(found), rms=spread, beyond=beyond
            )
            print(f"  {name:<8}{len(found):6} scores, rms {spread:.2f}, {beyond:.1%} beyond")


def _groups(problem: bylot.Problem) -> dict[str, np.ndarray]:
    """For each kind of group, a row for each person with the numbers of the groups they are in."""
    first, second = np.triu_indices(len(problem.features), 1)
    return {
        "people": np.arange(len(problem.ids))[:, None],
        "values": problem.codes,
        "pairs": problem.codes[:, first] * len(problem.quotas) + problem.codes[:, second],
    }


def _scores(groups: np.ndarray, *samples: np.ndarray) -> np.ndarray:
    """Of each group's mean seats, in two samples of the same number of independent panels."""
    first, second = (
        np.array(
            [np.bincount(groups[panel].ravel(), minlength=groups.max() + 1) for panel in panels]
        )
        for panels in samples
    )
    variance = first.var(axis=0, ddof=1) + second.var(axis=0, ddof=1)
    varied = variance * len(first) > LEAST_VARIANCE
    return (first.mean(axis=0) - second.mean(axis=0))[varied] / np.sqrt(
        variance[varied] / len(first)
    )


if __name__ == "__main__":
    main()
