"""Fit the weights with exact chances, where there are few enough panels to list them all."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.planning.weights.newton import newton_step
from bylot.planning.weights.target_marginals import LOG_RANGE, TargetMarginals, whole_weights
from bylot.solver.listing import every_panel

_MOST_SEATS = 1_500_000  # Over all the sets that are looked at.
_BLOCK = 4096
# A node's time grows with the people.
_MOST_NODES = 500_000
_MOST_NODE_PEOPLE = 50_000_000

_PRECISION = 1e-8  # The error at which Newton's method stops.
_STALLED = 1e-4  # If it stops above this one, L-BFGS-B goes on.
_MOST_NEWTON_STEPS = 60
_MOST_HALVINGS = 12
_LONGEST_MOVE = 3  # Of a log-weight in one step.
_EXACT_SAMPLE_SIZE = 1e9  # A full list has no noise, but the Hessian still needs a slight ridge.
_WEIGHT_BITS = 24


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


class PanelSearch:
    """Searches once for all the panels, where the walk suggests that they are few."""

    def __init__(self, coded: Coded, run: Run) -> None:
        self._coded = coded
        self._run = run
        self._searched = False
        self.panels: IntArray | None = None

    def succeeds(self) -> bool:
        """Whether the search has found all the `panels`."""
        if not self._searched:
            coded = self._coded
            self._searched = True
            nodes = min(_MOST_NODES, _MOST_NODE_PEOPLE // coded.people)
            self.panels = every_panel(coded, nodes, _MOST_SEATS // coded.size, self._run)
        return self.panels is not None


def fit_listed(
    marginals: TargetMarginals, panels: IntArray, run: Run
) -> tuple[IntArray, FloatArray]:
    """Minimise the dual by Newton's method, with a backtracking line search.

    Parameters
    ----------
    marginals : TargetMarginals
        The targets.
    panels : IntArray
        All the valid panels.
    run : Run
        For progress and the time limit.

    Returns
    -------
    weights : IntArray
        Each person's μ.
    chances : FloatArray
        The chances that those whole weights give.
    """
    log_weights = marginals.initial_log_weights()
    law = _law(marginals, panels, log_weights)
    for _ in range(_MOST_NEWTON_STEPS):
        run.report(Message("fitting-the-weights.error", error=law.error))
        if law.error < _PRECISION:
            break
        step = newton_step(marginals, law.chances, panels, law.masses, _EXACT_SAMPLE_SIZE)
        longest = min(1.0, _LONGEST_MOVE / max(np.abs(step).max(), 1e-12))
        for halvings in range(_MOST_HALVINGS):
            trial = marginals.capped(log_weights + longest / 2**halvings * step)
            trial_law = _law(marginals, panels, trial)
            if trial_law.dual < law.dual - 1e-14:
                log_weights = trial
                law = trial_law
                break
        else:
            break
    if law.error > _STALLED:
        log_weights = _descend(marginals, panels, log_weights, run)
    weights = whole_weights(log_weights, _WEIGHT_BITS)
    return weights, _law(marginals, panels, np.log(weights)).chances


def _descend(
    marginals: TargetMarginals, panels: IntArray, start: FloatArray, run: Run
) -> FloatArray:
    """Go on by L-BFGS-B, which unlike Newton's step allows for log-weights at their limits."""
    from scipy.optimize import minimize

    def dual_and_gradient(log_weights: FloatArray) -> tuple[float, FloatArray]:
        law = _law(marginals, panels, log_weights)
        run.report(Message("fitting-the-weights.error", error=law.error))
        return law.dual, law.chances - marginals.targets

    options = {"maxiter": 400, "maxcor": 30, "ftol": 0.0, "gtol": _STALLED / 100}
    bounds = [LOG_RANGE] * len(start)
    best = minimize(
        dual_and_gradient, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
    )
    return marginals.capped(best.x)


class _Law(NamedTuple):
    dual: float
    """log Σ exp(Σ θ over a panel) − θ · targets, for the log-weights θ."""
    masses: FloatArray
    """Each panel's probability."""
    chances: FloatArray
    error: float
    """The largest difference between a chance and its target."""


def _law(marginals: TargetMarginals, panels: IntArray, log_weights: FloatArray) -> _Law:
    sums = log_weights[panels].sum(axis=1)
    masses = np.exp(sums - sums.max())
    dual = float(sums.max() + math.log(masses.sum()) - log_weights @ marginals.targets)
    masses /= masses.sum()
    seats = np.bincount(panels.ravel(), np.repeat(masses, panels.shape[1]), len(log_weights))
    chances = marginals.profile_means(np.asarray(seats, np.float64))
    return _Law(dual, masses, chances, error=np.abs(chances - marginals.targets).max())
