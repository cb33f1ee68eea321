"""Fit the weights by stochastic Newton steps, with chances estimated by the walk.

Work is counted in steps of the walk, never in seconds, so that the weights depend on no clock.
"""

import math
from collections.abc import Callable

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.planning.weights.marginals import MarginalEstimate, MarginalEstimator
from bylot.planning.weights.newton import newton_step
from bylot.planning.weights.target_marginals import TargetMarginals, whole_weights

ERROR_LIMIT = 0.01
"""An error or a noise above this sends the fit back to work, and in the end earns a warning."""

_TOLERANCE = 0.005  # The largest error of a typical fit.
_WEIGHT_BITS = 12
# After each number of steps, the fit is content with this multiple of the tolerance.
_CONTENT = ((0.0, 0.2), (2e7, 0.55), (4e8, 1.0), (2e9, 1.2))
_MOST_STEPS = 2e10
_MOST_ROUNDS = 80
_LONGEST_ROUND = 2e9
_GROWTH = 1.7  # Of a round's steps over the last one's.
_LONGEST_MOVE = 1.5  # Of a log-weight in one round.
# A list of all the panels is sought after the first number of steps if the chains keep meeting few
# panels, and after the second if they meet next to none.
_CHEAP_STEPS = 3e7
_LOST_STEPS = 3e8
_FEW_PANELS = 1000
# Near a boundary, the last thousandth of a chance would take the weights out of their range. So a
# log-weight that has moved by 1 is content with a miss of this share of the seat's variance.
_L2_PENALTY = 1e-3


def fit_walked(
    marginals: TargetMarginals,
    starts: IntArray,
    run: Run,
    can_list: Callable[[], bool] = lambda: False,
) -> tuple[IntArray, MarginalEstimate] | None:
    """Fit the weights, and then measure their chances.

    Parameters
    ----------
    marginals : TargetMarginals
        The targets and their problem.
    starts : IntArray
        One or more valid panels for the chains to start from.
    run : Run
        The threads, progress and time limit. None of them changes the weights.
    can_list : callable, optional
        Asked when the panels seem few, since the weights then settle slowly. True ends the fit.

    Returns
    -------
    tuple or None
        The weights, and an estimate of their chances from steps that played no part in choosing
        them. None if `can_list` ended the fit.
    """
    fitter = _Fitter(marginals, starts, run)
    while True:
        while not fitter.done:
            fitter.improve()
            if fitter.among_few and can_list():
                return None
        estimate = fitter.measure()
        error = np.abs(estimate.chances - marginals.targets).max()
        if fitter.exhausted or max(error, noise_of(estimate, marginals)) <= ERROR_LIMIT:
            return whole_weights(fitter.log_weights, _WEIGHT_BITS), estimate
        fitter.update(estimate, fitter.measured_steps)


def noise_of(estimate: MarginalEstimate, marginals: TargetMarginals) -> float:
    """The typical largest sampling error among an estimate's chances."""
    return largest_noise(np.sqrt(estimate.variances[marginals.representatives]))


def largest_noise(deviations: FloatArray) -> float:
    """Return the median of the largest in size of independent normal errors.

    Parameters
    ----------
    deviations : FloatArray
        Their standard deviations, σ.

    Notes
    -----
    It is the x at which Π erf(x ÷ (σ √2)) = ½, found by bisection.
    """
    from scipy.special import erfc

    deviations = deviations[deviations > 0]
    low = 0.0
    high = 6 * float(deviations.max(initial=0.0))
    for _ in range(16):
        middle = (low + high) / 2
        if np.prod(1 - erfc(middle / math.sqrt(2) / deviations)) > 0.5:
            high = middle
        else:
            low = middle
    return high


class _Fitter:
    """Rounds of estimating the chances and taking a Newton step, averaged as by a Kalman filter.

    Notes
    -----
    An estimate's variance is inversely proportional to its steps. So the log-weights' *precision*
    is counted in steps too: those of an estimate that would be as noisy as they are wrong. With
    r = a round's steps ÷ that precision, the gain g = r ÷ (1 + r) averages all the rounds so far by
    their precision. The new precision is steps ÷ ((1 − g)² r + g²).
    """

    def __init__(self, marginals: TargetMarginals, starts: IntArray, run: Run) -> None:
        targets = marginals.targets
        self._marginals = marginals
        self.log_weights = marginals.initial_log_weights()
        self.measured_steps = 0
        self._initial = self.log_weights
        self._l2_penalty = _L2_PENALTY * targets * (1 - targets)
        self._estimator = MarginalEstimator(marginals, starts, self._weights(), run)
        self._estimator.burn_in(self._weights(), 8)
        # Small targets are owed more than the absolute tolerance.
        tolerances = np.clip(0.25 * targets, _TOLERANCE / 4, _TOLERANCE)
        self._tolerances = tolerances[marginals.representatives]
        self._next_steps = 4.0 * self._estimator.least_steps
        self._rounds = 0
        self._precision = 0.0
        self._needed_precision = math.inf
        """At which the error would meet the tolerances."""
        self._unit_variances = np.zeros(len(marginals.sizes))
        """Of each profile's chance, times the steps that it is estimated from."""
        self._task = "fitting-the-weights"
        self._trend = np.zeros_like(self.log_weights)
        self._last: MarginalEstimate | None = None

    @property
    def exhausted(self) -> bool:
        return self._estimator.steps > _MOST_STEPS or self._rounds >= _MOST_ROUNDS

    @property
    def done(self) -> bool:
        return self.exhausted or self._precision >= 0.9 * self._enough()

    @property
    def among_few(self) -> bool:
        """Whether the chains keep meeting the same panels, or have long met next to none."""
        spent = self._estimator.steps
        if self._last is None or self._last.effective_sample_size < 50:
            return spent > _LOST_STEPS
        return spent > _CHEAP_STEPS and self._last.effective_support_size < _FEW_PANELS

    def improve(self) -> None:
        """Estimate the chances and take one step."""
        steps = round(self._next_steps)
        self.update(self._estimator.estimate(self._weights(), steps, self._task), steps)

    def measure(self) -> MarginalEstimate:
        """An estimate for the final weights, about as precise as they are."""
        # A fit that has gone badly has little precision, and its error must be known all the same.
        least = max(self._next_steps / 2, self.measured_steps, self._estimator.least_steps)
        self.measured_steps = round(max(0.85 * self._precision, least))
        return self._estimator.estimate(
            self._weights(), self.measured_steps, "measuring-the-chances"
        )

    def update(self, estimate: MarginalEstimate, steps: int) -> None:
        """Move the log-weights by what an estimate from so many steps shows."""
        marginals = self._marginals
        targets = marginals.targets
        self._rounds += 1
        self._last = estimate
        penalty_gradient = self._l2_penalty * (self.log_weights - self._initial)
        misses = (estimate.chances + penalty_gradient - targets)[marginals.representatives]
        variances = estimate.variances[marginals.representatives]
        self._task = Message("fitting-the-weights.error", error=np.abs(misses).max())

        # r, the weights' squared error over this estimate's variance: as expected, or else as seen.
        ratio = steps / self._precision if self._precision else math.inf
        excess = _excess(misses, variances, targets[marginals.representatives])
        if excess > 1.4 * (1 + ratio) or ratio == math.inf:
            ratio = max(excess - 1, 1.0)
        gain = max(ratio / (1 + ratio), 0.15)

        kept = len(estimate.panels)
        step = newton_step(
            marginals,
            estimate.chances,
            estimate.panels,
            masses=np.full(kept, 1 / kept),
            effective_sample_size=max(min(estimate.effective_sample_size, kept), 2.0),
            l2_penalty=self._l2_penalty,
            penalty_gradient=penalty_gradient,
        )
        move = gain * step + (1.3 - gain) * self._momentum(step)
        residual = targets - estimate.chances - penalty_gradient
        damping = min(1.0, _LONGEST_MOVE / max(np.abs(move).max(), 1e-9))
        damping *= _line_search(estimate.panels, damping * move, residual)
        self._move_to(self.log_weights + damping * move)

        # The step is itself inexact, which leaves a part of the old error whatever the gain.
        gain = damping * gain
        self._precision = steps / (max(1 - gain, 0.25) ** 2 * ratio + gain**2)
        self._size_next_round(estimate, steps, ratio)
        self._estimator.burn_in(self._weights(), 1 if np.abs(move).max() < 0.5 else 2)

    def _move_to(self, wanted: FloatArray) -> None:
        targets = self._marginals.targets
        self.log_weights = self._marginals.capped(wanted)
        # The cap undoes part of a step whose parts must cancel. Hold back before that does harm.
        if (np.abs(wanted - self.log_weights) * targets * (1 - targets)).max() > 2 * _TOLERANCE:
            self._l2_penalty = 2 * self._l2_penalty

    def _size_next_round(self, estimate: MarginalEstimate, steps: int, ratio: float) -> None:
        """Grow the rounds geometrically, but not far past the precision that is missing."""
        # The largest of many rough variances overstates the noise, so rounds share theirs.
        variances = steps * estimate.variances[self._marginals.representatives]
        self._unit_variances = (variances + self._unit_variances) / (2 if self._rounds > 1 else 1)
        deviations = np.sqrt(self._unit_variances) / self._tolerances
        self._needed_precision = largest_noise(deviations) ** 2
        if estimate.effective_sample_size < 200:
            growth = 3.0
        elif ratio < 4:
            growth = _GROWTH
        else:  # The error is mostly not noise, so more rounds help more than longer ones.
            growth = 1.25
        missing = 1.1 * (self._enough() - self._precision)
        wanted = min(growth * steps, max(missing, 0.7 * steps), _LONGEST_ROUND)
        self._next_steps = max(wanted, self._estimator.least_steps)

    def _momentum(self, step: FloatArray) -> FloatArray:
        """The step's projection on the trend of the last ones, if their cosine is over 0.4.

        On a boundary that no quota expresses, the log-weights must keep moving one way. Averaging
        would only slow that down.
        """
        trend = self._trend
        self._trend = step + 0.5 * trend
        product = float(step @ trend)
        squared_length = float(trend @ trend)
        if product <= 0.4 * math.sqrt(squared_length * float(step @ step)):
            return np.zeros_like(step)
        return product / squared_length * trend

    def _enough(self) -> float:
        """The precision to stop at."""
        spent = self._estimator.steps
        return min(
            max(self._needed_precision / multiple**2, self._precision + (work - spent) / 2)
            for work, multiple in _CONTENT
        )

    def _weights(self) -> FloatArray:
        return whole_weights(self.log_weights, _WEIGHT_BITS).astype(np.float64)


def _line_search(panels: IntArray, move: FloatArray, residual: FloatArray) -> float:
    """Return the part of a move, from 1 down to 1/16, that lowers the dual most.

    Notes
    -----
    Among few panels the dual is far from quadratic, and a whole step would hand one of them all the
    mass. Let L be the move's sum over a sampled panel. By importance sampling, the part t changes
    the dual by log mean exp(t (L − mean L)) − t × move · residual.
    """
    from scipy.special import logsumexp

    sums = move[panels].sum(axis=1)
    parts = 0.5 ** np.arange(5)
    rises = logsumexp(parts[:, None] * (sums - sums.mean()), axis=1)
    return float(parts[np.argmin(rises - parts * (move @ residual))])


def _excess(misses: FloatArray, variances: FloatArray, targets: FloatArray) -> float:
    """Return how many times the squared misses exceed their noise, overall or for the worst person.

    Notes
    -----
    The largest of P squared standard normal errors is seldom above 2 log P + 2, so the worst
    person's ratio is divided by that.
    """
    binomial = targets * (1 - targets)
    # One person's variance is a rough estimate, so it is raised to what is typical.
    steady = np.maximum(variances, binomial * variances.sum() / max(binomial.sum(), 1e-300))
    worst = (misses**2 / steady).max() / (2 * math.log(len(misses)) + 2)
    return float(max((misses**2).sum() / variances.sum(), worst))
