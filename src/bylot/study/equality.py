"""How equal people's chances are (paper, Table 3), among those whom some valid panel has.

Noise spreads estimated chances out, so read off directly they overstate the Gini coefficient and
the maximum, and understate the minimum and the geometric mean. For the first three, people are
ranked on most of the panels and measured on the rest, for each of the folds in turn. That errs a
little the other way, and not at all where the chances tie. The interval spans both errors.
"""

import math
from dataclasses import astuple, dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.findings import Measure
from bylot.study.laws import FOLDS, Sampled, computed, within_one

_TAIL = 0.025  # Each end of a 95% interval.
_NORMAL_QUANTILE = 1.96


class Intervals(NamedTuple):
    low: FloatArray
    high: FloatArray


def equality_of(chances: FloatArray) -> dict[str, Measure]:
    """The metrics of known chances π, over the n people whose chance is above 0.

    Notes
    -----
    Beside the minimum and the maximum of π::

        gini           = Σ_i Σ_j |π_i − π_j| / (2 n Σ_i π_i)
        geometric_mean = exp(Σ_i log π_i / n)
    """
    chances = chances[chances > 0]
    weights = _gini_weights(chances, np.ones(len(chances), np.int64))
    return {
        "gini": computed(max(math.fsum(weights * chances) / math.fsum(chances), 0.0)),
        "geometric_mean": computed(math.exp(math.fsum(np.log(chances)) / len(chances))),
        "minimum": computed(chances.min()),
        "maximum": computed(chances.max()),
    }


@dataclass(frozen=True, slots=True, eq=False)
class ProfileEstimates:
    """What a sample shows of the chance of each profile, whose people are pooled.

    Notes
    -----
    Let a profile of m people take S seats in a panel. Its chance is p = E[S] / m. From a sample of
    effective size N, that has variance Var(S) / (m² N), the same as from
    N · p (1 − p) m² / Var(S) yes-or-no trials. It is never taken as fewer than N.
    """

    chance: FloatArray
    """Of one of its people."""
    trials: FloatArray
    """How many independent yes-or-no trials would measure that chance as well."""
    folds: FloatArray
    """`folds[fold, profile]` is the sum over one stretch of the panels of seats a person."""

    @classmethod
    def of(cls, law: Sampled) -> "ProfileEstimates":
        width = len(law.sizes)
        count = len(law.panels)
        seats = np.zeros((FOLDS, width))
        squares = np.zeros(width)
        for fold, panels in enumerate(np.array_split(law.panels, FOLDS)):
            slots = law.profiles[panels] + width * np.arange(len(panels))[:, None]
            slots, taken = np.unique(slots, return_counts=True)
            seats[fold] = np.bincount(slots % width, taken, width)
            squares += np.bincount(slots % width, taken * taken, width)
        mean = seats.sum(axis=0) / count
        chance = mean / law.sizes
        trial_variance = chance * (1 - chance)
        # One deviating panel is added, since seats that never varied might have done so.
        variance = np.maximum(squares / count - mean**2, 0.0) + 1 / law.effective_size
        trials = law.effective_size * np.maximum(trial_variance * law.sizes**2 / variance, 1.0)
        return cls(chance, trials, seats / law.sizes)

    def bounds(self, tail: float = _TAIL) -> Intervals:
        return jeffreys(self.chance, self.trials, tail)


def jeffreys(share: FloatArray, trials: FloatArray, tail: float = _TAIL) -> Intervals:
    """Jeffreys' interval for each share p of N trials, widened if need be to hold p.

    Its ends are the quantiles `tail` and 1 − `tail` of Beta(N p + 1/2, N (1 − p) + 1/2).
    """
    wins = trials * share + 0.5
    losses = trials * (1 - share) + 0.5
    low = betaincinv(wins, losses, tail)
    high = betaincinv(wins, losses, 1 - tail)
    return Intervals(np.minimum(low, share), np.maximum(high, share))


def estimate_equality(
    law: Sampled, estimates: ProfileEstimates, never: BoolArray, always: BoolArray
) -> dict[str, Measure]:
    """The metrics of `equality_of`, estimated from a sample, with 95% intervals.

    Parameters
    ----------
    law : Sampled
        The panels.
    estimates : ProfileEstimates
        What they show of each profile.
    never, always : BoolArray
        The profiles that are proved to be in no valid panel, and in every one.
    """
    sizes = np.where(never, 0, law.sizes)
    # The chances' mean is known, and bounds three of the metrics.
    mean = law.panels.shape[1] / int(sizes.sum())
    sure = computed(1.0)
    least = sure if (never | always).all() else _extreme(law, estimates, ~never, 1)
    most = sure if always.any() else _extreme(law, estimates, ~never, -1)
    return {
        "gini": _gini(law, estimates, sizes),
        "geometric_mean": _between(_geometric_mean(law, estimates, sizes), 0.0, mean),
        "minimum": _between(least, 0.0, mean),
        "maximum": _between(most, mean, 1.0),
    }


def _between(measure: Measure, low: float, high: float) -> Measure:
    return Measure(*(min(max(end, low), high) for end in astuple(measure)))


def _gini_weights(chances: FloatArray, sizes: IntArray) -> FloatArray:
    """The share of people below each group less the share above it.

    The Gini coefficient is the mean of this over the seats.
    """
    levels = np.unique(chances, return_inverse=True)[1]
    people = np.bincount(levels, sizes)
    weights: FloatArray = (2 * np.cumsum(people) - people) / people.sum() - 1
    return weights[levels]


def _gini(law: Sampled, estimates: ProfileEstimates, sizes: IntArray) -> Measure:
    """Cross-validated. The interval runs from below that to above the direct estimate."""
    whole = estimates.folds.sum(axis=0)
    parts = np.array_split(law.panels, FOLDS)
    direct = _gini_weights(estimates.chance, sizes)[law.profiles][law.panels].mean(axis=1)
    crossed = np.concatenate(
        [
            _gini_weights((whole - fold).round(9), sizes)[law.profiles][panels].mean(axis=1)
            for fold, panels in zip(estimates.folds, parts, strict=True)
        ]
    )
    value = float(crossed.mean())
    # Where chances tie, each pair of folds counts twice, which doubles the variance.
    low = value - math.sqrt(2) * law.margin(crossed)
    return within_one(value, low, max(float(direct.mean()), value) + law.margin(direct))


def _geometric_mean(law: Sampled, estimates: ProfileEstimates, sizes: IntArray) -> Measure:
    """By the delta method, after adding half a success to each profile's trials.

    That cancels the logarithm's bias to first order, and stands in for those who were in no panel.
    """
    lifted = estimates.chance + (1 - estimates.chance) / 2 / estimates.trials
    centre = math.fsum(sizes * np.log(lifted)) / sizes.sum()
    slopes = (sizes > 0) / lifted / sizes.sum()
    margin = law.margin(slopes[law.profiles][law.panels].sum(axis=1))
    # That is the first order. The second is all that is left when the chances are equal.
    spread = sizes / sizes.sum() * (1 - estimates.chance) / (lifted * estimates.trials)
    margin = math.hypot(margin, _NORMAL_QUANTILE * math.sqrt(math.fsum(spread**2) / 2))
    unseen = bool(((estimates.chance == 0) & (sizes > 0)).any())  # Their chance may be 0.
    low = 0.0 if unseen else math.exp(centre - margin)
    return within_one(math.exp(centre), low, math.exp(min(centre + margin, 0.0)))


def _extreme(law: Sampled, estimates: ProfileEstimates, counted: BoolArray, sign: int) -> Measure:
    """The least chance of the counted profiles, or with a negative sign the greatest."""
    folds = estimates.folds[:, counted]
    others = sign * (folds.sum(axis=0) - folds).round(9)
    picked = others == others.min(axis=1, keepdims=True)
    value = ((folds * picked).sum(axis=1) / picked.sum(axis=1)).sum() / len(law.panels)
    # The outer end needs one profile's interval to hold, and the inner end all (Bonferroni).
    single = estimates.bounds()
    joint = estimates.bounds(_TAIL / counted.sum())
    if sign > 0:
        return within_one(value, single.low[counted].min(), joint.high[counted].min())
    return within_one(value, joint.low[counted].max(), single.high[counted].max())
