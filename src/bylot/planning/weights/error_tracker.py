"""Follow how wrong a fit's chances may be, from round to round."""

import math

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.planning.weights.normal_model import NormalModel
from bylot.planning.weights.shrinkage import Shrinkage, Shrunk
from bylot.planning.weights.target_marginals import TargetMarginals

CREDIBILITY = 0.9
"""The probability with which a fit's errors are within what it aims at, and reports."""

TOLERANCE = 0.0049
"""The most by which a chance should miss its target. Like the next, it leaves room for `snap`."""

# The share of its target by which a chance may be too low, unless that is under the next figure. A
# fit that is 90% sure of this is about 98% sure of 3%.
_RELATIVE_TOLERANCE = 0.026
_LEAST_TOLERANCE = 0.0003
_SURPRISE = 4.0  # A miss of more standard deviations than this is no noise.
_POOLING = 0.2  # One person's variance is a rough estimate, so it moves this far to the typical.


class ErrorTracker:
    """The noise in a fit's log-weights, and the errors that are left once they are shrunk.

    Every array here has an entry for each profile, but for log-weights.
    """

    def __init__(self, marginals: TargetMarginals, model: NormalModel) -> None:
        targets = marginals.targets[marginals.representatives]
        self._shrinkage = Shrinkage(marginals, model)
        self._binomial = targets * (1 - targets) / marginals.sizes
        self._tolerances = np.clip(_RELATIVE_TOLERANCE * targets, _LEAST_TOLERANCE, TOLERANCE)
        self._unexplained = np.zeros(len(targets))
        self.variances = np.zeros(len(targets))
        """Of the chances, from the noise of the rounds so far."""

    def add_round(
        self, misses: FloatArray, variances: FloatArray, gain: float, noise_gain: float
    ) -> None:
        """Record a step that undid `gain` of the old error, and took in `noise_gain` of the noise.

        The round is also a test of the weights before it. What failed may not have been mended.
        """
        typical = self._binomial * variances.sum() / max(self._binomial.sum(), 1e-300)
        variances = (1 - _POOLING) * variances + _POOLING * typical
        noise = np.sqrt(variances + self.variances)
        self._unexplained = np.sign(misses) * np.maximum(np.abs(misses) - _SURPRISE * noise, 0.0)
        self.variances = (1 - gain) ** 2 * self.variances + noise_gain**2 * variances

    def shrunk(self, log_weights: FloatArray, total_variance: float, bias: FloatArray) -> Shrunk:
        """Shrink the log-weights.

        Before that, their chances have a known `bias`. Their other errors have `total_variance`,
        which is more than the noise if steps were inexact or cut short.
        """
        log_weights, errors = self._shrinkage.shrink(log_weights, self.variances)
        inflation = math.sqrt(max(total_variance / self.variances.sum(), 1.0))
        return Shrunk(log_weights, inflation * errors + self._unexplained + bias)

    def multiple(self, errors: FloatArray) -> float:
        """The multiple of the tolerances within which these draws are, with `CREDIBILITY`."""
        multiples = np.maximum(-errors / self._tolerances, errors / TOLERANCE)
        return float(np.quantile(multiples.max(axis=1), CREDIBILITY))


def largest_noise(variances: FloatArray) -> float:
    """The median of the largest in size of independent normal errors with these variances."""
    random = np.random.RandomState(0)
    deviations = np.sqrt(variances)
    return float(np.median([np.abs(random.normal(0, deviations)).max() for _ in range(51)]))
