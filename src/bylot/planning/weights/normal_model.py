"""Predict the weights from a normal approximation of the counts, by expectation propagation.

Seating a person leaves the others to fill the quotas less that person's values. If the others'
counts were normal with the covariance C, the log-probability of that would be a quadratic in the
person's values a. Its linear part is a tilt of the values, which a fit finds at once. What is left
is to add (½ − π) × aᵀ C⁻¹ a to the log-odds of a target π: the Onsager term of Thouless, Anderson
and Palmer, with C made self-consistent as by Opper and Winther (2001).
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.planning.weights.target_marginals import TargetMarginals
from bylot.procedure.face import NO_CHANCE

_MOST_SWEEPS = 30
_SETTLED = 1e-3  # The relative change of a variance at which the sweeps stop.
_MOST_EXPLAINED = 0.8  # Of a seat's variance by the others' counts. Past it the model is no guide.
_LEAST_VARIANCE = 1e-6
_MOST_CORRECTION = 2.0  # Of a log-weight.


class NormalModel(NamedTuple):
    """What the approximation says of each person."""

    log_weights: FloatArray
    """Right up to a tilt of the values, so far as the counts are normal."""
    distances: FloatArray
    """aᵀ C⁻¹ a, the squared Mahalanobis distance by which their seat moves the others' counts."""
    variances: FloatArray
    """Of independent seats which, given the quotas, would have the variances π (1 − π)."""


def normal_model(marginals: TargetMarginals) -> NormalModel:
    """Return the approximation for these targets.

    Notes
    -----
    Seats are independent normal variables, and a quota observes its count with a normal noise. The
    seats' variances and the noises are adjusted in turn, until given the observations each seat and
    each count has the variance that it should.
    """
    targets = marginals.targets
    of_seats = np.maximum(targets * (1 - targets), _LEAST_VARIANCE)
    of_counts = _count_variances(marginals.coded, marginals.by_value(targets))
    variances = of_seats
    noises = of_counts
    for _ in range(_MOST_SWEEPS):
        precision = np.linalg.inv(marginals.outer_sum(variances) + np.diag(noises))
        leverages = marginals.quadratic_forms(np.asarray(precision, np.float64))
        distances = leverages / np.maximum(1 - variances * leverages, 1e-3)
        distances = np.minimum(distances, _MOST_EXPLAINED / of_seats)
        free = np.maximum(1 / precision.diagonal() - noises, _LEAST_VARIANCE)
        # Geometric means with the old figures damp the sweeps.
        change = np.sqrt(of_seats / (1 - of_seats * distances) / variances)
        variances = variances * change
        noises = np.sqrt(noises * of_counts / np.maximum(1 - of_counts / free, 0.01))
        if np.abs(change - 1).max() < _SETTLED:
            break
    correction = np.clip((0.5 - targets) * distances, -_MOST_CORRECTION, _MOST_CORRECTION)
    log_odds = np.log(marginals.odds(targets, NO_CHANCE))
    return NormalModel(marginals.capped(log_odds + correction), distances, variances)


def _count_variances(coded: Coded, means: FloatArray) -> FloatArray:
    """About the variance of each count within its quota, and exactly if it has two values."""
    above = np.maximum(means - np.append(coded.low, coded.size), 0.0)
    below = np.maximum(np.append(coded.high, coded.size) - means, 0.0)
    width = np.append(coded.high - coded.low, 0)
    nearer = np.minimum(above, below)
    wide = np.minimum(0.8 * nearer * (1 + nearer), width * (width + 2) / 12)
    return np.asarray(np.where(width <= 1, above * below, wide) + _LEAST_VARIANCE)
