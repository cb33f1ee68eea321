"""Fit the weights with exact chances, where there are few enough panels to list them all."""

import itertools
import math

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.planning.weights.newton import LOG_RANGE, TargetMarginals, newton_step, whole_weights
from bylot.solver.listing import every_panel

_MOST_SEATS = 1_500_000  # Over all the sets that are looked at.
_PRECISION = 1e-8
_STALLED = 1e-4
_BLOCK = 4096
# A node's time grows with the people.
_MOST_NODES = 500_000
_MOST_NODE_PEOPLE = 50_000_000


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


class Lister:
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


def fit_listed(aim: TargetMarginals, panels: IntArray, run: Run) -> tuple[IntArray, FloatArray]:
    """Weights, and the chances that they give. `panels` are all the valid ones."""
    logs = aim.first_logs()
    dual, masses, chances = _law(aim, panels, logs)
    for _ in range(60):
        error = np.abs(chances - aim.targets).max()
        run.report(Message("fitting-the-weights.error", error=error))
        if error < _PRECISION:
            break
        step = newton_step(aim, chances, panels, masses, 1e9)
        longest = min(1.0, 3 / max(np.abs(step).max(), 1e-12))
        for halvings in range(12):
            trial = aim.capped(logs + longest / 2**halvings * step)
            law = _law(aim, panels, trial)
            if law[0] < dual - 1e-14:
                logs = trial
                (dual, masses, chances) = law
                break
        else:
            break
    if np.abs(chances - aim.targets).max() > _STALLED:
        logs = _descend(aim, panels, logs, run)
    weights = whole_weights(logs, 24)
    return weights, _law(aim, panels, np.log(weights))[2]


def _descend(aim: TargetMarginals, panels: IntArray, logs: FloatArray, run: Run) -> FloatArray:
    """Go on by L-BFGS-B, which unlike Newton's step allows for log-weights at their limits."""
    from scipy.optimize import minimize

    def dual_and_slope(logs: FloatArray) -> tuple[float, FloatArray]:
        dual, _, chances = _law(aim, panels, logs)
        run.report(Message("fitting-the-weights.error", error=np.abs(chances - aim.targets).max()))
        return dual, chances - aim.targets

    options = {"maxiter": 400, "maxcor": 30, "ftol": 0.0, "gtol": _STALLED / 100}
    bounds = [LOG_RANGE] * len(logs)
    best = minimize(
        dual_and_slope, logs, jac=True, method="L-BFGS-B", bounds=bounds, options=options
    )
    return aim.capped(best.x)


def _law(
    aim: TargetMarginals, panels: IntArray, logs: FloatArray
) -> tuple[float, FloatArray, FloatArray]:
    """The dual objective, each panel's probability and each person's chance."""
    sums = logs[panels].sum(axis=1)
    masses = np.exp(sums - sums.max())
    dual = float(sums.max() + math.log(masses.sum()) - logs @ aim.targets)
    masses /= masses.sum()
    chances = np.bincount(panels.ravel(), np.repeat(masses, panels.shape[1]), len(logs))
    return dual, masses, aim.pool(np.asarray(chances, np.float64))
