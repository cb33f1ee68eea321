"""How equal people's chances are (paper, Table 3), among those whom some valid panel has.

Noise spreads estimated chances out, so read off directly they overstate the Gini coefficient and
the maximum, and understate the minimum and the geometric mean. For the first three, people are
ranked on most of the panels and measured on the rest, for each of the folds in turn. That errs a
little the other way, and not at all where the chances tie. The interval spans both errors.
"""

import math
from dataclasses import astuple, dataclass

import numpy as np
from scipy.special import betaincinv

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.findings import Measure
from bylot.study.laws import FOLDS, Sampled, computed, within_one


def equality_of(chances: FloatArray) -> dict[str, Measure]:
    """The metrics of known chances. People with none are left out."""
    chances = chances[chances > 0]
    weights = _gini_weights(chances, np.ones(len(chances), np.int64))
    return {
        "gini": computed(max(math.fsum(weights * chances) / math.fsum(chances), 0.0)),
        "geometric_mean": computed(math.exp(math.fsum(np.log(chances)) / len(chances))),
        "minimum": computed(chances.min()),
        "maximum": computed(chances.max()),
    }


@dataclass(frozen=True, slots=True, eq=False)
class Sightings:
    """What a sample shows of each profile."""

    chance: FloatArray
    """Of one of its people."""
    trials: FloatArray
    """How many independent yes-or-no trials would measure that chance as well."""
    folds: FloatArray
    """`folds[fold, profile]` is the sum over one stretch of the panels of seats a person."""

    @classmethod
    def of(cls, law: Sampled) -> "Sightings":
        width = len(law.sizes)
        count = len(law.panels)
        looks = law.effective_size
        seats = np.zeros((FOLDS, width))
        squares = np.zeros(width)
        for fold, panels in enumerate(np.array_split(law.panels, FOLDS)):
            slots = law.profiles[panels] + width * np.arange(len(panels))[:, None]
            slots, taken = np.unique(slots, return_counts=True)
            seats[fold] = np.bincount(slots % width, taken, width)
            squares += np.bincount(slots % width, taken * taken, width)
        mean = seats.sum(axis=0) / count
        chance = mean / law.sizes
        alone = chance * (1 - chance)
        # One deviating panel is added, since seats that never varied might have done so.
        variance = np.maximum(squares / count - mean**2, 0.0) + 1 / looks
        trials = looks * np.maximum(alone * law.sizes**2 / variance, 1.0)
        return cls(chance, trials, seats / law.sizes)

    def bounds(self, tail: float = 0.025) -> tuple[FloatArray, FloatArray]:
        return jeffreys(self.chance, self.trials, tail)


def jeffreys(
    share: FloatArray, trials: FloatArray, tail: float = 0.025
) -> tuple[FloatArray, FloatArray]:
    """The ends of Jeffreys' interval, each of which misses with probability about `tail`."""
    wins = trials * share + 0.5
    losses = trials * (1 - share) + 0.5
    low = betaincinv(wins, losses, tail)
    high = betaincinv(wins, losses, 1 - tail)
    return np.minimum(low, share), np.maximum(high, share)


def estimate_equality(
    law: Sampled, seen: Sightings, never: BoolArray, always: BoolArray
) -> dict[str, Measure]:
    """The metrics from a sample. `never` and `always` mark the profiles proved to be so."""
    sizes = np.where(never, 0, law.sizes)
    # The chances' mean is known, and bounds three of the metrics.
    mean = law.panels.shape[1] / int(sizes.sum())
    sure = computed(1.0)
    least = sure if (never | always).all() else _extreme(law, seen, ~never, 1)
    most = sure if always.any() else _extreme(law, seen, ~never, -1)
    return {
        "gini": _gini(law, seen, sizes),
        "geometric_mean": _between(_geometric_mean(law, seen, sizes), 0.0, mean),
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


def _gini(law: Sampled, seen: Sightings, sizes: IntArray) -> Measure:
    whole = seen.folds.sum(axis=0)
    parts = np.array_split(law.panels, FOLDS)
    direct = _gini_weights(seen.chance, sizes)[law.profiles][law.panels].mean(axis=1)
    crossed = np.concatenate(
        [
            _gini_weights((whole - fold).round(9), sizes)[law.profiles][panels].mean(axis=1)
            for fold, panels in zip(seen.folds, parts, strict=True)
        ]
    )
    value = float(crossed.mean())
    # Where chances tie, each pair of folds counts twice, which doubles the variance.
    low = value - math.sqrt(2) * law.margin(crossed)
    return within_one(value, low, max(float(direct.mean()), value) + law.margin(direct))


def _geometric_mean(law: Sampled, seen: Sightings, sizes: IntArray) -> Measure:
    # Half a sighting cancels the logarithm's bias, and stands in for those who were never seen.
    lifted = seen.chance + (1 - seen.chance) / 2 / seen.trials
    centre = math.fsum(sizes * np.log(lifted)) / sizes.sum()
    slopes = (sizes > 0) / lifted / sizes.sum()
    margin = law.margin(slopes[law.profiles][law.panels].sum(axis=1))
    # That is the first order. The second is all that is left when the chances are equal.
    spread = sizes / sizes.sum() * (1 - seen.chance) / (lifted * seen.trials)
    margin = math.hypot(margin, 1.96 * math.sqrt(math.fsum(spread**2) / 2))
    unseen = bool(((seen.chance == 0) & (sizes > 0)).any())  # Their chance may be 0.
    low = 0.0 if unseen else math.exp(centre - margin)
    return within_one(math.exp(centre), low, math.exp(min(centre + margin, 0.0)))


def _extreme(law: Sampled, seen: Sightings, counted: BoolArray, sign: int) -> Measure:
    """The least chance of the counted profiles, or with a negative sign the greatest."""
    folds = seen.folds[:, counted]
    others = sign * (folds.sum(axis=0) - folds).round(9)
    picked = others == others.min(axis=1, keepdims=True)
    value = ((folds * picked).sum(axis=1) / picked.sum(axis=1)).sum() / len(law.panels)
    # The outer end needs one profile's interval to hold. The inner end needs them all to.
    single = seen.bounds()
    joint = seen.bounds(0.025 / counted.sum())
    if sign > 0:
        return within_one(value, single[0][counted].min(), joint[1][counted].min())
    return within_one(value, joint[0][counted].max(), single[1][counted].max())
