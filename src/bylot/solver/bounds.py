"""Prove that no valid panel is worth more than a threshold, at given prices."""

import math

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.solver.highs import Program
from bylot.solver.linear import relaxation_of
from bylot.solver.model import PanelModel
from bylot.solver.pricing import best_panels


def none_worth_more(coded: Coded, prices: FloatArray, threshold: float, run: Run) -> bool:
    """Whether it is proved that no valid panel's members' prices sum to more than `threshold`.

    False means that such a panel was found. Raises `UndecidedError` if neither was settled.
    """
    model = PanelModel(coded, np.unique(prices, return_inverse=True)[1])
    by_profile = np.zeros(len(model.program.most))
    by_profile[model.profile_of] = prices
    if relaxed_bound(model.program, by_profile, run) <= threshold:
        return True
    found = best_panels(model, by_profile, threshold, run, "checking-the-certificate")
    return len(found.panels) == 0


def relaxed_bound(program: Program, prices: FloatArray, run: Run) -> float:
    """A bound on prices · x that rests on arithmetic alone, and usually spares a search.

    Notes
    -----
    For any multipliers m of the rows, prices · x = m · Ax + (prices - Aᵀm) · x, and each term is
    at most its value at one of its bounds. The relaxation's duals are the best multipliers, but
    the bound is true whatever the solver returns.
    """
    scale = 1e3 / max(float(np.abs(prices).max()), 1e-12)  # The solver's tolerances are absolute.
    solution = relaxation_of(program, prices * scale).solve(run)
    if solution is None:
        return math.inf
    multipliers = -solution.duals / scale
    charged = np.bincount(program.columns, multipliers[program.rows] * program.factors, len(prices))
    from_rows = np.maximum(multipliers * program.low, multipliers * program.high)
    from_people = np.maximum(prices - charged, 0.0) * program.most
    return math.fsum(from_rows) + math.fsum(from_people)
