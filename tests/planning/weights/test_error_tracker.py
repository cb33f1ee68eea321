import numpy as np
import pytest
from oracle import make_coded
from scipy.stats import norm

from bylot.planning.weights.error_tracker import ErrorTracker, largest_noise
from bylot.planning.weights.normal_model import normal_model
from bylot.planning.weights.target_marginals import TargetMarginals

TARGETS = np.array([0.05, 0.45, 0.5])
MARGINALS = TargetMarginals(make_coded([[0]] * 3, [[(1, 1)]], 1), TARGETS)
MODEL = normal_model(MARGINALS)
NONE = np.zeros(3)


def test_a_miss_far_beyond_the_noise_counts_as_error_until_a_later_round_clears_it():
    tracker = ErrorTracker(MARGINALS, MODEL)
    variances = np.full(3, 1e-8)
    tracker.add_round(np.array([0.0, 0.03, -0.03]), variances, gain=1.0, noise_gain=1.0)
    errors = tracker.shrunk(MODEL.log_weights, 0.0, NONE).errors
    assert errors.mean(axis=0) == pytest.approx([0.0, 0.03, -0.03], abs=0.001)
    tracker.add_round(NONE, variances, gain=0.5, noise_gain=0.5)
    assert np.abs(tracker.shrunk(MODEL.log_weights, 0.0, NONE).errors).max() < 0.001


def test_a_low_chance_may_be_too_high_but_not_three_percent_too_low():
    tracker = ErrorTracker(MARGINALS, MODEL)
    miss = 0.031 * TARGETS * (TARGETS < 0.1)
    assert tracker.multiple(miss[None]) < 1 < tracker.multiple(-miss[None])


def test_the_largest_noise_is_the_median_of_the_largest_error():
    median = norm.ppf((1 + 0.5 ** (1 / 500)) / 2)
    assert largest_noise(np.full(500, 4.0)) == pytest.approx(2 * median, rel=0.05)
