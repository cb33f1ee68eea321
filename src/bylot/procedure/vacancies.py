"""A panel's vacant seats as a problem of their own, from which replacements are drawn.

Specification: procedure.md, "Replacements".
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import stream
from bylot.core.problem import Problem


def candidates_of(problem: Problem, sitting: IntArray, withdrawn: Sequence[int]) -> IntArray:
    """All but the sitting, their housemates and the withdrawn, as places in the pool."""
    free = ~np.isin(problem.households, problem.households[sitting])
    free[list(withdrawn)] = False
    return np.flatnonzero(free)


def vacant_seats(problem: Problem, sitting: IntArray, candidates: IntArray) -> Problem:
    """The candidates, and what the quotas still need and allow.

    A set of candidates is a valid panel of the result just when it and the sitting members together
    are a valid panel of `problem`. So a uniform draw is uniform over all ways to complete it.
    """
    held = np.bincount(problem.codes[sitting].ravel(), minlength=len(problem.quotas))
    quotas = []
    for quota, seats in zip(problem.quotas, held.tolist(), strict=True):
        low = max(quota.min - seats, 0)
        high = quota.max - seats
        # These leave nothing to repair, since repairs are costed on the user's own quotas.
        quotas.append(replace(quota, min=low, max=high, min_flex=low, max_flex=high))
    return Problem(
        ids=tuple(problem.ids[place] for place in candidates),
        features=problem.features,
        quotas=tuple(quotas),
        size=problem.size - len(sitting),
        codes=problem.codes[candidates],
        households=problem.households[candidates],
    )


def seed_for(vacancies: Problem, seed: str) -> str:
    """The seed to draw the vacancies with. One that served an earlier draw must not repeat bits."""
    key = stream(canonical_form(vacancies).coded.digest(), "replacement", seed, 0)
    return key.astype("<u8").tobytes().hex()
