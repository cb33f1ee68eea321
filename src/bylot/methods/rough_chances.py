"""People's chances under `maxent` in a moment, with no panel drawn and no solver."""

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.form import canonical_form
from bylot.core.problem import Problem
from bylot.infeasible.reasons import plain_reasons
from bylot.planning.tries.tilt import fit_tilt

_TOLERANCE = 0.25  # Seats by which a fit may miss a quota that some panel meets.


def rough_chances(problem: Problem) -> FloatArray | None:
    """Each person's chance, in the pool's order, or None if the quotas seem impossible.

    Notes
    -----
    This is the saddle-point approximation. Households are taken as independent, and are tilted
    until each value's mean count is where the valid panels have it: see `fit_tilt`, with s = 1.
    It has no interval, and serves only to set choices side by side.
    """
    if plain_reasons(problem):
        return None
    form = canonical_form(problem)
    coded = form.coded
    tilt = fit_tilt(coded, np.zeros(coded.people), coded.households, np.ones(coded.values))
    low = np.append(coded.low, coded.size) - _TOLERANCE
    high = np.append(coded.high, coded.size) + _TOLERANCE
    if ((tilt.mean < low) | (tilt.mean > high)).any():
        return None
    chances = np.empty(coded.people)
    chances[form.person_order] = tilt.chances
    return chances
