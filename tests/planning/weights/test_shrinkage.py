"""The normal model and the shrinkage towards it, against exact chances in a two-way table."""

from itertools import product

import numpy as np
import pytest
from oracle import make_coded

from bylot.planning.weights.normal_model import normal_model
from bylot.planning.weights.shrinkage import Shrinkage
from bylot.planning.weights.target_marginals import TargetMarginals

COLUMNS = 4
ROWS = 16
SEATS_A_COLUMN = 8
# One person in each cell. Each row has two seats.
CODED = make_coded(
    list(product(range(ROWS), range(COLUMNS))),
    [[(2, 2)] * ROWS, [(SEATS_A_COLUMN, SEATS_A_COLUMN)] * COLUMNS],
    2 * ROWS,
)
PAIRS = np.array([marks for marks in product((0, 1), repeat=COLUMNS) if sum(marks) == 2])
# The coefficient of a polynomial is a mean over roots of unity. The last column is implied.
ANGLES = np.array(list(product(range(SEATS_A_COLUMN + 1), repeat=COLUMNS - 1)))
PHASES = np.exp(2j * np.pi / (SEATS_A_COLUMN + 1) * ANGLES @ (PAIRS[:, :-1] - 0.5).T)


def exact_chances(log_weights):
    weights = np.exp(log_weights.reshape(ROWS, COLUMNS) @ PAIRS.T)
    sums = weights @ PHASES.T
    total = sums.prod(axis=0)
    seated = (weights * ((total / sums) @ PHASES)) @ PAIRS
    return (seated / total.sum()).real.ravel()


TRUE = np.random.RandomState(0).normal(0, 0.8, CODED.people)
MARGINALS = TargetMarginals(CODED, exact_chances(TRUE))
MODEL = normal_model(MARGINALS)


def error_of(log_weights):
    return exact_chances(log_weights) - MARGINALS.targets


def noisy_fit(seed, deviation):
    """Log-weights with random errors, and the variances of the errors in their chances."""
    random = np.random.RandomState(seed)
    many = TRUE + random.normal(0, deviation, (60, CODED.people))
    variances = np.var([error_of(row) for row in many[1:]], axis=0)
    return many[0], variances[MARGINALS.representatives]


def test_the_normal_model_comes_far_nearer_than_the_targets_odds():
    of_odds = np.abs(error_of(MARGINALS.initial_log_weights())).max()
    assert np.abs(error_of(MODEL.log_weights)).max() < of_odds / 4


def test_shrinking_removes_much_of_a_large_noise():
    log_weights, variances = noisy_fit(1, 0.2)
    shrunk = Shrinkage(MARGINALS, MODEL).shrink(log_weights, variances)
    assert error_of(shrunk.log_weights).std() < 0.6 * error_of(log_weights).std()


def test_a_person_whom_the_model_misses_by_far_keeps_their_own_weight():
    wrong = MODEL._replace(log_weights=MODEL.log_weights + 1.0 * (np.arange(CODED.people) == 5))
    log_weights, variances = noisy_fit(2, 0.04)
    shrunk = Shrinkage(MARGINALS, wrong).shrink(log_weights, variances)
    assert abs(error_of(shrunk.log_weights)[5]) < 0.02 < abs(error_of(wrong.log_weights)[5]) / 5


@pytest.mark.parametrize("flaw", [0.0, 0.05, 0.5], ids=["good", "fair", "useless"])
def test_the_bound_on_the_error_holds_about_as_often_as_it_claims_whatever_the_model(flaw):
    random = np.random.RandomState(3)
    variances = noisy_fit(4, 0.05)[1]
    ratios = []
    for _ in range(40):
        flaws = random.normal(0, flaw, CODED.people)
        shrinkage = Shrinkage(MARGINALS, MODEL._replace(log_weights=MODEL.log_weights + flaws))
        shrunk = shrinkage.shrink(TRUE + random.normal(0, 0.05, CODED.people), variances)
        bound = np.quantile(np.abs(shrunk.errors).max(axis=1), 0.9)
        ratios.append(np.abs(error_of(shrunk.log_weights)).max() / bound)
    assert np.mean(np.array(ratios) <= 1) >= 0.75
    assert np.median(ratios) > 0.4
