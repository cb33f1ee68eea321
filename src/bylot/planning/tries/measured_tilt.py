"""Refit the tilt, and forecast the acceptance, on a sample of a table's sets."""

import math
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.planning.tries.normal_approximation import NormalApproximation
from bylot.planning.tries.table_sample import TableSample, WeightedSets
from bylot.planning.tries.tilt import SHARP, Tilt, plan_tilt
from bylot.procedure.tries.branches import Proposal
from bylot.procedure.tries.factors import tilt_factors
from bylot.procedure.tries.plan import TriesPlan

_LEAST_SAMPLE_SIZE = 500  # With fewer, the noise would cost more than a refit gains.
_NEWTON_STEPS = 3
_RIDGE = 0.05  # A sample says little of tilts far from its own.
_TAILS = 1.045  # Among few people, quotas cost this much more than normal counts would have it.
_LENGTHS = 0.5 ** np.arange(6)  # Of Newton's step.


def refit_tilt(coded: Coded, plan: TriesPlan, sets: WeightedSets) -> TriesPlan:
    """The plan with the tilt that gives its table the least mass, as far as these sets show.

    Notes
    -----
    For a change d of θ, Newton's method minimises the convex function

        log Σ share × exp(d · y) over the sets  +  Σ max(−θ × low, −θ × high) over the free values

    with a small ridge penalty, and with the maximum softened. Here y is z for a value that is not
    settled, and otherwise z − z̃. The base then keeps the mean number of seats as it was.
    """
    if sets.effective_size < _LEAST_SAMPLE_SIZE:
        return plan
    every_excess = sets.counts - sets.taken * sets.settled[:, None]
    moving = every_excess.any(axis=1)
    excess = every_excess[moving].astype(np.float64)
    edges = (np.array([coded.low, coded.high]) * ~sets.settled)[:, moving]
    theta = np.log(plan.factors)

    def evaluate(change: FloatArray) -> tuple[float, FloatArray, FloatArray]:
        """The function, each set's share, and each value's share at its high."""
        logs = change @ excess
        weights = sets.shares * np.exp(logs - logs.max())
        at_edges = -(theta[moving] + change) * edges / SHARP
        softened = np.logaddexp(*at_edges)
        value = logs.max() + math.log(weights.sum()) + SHARP * softened.sum()
        value += _RIDGE / 2 * (change @ change)
        return value, weights / weights.sum(), np.exp(at_edges[1] - softened)

    change = np.zeros(len(excess))
    value, shares, at_high = evaluate(change)
    width = edges[1] - edges[0]
    for _ in range(_NEWTON_STEPS):
        mean, covariance = _moments(excess, shares)
        gradient = mean - edges[0] - width * at_high + _RIDGE * change
        curvature = width**2 * at_high * (1 - at_high) / SHARP + _RIDGE
        step = -np.linalg.solve(covariance + np.diag(curvature), gradient)
        for length in _LENGTHS:
            trial = evaluate(change + length * step)
            if trial[0] < value:
                change = change + length * step
                value, shares, at_high = trial
                break

    changes = np.zeros(coded.values)
    changes[moving] = change
    weights = tilt_factors(coded, plan).weights
    variances = weights / (1 + weights) / (1 + weights)
    shift = np.average(changes[coded.codes].sum(axis=1), weights=variances)
    base, factors = plan_tilt(np.append(theta + changes, math.log(plan.base) - shift))
    return replace(plan, base=base, factors=factors)


def measure_acceptance(plan: TriesPlan, proposal: Proposal) -> float:
    """About the share of a plan's tries that meet every quota, or 0 if no sampled one came near.

    A sample shows how often the table's moduli let a wrong count through. The other quotas are left
    to the normal approximation, with the mean and the covariance that the sample has.
    """
    coded = proposal.coded
    with threadpool_limits(1):
        sample = TableSample(plan, proposal)
        sets = sample.under(plan)
        return sample.alive * _valid_share(coded, plan, sets)


def _valid_share(coded: Coded, plan: TriesPlan, sets: WeightedSets) -> float:
    shares = sets.shares * (sets.counts == sets.taken)[sets.settled].all(axis=0)
    if not shares.any():
        return 0.0
    counts = np.vstack([sets.counts, np.full(len(shares), float(coded.size))])
    mean, covariance = _moments(counts, shares / shares.sum())
    theta = np.log([*plan.factors, plan.base])
    normal = NormalApproximation(coded, Tilt(theta, np.empty(0), mean, covariance, math.nan))
    cost = sum(normal.enforce(value).cost for value in np.flatnonzero(~sets.settled).tolist())
    return float(shares.sum()) * math.exp(-_TAILS * cost)


def _moments(rows: FloatArray, shares: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The means of these rows and their covariance, over columns with these shares."""
    mean = rows @ shares
    scaled = (rows - mean[:, None]) * np.sqrt(shares)
    return mean, scaled @ scaled.T
