"""The cheapest repair of quotas that no panel meets."""

import math
from dataclasses import replace

import numpy as np

from bylot.core.canonical.form import canonical_form
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.quotas import Quota, Repair
from bylot.infeasible.nearest_panel import nearest_panel


def repair(problem: Problem, run: Run) -> Repair | None:
    """The least costly quotas, within the flex bounds, that some panel meets; None if none do.

    Lowering a minimum m costs 1 + 2/m a seat, which spares small groups, and raising a maximum
    costs 1. Seats and households are never relaxed. Quotas that a panel meets come back unchanged.
    """
    size = problem.size
    quotas = [problem.quotas[place] for place in canonical_form(problem).quota_order]
    # Every repair brings the bounds within 0 and the seats, so that part of the cost is fixed.
    coded = canonical_form(problem).coded
    coded = replace(coded, low=coded.low.clip(0, size), high=coded.high.clip(0, size))
    floor = np.array([min(max(quota.min_flex or 0, 0), size + 1) for quota in quotas], np.int64)
    ceiling = np.array(
        [size if quota.max_flex is None else min(quota.max_flex, size) for quota in quotas],
        np.int64,
    )
    nearest = nearest_panel(coded, floor, ceiling, np.array(list(map(_price, quotas))), run)
    if nearest is None:
        return None
    seats = coded.counts(nearest.panel)[np.argsort(canonical_form(problem).quota_order)].tolist()
    repaired = tuple(
        replace(quota, min=min(quota.min, taken), max=max(quota.max, taken))
        for quota, taken in zip(problem.quotas, seats, strict=True)
    )
    changes = tuple(
        pair for pair in zip(problem.quotas, repaired, strict=True) if pair[0] != pair[1]
    )
    cost = math.fsum(_price(old) * (old.min - new.min) + new.max - old.max for old, new in changes)
    return Repair(changes, repaired, cost, nearest.proved)


def _price(quota: Quota) -> float:
    """The cost of lowering the minimum by one seat."""
    return 1 + 2 / max(quota.min, 1)
