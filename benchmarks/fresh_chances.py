"""Measure a fair method's chances on panels that its fit never saw, and print the figures as JSON.

They are plain averages, with no model and no shrinkage, so they test what the fit says of itself.
`error` and `share` include the measurement's own noise, and `noise` is about the `error` that
perfect weights would show.
"""

import argparse
import json
from unittest.mock import patch

import numpy as np

import bylot
from bylot.core.arrays import FloatArray
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.methods.law_sampler import as_law_sampler
from bylot.planning.weights import chains
from bylot.planning.weights.error_tracker import largest_noise
from bylot.planning.weights.marginals import MarginalEstimator
from bylot.planning.weights.target_marginals import TargetMarginals
from bylot.procedure.face import NO_CHANCE
from bylot.procedure.listed import ListedLaw
from bylot.procedure.weighted import WeightedLaw

_PILOT_SHARE = 0.02  # Of the panels, from which the steps for all are judged.


def main() -> None:
    line = argparse.ArgumentParser(description=__doc__)
    line.add_argument("pool")
    line.add_argument("quotas")
    for option in ("--size", "--threads", "--panels"):
        line.add_argument(option, type=int, required=True)
    for option in ("--method", "--seed"):
        line.add_argument(option, required=True)
    given = line.parse_args()
    problem = bylot.read_problem(given.pool, given.quotas, given.size)
    law = as_law_sampler(bylot.prepare(problem, given.method, threads=given.threads)).law
    print(json.dumps(fresh_figures(law, given.panels, given.seed, Run(given.threads))))


def fresh_figures(
    law: WeightedLaw | ListedLaw, panels: int, seed: str, run: Run
) -> dict[str, float]:
    """The largest error, the lowest share of a target and the noise."""
    noise = 0.0
    if isinstance(law, ListedLaw):
        shares = np.repeat(law.shares / law.shares.sum(), law.panels.shape[1])
        chances = np.bincount(law.panels.ravel(), shares, law.reduced.coded.people)
    elif law.reduced.coded.size == 0:
        chances = np.zeros(law.reduced.coded.people)
    else:
        # The fit's own streams are the same for every seed.
        with patch.object(chains, "_stream", lambda _, number: stream(b"", "fresh", seed, number)):
            chances, noise = _walked(law, panels, run)
    everyones = law.reduced.of_everyone(chances, len(law.targets))
    owed = law.targets > NO_CHANCE
    return {
        "error": float(np.abs(everyones - law.targets).max()),
        "share": float((everyones[owed] / law.targets[owed]).min()),
        "noise": noise,
    }


def _walked(law: WeightedLaw, panels: int, run: Run) -> tuple[FloatArray, float]:
    marginals = TargetMarginals(law.reduced.coded, law.targets[law.reduced.people])
    weights = law.real_weights
    estimator = MarginalEstimator(marginals, law.known_panel[None], weights, run)
    estimator.burn_in(weights, 12)
    steps = estimator.least_steps
    worth = 0.0
    while worth < _PILOT_SHARE * panels:
        steps *= 2
        worth = estimator.estimate(weights, steps, "measuring-the-chances").effective_sample_size
    estimate = estimator.estimate(weights, round(steps * panels / worth), "measuring-the-chances")
    return estimate.chances, largest_noise(estimate.variances[marginals.representatives])


if __name__ == "__main__":
    main()
