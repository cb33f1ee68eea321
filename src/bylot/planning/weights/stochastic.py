"""Fit the weights by stochastic Newton steps, with chances estimated by the walk."""

import math
from collections.abc import Callable

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.planning.weights.marginals import MarginalEstimate, MarginalEstimator
from bylot.planning.weights.newton import TargetMarginals, newton_step, whole_weights

PROMISE = 0.01
"""An error or a noise above this sends the fit back to work, and in the end earns a warning."""

_AIM = 0.005
_BITS = 12
# Work is counted in steps of the walk, never in seconds. After each amount, the fit is content
# with this multiple of its aim.
_CONTENT = ((0.0, 0.2), (2e7, 0.55), (4e8, 1.0), (2e9, 1.2))
_MOST_STEPS = 2e10
_LONGEST_SURVEY = 2e9
_MOST_ROUNDS = 80
_CHEAP_STEPS = 3e7
_LOST_STEPS = 3e8
_FEW_PANELS = 1000
_GROWTH = 1.7
_LONGEST_MOVE = 1.5
# Near a boundary, the last thousandth of a chance would take the weights out of their range. So a
# log-weight that has moved by 1 is content with a miss of this share of the seat's variance.
_TETHER = 1e-3


def fit_walked(
    aim: TargetMarginals, starts: IntArray, run: Run, relieved: Callable[[], bool] = lambda: False
) -> tuple[IntArray, MarginalEstimate] | None:
    """Weights, and a survey of their chances from steps that played no part in choosing them.

    Among few panels the weights settle slowly. `relieved` is then asked, and can end it with None.
    """
    fitter = _Fitter(aim, starts, run)
    while True:
        while not fitter.done:
            fitter.improve()
            if fitter.among_few and relieved():
                return None
        survey = fitter.measure()
        error = np.abs(survey.chances - aim.targets).max()
        if fitter.exhausted or max(error, noise_of(survey, aim)) <= PROMISE:
            return whole_weights(fitter.logs, _BITS), survey
        fitter.learn(survey, fitter.measured_steps)


def noise_of(survey: MarginalEstimate, aim: TargetMarginals) -> float:
    """The typical largest sampling error among a survey's chances."""
    return largest_noise(np.sqrt(survey.variances[aim.firsts]))


def largest_noise(deviations: FloatArray) -> float:
    """The median of the largest in size of independent normal errors with these deviations."""
    from scipy.special import erfc

    deviations = deviations[deviations > 0]
    low = 0.0
    high = 6 * float(deviations.max(initial=0.0))
    for _ in range(16):
        middle = (low + high) / 2
        all_within = np.prod(1 - erfc(middle / math.sqrt(2) / deviations))
        low, high = (low, middle) if all_within > 0.5 else (middle, high)
    return high


class _Fitter:
    def __init__(self, aim: TargetMarginals, starts: IntArray, run: Run) -> None:
        self._aim = aim
        self.logs = aim.first_logs()
        self._surveyor = MarginalEstimator(aim, starts, self._weights(), run)
        self._surveyor.settle(self._weights(), 8)
        # Small targets are owed more than the absolute aim.
        self._allowed = np.clip(0.25 * aim.targets, _AIM / 4, _AIM)[aim.firsts]
        self._steps = 4.0 * self._surveyor.least_steps
        self._rounds = 0
        self._worth = 0.0
        """The steps of a survey that would be as noisy as the log-weights are wrong."""
        self._needed = math.inf
        """The worth at which the error would meet the aim."""
        self._variances = np.zeros(len(aim.sizes))
        """Of each profile's chance, times the steps that it is estimated from."""
        self._task = "fitting-the-weights"
        self._trend = np.zeros_like(self.logs)
        self._first = self.logs
        self._tether = _TETHER * aim.targets * (1 - aim.targets)
        self._survey: MarginalEstimate | None = None
        self.measured_steps = 0

    @property
    def exhausted(self) -> bool:
        return self._surveyor.steps > _MOST_STEPS or self._rounds >= _MOST_ROUNDS

    @property
    def done(self) -> bool:
        return self.exhausted or self._worth >= 0.9 * self._enough()

    @property
    def among_few(self) -> bool:
        """Whether the chains keep meeting the same panels, or have long met next to none."""
        spent = self._surveyor.steps
        if self._survey is None or self._survey.looks < 50:
            return spent > _LOST_STEPS
        return spent > _CHEAP_STEPS and self._survey.variety < _FEW_PANELS

    def improve(self) -> None:
        """Survey the weights and take one step."""
        steps = round(self._steps)
        self.learn(self._surveyor.survey(self._weights(), steps, self._task), steps)

    def measure(self) -> MarginalEstimate:
        """A survey of the final weights, about as precise as they are."""
        # A fit that has gone badly is worth little, and its error must be known all the same.
        least = max(self._steps / 2, self.measured_steps, self._surveyor.least_steps)
        self.measured_steps = round(max(0.85 * self._worth, least))
        return self._surveyor.survey(self._weights(), self.measured_steps, "measuring-the-chances")

    def learn(self, survey: MarginalEstimate, steps: int) -> None:
        """Move the log-weights by what a survey of them shows, and size the next survey."""
        aim = self._aim
        self._rounds = self._rounds + 1
        self._survey = survey
        pull = self._tether * (self.logs - self._first)
        misses = (survey.chances + pull - aim.targets)[aim.firsts]
        variances = survey.variances[aim.firsts]
        self._task = Message("fitting-the-weights.error", error=np.abs(misses).max())
        # The weights' own error, as a multiple of this survey's variance: expected, then seen.
        stale = steps / self._worth if self._worth else math.inf
        excess = _excess(misses, variances, aim.targets[aim.firsts])
        if excess > 1.4 * (1 + stale) or stale == math.inf:
            stale = max(excess - 1, 1.0)
        # A gain of stale ÷ (1 + stale) averages all the surveys so far by their precision.
        gain = max(stale / (1 + stale), 0.15)
        masses = np.full(len(survey.panels), 1 / len(survey.panels))
        looks = max(min(survey.looks, len(survey.panels)), 2.0)
        step = newton_step(aim, survey.chances, survey.panels, masses, looks, self._tether, pull)
        move = gain * step + (1.3 - gain) * self._persistent(step)
        damping = min(1.0, _LONGEST_MOVE / max(np.abs(move).max(), 1e-9))
        damping *= _shortening(survey, damping * move, aim.targets - survey.chances - pull)
        wanted = self.logs + damping * move
        self.logs = aim.capped(wanted)
        gain = damping * gain
        # The cap undoes part of a step whose parts must cancel. Pull back before that does harm.
        if (np.abs(wanted - self.logs) * aim.targets * (1 - aim.targets)).max() > 2 * _AIM:
            self._tether = 2 * self._tether
        # The step is itself inexact, which leaves a part of the old error.
        self._worth = steps / (max(1 - gain, 0.25) ** 2 * stale + gain**2)
        # The largest of many rough variances overstates the noise, so surveys share theirs.
        self._variances = (steps * variances + self._variances) / (2 if self._rounds > 1 else 1)
        self._needed = largest_noise(np.sqrt(self._variances) / self._allowed) ** 2
        growth = _GROWTH if stale < 4 else 1.25
        growth = 3.0 if survey.looks < 200 else growth
        missing = 1.1 * (self._enough() - self._worth)
        self._steps = min(growth * steps, max(missing, 0.7 * steps), _LONGEST_SURVEY)
        self._steps = max(self._steps, self._surveyor.least_steps)
        self._surveyor.settle(self._weights(), 1 if np.abs(move).max() < 0.5 else 2)

    def _persistent(self, step: FloatArray) -> FloatArray:
        """The part of a step that goes the way of the last ones, if it is more than noise.

        On a boundary that no quota expresses, the log-weights must keep moving one way. Averaging
        would only slow that down.
        """
        trend = self._trend
        self._trend = step + 0.5 * self._trend
        shared = float(step @ trend)
        length = float(trend @ trend)
        if shared <= 0.4 * math.sqrt(length * float(step @ step)):
            return np.zeros_like(step)
        return shared / length * trend

    def _enough(self) -> float:
        """The worth to stop at."""
        spent = self._surveyor.steps
        return min(
            max(self._needed / multiple**2, self._worth + (work - spent) / 2)
            for work, multiple in _CONTENT
        )

    def _weights(self) -> FloatArray:
        return whole_weights(self.logs, _BITS).astype(np.float64)


def _shortening(survey: MarginalEstimate, move: FloatArray, slope: FloatArray) -> float:
    """The part of a move that does most for the dual, judging by the survey's panels reweighted.

    Among few panels the dual is far from quadratic, and a whole step would hand one of them all.
    """
    from scipy.special import logsumexp

    lifts = move[survey.panels].sum(axis=1)
    parts = 0.5 ** np.arange(5)
    rises = logsumexp(parts[:, None] * (lifts - lifts.mean()), axis=1)
    return float(parts[np.argmin(rises - parts * (move @ slope))])


def _excess(misses: FloatArray, variances: FloatArray, targets: FloatArray) -> float:
    """How many times the squared misses exceed their noise, overall or for the worst person."""
    spread = targets * (1 - targets)
    # One person's variance is a rough estimate, so it is raised to what is typical.
    steady = np.maximum(variances, spread * variances.sum() / max(spread.sum(), 1e-300))
    worst = (misses**2 / steady).max() / (2 * math.log(len(misses)) + 2)
    return float(max((misses**2).sum() / variances.sum(), worst))
