"""People's chances under a law: what is computed, what is estimated and what is proved."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.planning.walk.diagnostics import Diagnosis, InclusionCounts
from bylot.procedure.diverse.law import DiverseLaw
from bylot.procedure.explicit import ExplicitLaw
from bylot.procedure.greedy import GreedyLaw
from bylot.procedure.listed import ListedLaw
from bylot.procedure.weighted import WeightedLaw
from bylot.solver.certainty import prove_certain

SampledLaw = WeightedLaw | ListedLaw | GreedyLaw | DiverseLaw
"""A law whose chances have to be estimated."""

_TAIL = 0.025  # Outside each end of a 95% interval.
_ALMOST_SURE = 1 - 1e-16


class Intervals(NamedTuple):
    """Chances, and the ends of their 95% intervals."""

    estimate: FloatArray
    low: FloatArray
    high: FloatArray


def explicit_chances(law: ExplicitLaw, pool: int) -> FloatArray:
    """Everyone's chance: their profile's expected seats, over its number of people."""
    sizes = np.bincount(law.profiles)
    seated = law.profiles[law.panels].ravel()
    expected = np.bincount(seated, np.repeat(law.shares, law.panels.shape[1]), len(sizes))
    # Shares sum to 1 only up to rounding, so certainty is read off the panels themselves.
    certain = np.bincount(seated, minlength=len(sizes)) == sizes * len(law.panels)
    chances = np.where(certain, 1.0, np.minimum(expected / sizes, _ALMOST_SURE))
    return law.reduced.of_everyone(chances[law.profiles], pool)


def exchangeable_groups(law: SampledLaw, coded: Coded) -> IntArray:
    """Number the groups of people whom the law treats alike."""
    if isinstance(law, GreedyLaw | DiverseLaw):
        return coded.profiles()
    marks = np.zeros(coded.people, np.int64)
    marks[law.reduced.seated] = -1
    marks[law.reduced.people] = 1 if law.weights is None else law.weights
    return coded.profiles(marks)


def estimate_chances(counts: InclusionCounts, diagnosis: Diagnosis) -> Intervals:
    """Estimate the chance of one person of each group.

    Notes
    -----
    The estimate p is the group's mean seats over its size. The interval is Jeffreys': the central
    95% of Beta(n·p + ½, n·(1 − p) + ½). Here n is the number of independent yes-or-no trials that
    would give p the variance that it has. Pooling alike people raises n, and a walk lowers it.
    """
    from scipy.special import betaincinv, ndtri, stdtrit

    chance = counts.seats / counts.panels / counts.sizes
    effective_size = np.maximum(counts.panels / diagnosis.inflation, 1.0)
    bernoulli_variance = chance * (1 - chance)
    # One deviating panel is added, since a group whose seats never varied might have done so.
    unseen = np.maximum(counts.sizes * bernoulli_variance, 1.0) / effective_size
    variance = counts.variance + unseen
    # Student's allowance, since this variance is itself an estimate.
    variance *= (stdtrit(effective_size, 1 - _TAIL) / ndtri(1 - _TAIL)) ** 2
    trials = effective_size * np.maximum(bernoulli_variance * counts.sizes**2 / variance, 1.0)
    wins = trials * chance + 0.5
    losses = trials * (1 - chance) + 0.5
    low = betaincinv(wins, losses, _TAIL)
    high = betaincinv(wins, losses, 1 - _TAIL)
    return Intervals(chance, np.minimum(low, chance), np.maximum(high, chance))


def proved_certain(
    law: SampledLaw, unseen: BoolArray, unmissed: BoolArray, run: Run
) -> tuple[BoolArray, BoolArray]:
    """Those of `unseen` whose chance is proved to be 0, and those of `unmissed` with 1."""
    if isinstance(law, GreedyLaw):
        return prove_certain(law.coded, unseen, unmissed, run)
    if isinstance(law, DiverseLaw):
        return prove_certain(law.pooling.coded, unseen, unmissed, run, law.pooling.least)
    if isinstance(law, ListedLaw):
        seats = np.bincount(law.reduced.restore(law.panels).ravel(), minlength=len(unseen))
        return seats == 0, seats == len(law.panels)
    # Presolve has proved it for those whom it dropped or seated.
    never = unseen.copy()
    always = unmissed.copy()
    undecided = law.reduced.people
    if len(undecided):
        never[undecided], always[undecided] = prove_certain(
            law.reduced.coded, unseen[undecided], unmissed[undecided], run
        )
    return never, always
