"""Fit the weights by stochastic Newton steps, with chances estimated by the walk.

Work is counted in steps of the walk, never in seconds, so that the weights depend on no clock.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.planning.weights.error_tracker import TOLERANCE, ErrorTracker, largest_noise
from bylot.planning.weights.marginals import MarginalEstimate, MarginalEstimator
from bylot.planning.weights.newton import newton_step
from bylot.planning.weights.normal_model import normal_model
from bylot.planning.weights.shrinkage import Shrunk
from bylot.planning.weights.target_marginals import TargetMarginals, whole_weights

_WEIGHT_BITS = 12
# After each number of steps, the fit is content with this multiple of the tolerance.
_CONTENT = ((0.0, 0.3), (3e7, 1.0), (1.2e9, 1.15), (1.8e9, 2.0), (3e9, 4.0))
_MOST_STEPS = 2e10
_FEWEST_ROUNDS = 4
_MOST_ROUNDS = 80
_LONGEST_ROUND = 2e9
_GROWTH = 1.7  # Of a round's steps over the last one's.
_LEAST_MOMENTUM_GAIN = 0.25  # A round that counts for less is too noisy to be carried further.
_LONGEST_MOVE = 1.5  # Of a log-weight in one round.
# A list of all the panels is sought after the first number of steps if the chains keep meeting few
# panels, and after the second if they meet next to none.
_CHEAP_STEPS = 3e7
_LOST_STEPS = 3e8
_FEW_PANELS = 1000
# Near a boundary, the last thousandth of a chance would take the weights out of their range. So a
# log-weight that has moved by 1 is content with a miss of this share of the seat's variance.
_L2_PENALTY = 1e-3


class Walked(NamedTuple):
    """Weights, and what the chains tell of their chances."""

    weights: IntArray
    chances: FloatArray
    """Each row is a plausible set of everyone's chances. They are NaN if no panel was seen."""
    noise: float
    """The typical largest sampling error among the chances of a row."""
    panels: int
    """The number of independent panels that the estimates are worth."""


def fit_walked(
    marginals: TargetMarginals,
    starts: IntArray,
    run: Run,
    can_list: Callable[[], bool] = lambda: False,
    enough_panels: float = math.inf,
) -> Walked | None:
    """Fit the weights, and estimate their chances.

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
    enough_panels : float, optional
        Stop short of the tolerance once the estimates are worth so many independent panels.

    Returns
    -------
    Walked or None
        None if `can_list` ended the fit.
    """
    fitter = _Fitter(marginals, starts, run, enough_panels)
    while not fitter.exhausted:
        fitter.improve()
        if fitter.among_few and can_list():
            return None
        if fitter.done:
            return fitter.result()
    return fitter.measure()


class _Fitter:
    """Rounds of estimating the chances and taking a Newton step, averaged as by a Kalman filter.

    Notes
    -----
    An estimate's variance is inversely proportional to its steps. So the log-weights' *precision*
    is counted in steps too: those of an estimate that would be as noisy as they are wrong. With
    r = a round's steps ÷ that precision, the gain g = r ÷ (1 + r) averages all the rounds so far by
    their precision. The new precision is steps ÷ ((1 − g)² r + g²).
    """

    def __init__(
        self,
        marginals: TargetMarginals,
        starts: IntArray,
        run: Run,
        enough_panels: float = math.inf,
    ) -> None:
        targets = marginals.targets
        self._enough_panels = enough_panels
        self._marginals = marginals
        model = normal_model(marginals)
        self._errors = ErrorTracker(marginals, model)
        self.log_weights = model.log_weights
        self._initial = self.log_weights
        self._l2_penalty = _L2_PENALTY * targets * (1 - targets)
        self._estimator = MarginalEstimator(marginals, starts, self._weights(), run)
        self._estimator.burn_in(self._weights(), 8)
        self._next_steps = 4.0 * self._estimator.least_steps
        self._rounds = 0
        self._precision = 0.0
        self._needed_precision = math.inf
        """At which the error would meet the tolerances."""
        self._shrunk = Shrunk(self.log_weights, np.ones((1, len(marginals.sizes))))
        self._panels_a_step = 0.0
        self._task = "fitting-the-weights"
        self._trend = np.zeros_like(self.log_weights)
        self._last: MarginalEstimate | None = None

    @property
    def exhausted(self) -> bool:
        return self._estimator.steps > _MOST_STEPS or self._rounds >= _MOST_ROUNDS

    @property
    def done(self) -> bool:
        return self._rounds >= _FEWEST_ROUNDS and self._precision >= self._enough()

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

    def result(self) -> Walked:
        """The shrunk weights, with draws from the posterior of their chances."""
        marginals = self._marginals
        errors = self._shrunk.errors
        return Walked(
            weights=whole_weights(self._shrunk.log_weights, _WEIGHT_BITS),
            chances=np.clip(marginals.targets + marginals.of_people(errors), 0.0, 1.0),
            noise=largest_noise(errors.var(axis=0)),
            panels=max(round(self._precision * self._panels_a_step), 1),
        )

    def measure(self) -> Walked:
        """The weights of a fit that has not settled, with chances from steps of their own."""
        steps = round(max(self._precision, self._next_steps))
        estimate = self._estimator.estimate(self._weights(), steps, "measuring-the-chances")
        return Walked(
            weights=whole_weights(self.log_weights, _WEIGHT_BITS),
            chances=estimate.chances[None] * (np.nan if estimate.saw_no_panel else 1.0),
            noise=largest_noise(estimate.variances[self._marginals.representatives]),
            panels=round(estimate.effective_sample_size),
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
        so_far = self._errors.variances * self._precision / steps
        excess = _excess(misses, variances, so_far, targets[marginals.representatives])
        if ratio == math.inf:
            ratio = max(excess - 1, 1.0)
        elif excess > 1.5 * (1 + ratio):
            ratio = excess - 1
        gain = max(ratio / (1 + ratio), 0.1)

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
        momentum = self._momentum(step)
        move = gain * step + (1.3 - gain) * momentum * (gain > _LEAST_MOMENTUM_GAIN)
        residual = targets - estimate.chances - penalty_gradient
        damping = min(1.0, _LONGEST_MOVE / max(np.abs(move).max(), 1e-9))
        damping *= _line_search(estimate.panels, damping * move, residual)
        self._move_to(self.log_weights + damping * move)

        # The step is itself inexact, which leaves a part of the old error whatever the gain.
        gain = damping * gain
        self._precision = steps / (max(1 - gain, 0.25) ** 2 * ratio + gain**2)
        noise_gain = max(gain, damping * _length_ratio(estimate.panels, move, step))
        self._errors.add_round(misses, variances, gain, noise_gain)
        self._assess(estimate, steps)
        self._size_next_round(estimate, steps, ratio)
        self._estimator.burn_in(self._weights(), 1 if np.abs(move).max() < 0.5 else 2)

    def _move_to(self, wanted: FloatArray) -> None:
        targets = self._marginals.targets
        self.log_weights = self._marginals.capped(wanted)
        # The cap undoes part of a step whose parts must cancel. Hold back before that does harm.
        if (np.abs(wanted - self.log_weights) * targets * (1 - targets)).max() > 2 * TOLERANCE:
            self._l2_penalty = 2 * self._l2_penalty

    def _assess(self, estimate: MarginalEstimate, steps: int) -> None:
        """Shrink the log-weights after a step, and see what precision they still need."""
        people = self._marginals.representatives
        total_variance = estimate.variances[people].sum() * steps / self._precision
        bias = (self._l2_penalty * (self._initial - self.log_weights))[people]
        self._shrunk = self._errors.shrunk(self.log_weights, total_variance, bias)
        self._panels_a_step = estimate.effective_sample_size / steps
        multiple = math.inf if estimate.saw_no_panel else self._errors.multiple(self._shrunk.errors)
        self._needed_precision = self._precision * multiple**2

    def _size_next_round(self, estimate: MarginalEstimate, steps: int, ratio: float) -> None:
        """Grow the rounds geometrically, but not far past the precision that is missing."""
        if estimate.effective_sample_size < 200:
            growth = 3.0
        elif ratio < 4:
            growth = _GROWTH
        else:  # The error is mostly not noise, so more rounds help more than longer ones.
            growth = 1.25
        missing = 1.15 * (self._enough() - self._precision)
        wanted = min(growth * steps, max(missing, 0.12 * self._precision), _LONGEST_ROUND)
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
        for_tolerance = min(
            max(self._needed_precision / multiple**2, self._precision + (work - spent) / 2)
            for work, multiple in _CONTENT
        )
        return min(for_tolerance, self._enough_panels / self._panels_a_step)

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
    sums = move[panels].sum(axis=1)
    parts = 0.5 ** np.arange(5)
    rises = np.logaddexp.reduce(parts[:, None] * (sums - sums.mean()), axis=1)
    return float(parts[np.argmin(rises - parts * (move @ residual))])


def _length_ratio(panels: IntArray, move: FloatArray, step: FloatArray) -> float:
    """How far a move changes the law that these panels sample, as a multiple of a step."""
    return float(move[panels].sum(axis=1).std() / max(step[panels].sum(axis=1).std(), 1e-9))


def _excess(
    misses: FloatArray, variances: FloatArray, so_far: FloatArray, targets: FloatArray
) -> float:
    """Return how many times the squared misses exceed their noise, overall or for the worst person.

    Notes
    -----
    The largest of P squared standard normal errors is seldom above 2 log P + 2, so the worst
    person's ratio is divided by that. `so_far` are the variances that earlier rounds suggest.
    """
    binomial = targets * (1 - targets)
    # One person's variance is a rough estimate, so it is raised to what is typical or usual.
    typical = binomial * variances.sum() / max(binomial.sum(), 1e-300)
    steady = np.max([variances, typical, so_far], axis=0)
    worst = (misses**2 / steady).max() / (2 * math.log(len(misses)) + 2)
    return float(max((misses**2).sum() / variances.sum(), worst))
