"""Move targets that all but meet a quota's bound onto it.

An optimiser stops a little short of a bound, and a user's targets are rounded. Weights would have
to grow far apart to keep panels that near the bound, where an exact quota does it for nothing.
"""

import numpy as np
from threadpoolctl import threadpool_limits

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.planning.weights.target_marginals import TargetMarginals
from bylot.procedure.face import AT_BOUND

_NEAR = (0.02, 0.002)  # In seats. The first that moves nobody too far is taken.
_MOST_MOVE = 1e-3  # Of a target,
_MOST_SHARE = 0.01  # and as a share of it.


def snapped(coded: Coded, targets: FloatArray) -> FloatArray:
    """Return the targets with a slight tilt that closes such gaps, or as they are if none does.

    Notes
    -----
    Let Σ be the covariance of independent households with these chances, and A the incidence matrix
    of the values that are near a bound. To first order, a tilt θ moves the targets by Σ Aᵀ θ. So θ
    is the least-squares solution of A Σ Aᵀ θ = gaps.
    """
    marginals = TargetMarginals(coded, targets)
    low = np.append(coded.low, coded.size)
    high = np.append(coded.high, coded.size)
    seats = marginals.by_value(targets)
    bounds = np.where(seats - low < high - seats, low, high)
    for near in _NEAR:
        tight = np.flatnonzero(np.abs(bounds - seats) <= near)
        gaps = (bounds - seats)[tight]
        if np.abs(gaps).max(initial=0.0) < AT_BOUND:
            break
        tilt = np.zeros(len(seats))
        with threadpool_limits(1):
            covariance = marginals.count_covariance(targets)[np.ix_(tight, tight)]
            tilt[tight] = np.linalg.lstsq(covariance, gaps, 1e-9)[0]
        log_change = marginals.by_person(tilt)
        moves = targets * (log_change - marginals.household_sums(targets * log_change))
        after = marginals.by_value(targets + moves)
        closed = np.abs(bounds - after)[tight].max() < AT_BOUND
        inside = ((after > low - AT_BOUND) & (after < high + AT_BOUND)).all()
        slight = (np.abs(moves) <= np.minimum(_MOST_MOVE, _MOST_SHARE * targets)).all()
        if closed and inside and slight:
            return np.clip(targets + moves, 0.0, 1.0)
    return targets
