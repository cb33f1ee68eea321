"""Fit the weights with exact chances, where there are few enough sets to list every panel."""

import itertools
import math

import numpy as np

from bylot.arrays import FloatArray, IntArray
from bylot.coded import Coded
from bylot.fairness.fit_newton import Aim, newton_step, whole_weights
from bylot.progress import Run

_MOST_SEATS = 1_500_000  # Over all the sets that are looked at.
_PRECISION = 1e-8
_BLOCK = 4096


def list_panels(coded: Coded, run: Run) -> IntArray | None:
    """Every valid panel, or None if that would take long."""
    count = math.comb(coded.people, coded.size)
    if count * coded.size > _MOST_SEATS or count * coded.values > 10 * _MOST_SEATS:
        return None
    members = itertools.chain.from_iterable(itertools.combinations(range(coded.people), coded.size))
    sets = np.fromiter(members, np.int64).reshape(count, coded.size)
    valid = []
    for first in range(0, count, _BLOCK):
        run.check()
        valid.append(coded.are_valid(sets[first : first + _BLOCK]))
    return sets[np.concatenate(valid)]


def fit_listed(aim: Aim, panels: IntArray, run: Run) -> tuple[IntArray, FloatArray]:
    """Weights, and the chances that they give. `panels` are all the valid ones."""
    logs = aim.first_logs()
    dual, masses, chances = _law(aim, panels, logs)
    for _ in range(60):
        error = np.abs(chances - aim.targets).max()
        run.report(f"fitting the weights, error {error:.4f}")
        if error < _PRECISION:
            break
        step = newton_step(aim, chances, panels, masses, 1e9)
        longest = min(1.0, 3 / max(np.abs(step).max(), 1e-12))
        for halvings in range(12):
            trial = aim.capped(logs + longest / 2**halvings * step)
            law = _law(aim, panels, trial)
            if law[0] < dual - 1e-14:
                logs, (dual, masses, chances) = trial, law
                break
        else:
            break
    weights = whole_weights(logs, 24)
    return weights, _law(aim, panels, np.log(weights))[2]


def _law(aim: Aim, panels: IntArray, logs: FloatArray) -> tuple[float, FloatArray, FloatArray]:
    """The dual objective, each panel's probability and each person's chance."""
    sums = logs[panels].sum(axis=1)
    masses = np.exp(sums - sums.max())
    dual = float(sums.max() + math.log(masses.sum()) - logs @ aim.targets)
    masses /= masses.sum()
    chances = np.bincount(panels.ravel(), np.repeat(masses, panels.shape[1]), len(logs))
    return dual, masses, aim.pool(np.asarray(chances, np.float64))
