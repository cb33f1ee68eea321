"""People's chances from a list of panels, with Jeffreys intervals."""

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.planning.walk.diagnostics import Diagnosis, InclusionCounts


def estimate_chances(
    attendance: InclusionCounts, diagnosis: Diagnosis
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The chance of one person of each group, and the ends of its 95% interval.

    The interval is Jeffreys', for the number of independent yes-or-no trials that would give the
    estimate the variance that it has. Pooling alike people raises that number; a walk lowers it.
    """
    from scipy.special import betaincinv, ndtri, stdtrit

    panels = attendance.panels
    sizes = attendance.sizes
    chance = attendance.seats / panels / sizes
    looks = np.maximum(panels / diagnosis.inflation, 1.0)
    alone = chance * (1 - chance)
    # One deviating panel is added, since a group whose seats never varied might have done so.
    variance = attendance.variance + np.maximum(sizes * alone, 1.0) / looks
    # Student's allowance, since this variance is itself an estimate.
    variance *= (stdtrit(looks, 0.975) / ndtri(0.975)) ** 2
    trials = looks * np.maximum(alone * sizes**2 / variance, 1.0)
    wins = trials * chance + 0.5
    losses = trials * (1 - chance) + 0.5
    low = betaincinv(wins, losses, 0.025)
    high = betaincinv(wins, losses, 0.975)
    return chance, np.minimum(low, chance), np.maximum(high, chance)
