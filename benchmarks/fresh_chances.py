"""Measure a fair method's chances on panels that its fit never saw, and print the figures as JSON.

The chances are plain averages over new chains, with none of the fit's models, so they test what the
fit says of itself. The largest miss among them is too large, since it picks out the noise too. So
the error and the lowest share of a target each come three ways:

- `raw_error` and `raw_share` are as measured. `noise` is the `raw_error` of perfect weights.
- `error` and `share` are estimates with the noise taken out. `meets_error` and `meets_share` are
  the probabilities that the true figures are as good as `BARS`. They err on the gloomy side
  where the noise exceeds the true error.
- `least_error` and `most_share` are bounds that are 99% sure. One beyond its bar refutes the fit.
"""

import argparse
import json
import math
import pickle
import time
from pathlib import Path
from statistics import NormalDist
from unittest.mock import patch

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.planning.weights import chains
from bylot.planning.weights.error_tracker import largest_noise
from bylot.planning.weights.marginals import MarginalEstimator
from bylot.planning.weights.target_marginals import TargetMarginals
from bylot.procedure.face import NO_CHANCE
from bylot.procedure.listed import ListedLaw
from bylot.procedure.weighted import WeightedLaw

BARS = {"error": 0.005, "share": 0.97}

_TASK = "measuring-the-chances"
_ROUND_PANELS = 4000
_FEWEST_ROUNDS = 8
_DOUBT = 0.01
_SCALES = np.geomspace(0.1, 300, 24)  # Of a true error, in units of its measurement's noise.
_DRAWS = 400


def main() -> None:
    line = argparse.ArgumentParser(description=__doc__)
    line.add_argument("law", type=Path, help="as saved by keeping_law.py")
    line.add_argument("--panels", type=int, required=True)
    line.add_argument("--seconds", type=float, default=math.inf)
    line.add_argument("--threads", type=int, required=True)
    line.add_argument("--seed", required=True)
    given = line.parse_args()
    law = pickle.loads(given.law.read_bytes())
    run = Run(given.threads)
    print(json.dumps(fresh_figures(law, given.panels, given.seed, run, given.seconds)))


def fresh_figures(
    law: WeightedLaw | ListedLaw, panels: int, seed: str, run: Run, seconds: float = math.inf
) -> dict[str, float]:
    """The figures from this many independent panels' worth, or from as many as the time allows."""
    coded = law.reduced.coded
    if isinstance(law, ListedLaw):
        shares = np.repeat(law.shares / law.shares.sum(), law.panels.shape[1])
        chances = np.bincount(law.panels.ravel(), shares, coded.people)
    elif coded.size == 0:
        chances = np.zeros(coded.people)
    else:
        marginals = TargetMarginals(coded, law.targets[law.reduced.people])
        # The fit's own streams are the same for every seed.
        with patch.object(chains, "_stream", lambda _, number: stream(b"", "fresh", seed, number)):
            measured, deviations = _walked(law, marginals, panels, seconds, run)
        # Those whom the face seats or drops have their chances exactly.
        decided = np.setdiff1d(np.arange(len(law.targets)), law.reduced.people)
        known = law.reduced.of_everyone(np.zeros(coded.people), len(law.targets))[decided]
        return noisy_figures(
            np.append(measured, known),
            np.append(marginals.targets[marginals.representatives], law.targets[decided]),
            np.append(deviations, np.zeros(len(decided))),
        )
    everyones = law.reduced.of_everyone(chances, len(law.targets))
    return noisy_figures(everyones, law.targets, np.zeros(len(everyones)))


def noisy_figures(
    chances: FloatArray, targets: FloatArray, deviations: FloatArray
) -> dict[str, float]:
    """The figures, from chances whose noise has these standard deviations."""
    owed = targets > NO_CHANCE
    misses = chances - targets
    noisy = deviations > 0
    true_misses = np.tile(misses, (_DRAWS, 1))
    if noisy.any():
        true_misses[:, noisy] = deviations[noisy] * _denoised(misses[noisy] / deviations[noisy])
    errors = np.abs(true_misses).max(axis=1)
    shares = 1 + (true_misses[:, owed] / targets[owed]).min(axis=1)
    margins = deviations * NormalDist().inv_cdf(1 - _DOUBT / 2 / max(noisy.sum(), 1))
    return {
        "error": float(np.median(errors)),
        "share": float(np.median(shares)),
        "meets_error": float((errors <= BARS["error"]).mean()),
        "meets_share": float((shares >= BARS["share"]).mean()),
        "raw_error": float(np.abs(misses).max()),
        "raw_share": float((chances[owed] / targets[owed]).min()),
        "noise": largest_noise(deviations**2),
        "least_error": float(max((np.abs(misses) - margins).max(), 0.0)),
        "most_share": float(((chances + margins)[owed] / targets[owed]).min()),
    }


def _denoised(scores: FloatArray) -> FloatArray:
    """Draws from the posterior of numbers that were seen with standard normal noise, a row each.

    The prior is the mixture of centred normal laws, with any of `_SCALES`, under which the scores
    are likeliest. It is found by expectation maximisation. So one score far out keeps its size.
    """
    variances = 1 + _SCALES**2
    logs = -(scores[:, None] ** 2) / variances / 2 - np.log(variances) / 2
    densities = np.exp(logs - logs.max(axis=1, keepdims=True))
    prior = np.ones(len(_SCALES))
    for _ in range(200):
        posterior = prior * densities
        posterior /= posterior.sum(axis=1, keepdims=True)
        prior = posterior.mean(axis=0)
    random = np.random.RandomState(0)
    points = random.uniform(size=(_DRAWS, len(scores), 1))
    chosen = (posterior[:, :-1].cumsum(axis=1) < points).sum(axis=2)
    kept = 1 - 1 / variances[chosen]
    return kept * scores + np.sqrt(kept) * random.normal(size=kept.shape)


def _walked(
    law: WeightedLaw, marginals: TargetMarginals, panels: int, seconds: float, run: Run
) -> tuple[FloatArray, FloatArray]:
    """Each profile's chance and its standard deviation, from rounds of equal length."""
    end = time.monotonic() + seconds
    weights = law.real_weights
    estimator = MarginalEstimator(marginals, law.known_panel[None], weights, run)
    estimator.burn_in(weights, 12)
    steps = estimator.least_steps
    while estimator.estimate(weights, steps, _TASK).effective_sample_size < _ROUND_PANELS / 2:
        steps *= 2
    chances = []
    variances = []
    worth = 0.0
    while len(chances) < _FEWEST_ROUNDS or (worth < panels and time.monotonic() < end):
        estimate = estimator.estimate(weights, steps, _TASK)
        chances.append(estimate.chances[marginals.representatives])
        variances.append(estimate.variances[marginals.representatives])
        worth += estimate.effective_sample_size
    # The rounds' own variances say who is noisier, and the scatter between rounds gives the level.
    shape = np.mean(variances, axis=0)
    level = np.mean(np.var(chances, axis=0, ddof=1) / shape)
    return np.mean(chances, axis=0), np.sqrt(level * shape / len(chances))


if __name__ == "__main__":
    main()
