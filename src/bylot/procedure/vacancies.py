"""A panel's vacant seats as a problem of their own, from which replacements are drawn.

Specification: procedure-replacement.md.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import stream
from bylot.core.problem import Problem
from bylot.core.quotas import Quota


def candidates_of(problem: Problem, sitting: IntArray, withdrawn: Sequence[int]) -> IntArray:
    """All but the sitting, their housemates and the withdrawn, as places in the pool."""
    free = ~np.isin(problem.households, problem.households[sitting])
    free[list(withdrawn)] = False
    return np.flatnonzero(free)


def seats_of(problem: Problem, members: IntArray) -> list[int]:
    """How many of these people have each value."""
    seats = np.bincount(problem.codes[members].ravel(), minlength=len(problem.quotas))
    return list(map(int, seats))


def shortfalls(problem: Problem, members: IntArray) -> list[int]:
    """How many more people each value needs to reach its minimum."""
    pairs = zip(problem.quotas, seats_of(problem, members), strict=True)
    return [max(quota.min - seats, 0) for quota, seats in pairs]


def is_acceptable(problem: Problem, members: IntArray) -> bool:
    """Whether these people keep the quotas and households, as far as their empty seats allow.

    Every maximum must hold. In each feature, the shortfalls must sum to at most the empty seats,
    so that filling those could make them good. With none empty, that is just a valid panel.
    """
    pairs = zip(problem.quotas, seats_of(problem, members), strict=True)
    lacking = _by_feature(problem, shortfalls(problem, members))
    return (
        len(np.unique(problem.households[members])) == len(members)
        and all(seats <= quota.max for quota, seats in pairs)
        and max(lacking.values(), default=0) <= problem.size - len(members)
    )


def vacant_seats(
    problem: Problem, sitting: IntArray, candidates: IntArray, empty: int = 0
) -> Problem:
    """The candidates, and what the quotas still need and allow.

    With no seat left `empty`, a set of candidates is a valid panel of the result just when it and
    the sitting members together are a valid panel of `problem`. So a uniform draw is uniform over
    all ways to complete it. Otherwise every acceptable set is a valid panel of the result, but not
    the reverse, since bounds on single values cannot state a bound on a sum of shortfalls.
    """
    vacant = problem.size - len(sitting)
    needs = shortfalls(problem, sitting)
    needed = _by_feature(problem, needs)
    quotas = []
    for quota, seats, need in zip(problem.quotas, seats_of(problem, sitting), needs, strict=True):
        low = max(need - empty, 0)
        high = quota.max - seats
        if empty:  # A value may not take the seats that the others of its feature need.
            high = min(high, vacant - (needed[quota.feature] - need))
        # These leave nothing to repair, since repairs are costed on the user's own quotas.
        quotas.append(replace(quota, min=low, max=high, min_flex=low, max_flex=high))
    return Problem(
        ids=tuple(problem.ids[place] for place in candidates),
        features=problem.features,
        quotas=tuple(quotas),
        size=vacant - empty,
        codes=problem.codes[candidates],
        households=problem.households[candidates],
    )


def reserves_first(vacancies: Problem, in_reserve: BoolArray, others: int) -> Problem:
    """The problem whose panels are those of `vacancies` with just `others` from outside reserve."""
    if others == vacancies.size:
        return _only(vacancies, ~in_reserve)
    if others == 0:
        return _only(vacancies, in_reserve)
    seats = {"other": others, "reserve": vacancies.size - others}
    return with_nameless_feature(vacancies, seats, in_reserve)


def with_nameless_feature(problem: Problem, seats: dict[str, int], second: BoolArray) -> Problem:
    """The problem with a feature of two values, each with exact seats. Some have the `second`."""
    further = (Quota("", value, count, count, count, count) for value, count in seats.items())
    return replace(
        problem,
        features=(*problem.features, ""),
        quotas=(*problem.quotas, *further),
        codes=np.column_stack([problem.codes, len(problem.quotas) + second]),
    )


def seed_for(vacancies: Problem, seed: str, attempt: int = 0) -> str:
    """The seed to draw the vacancies with. One that served an earlier draw must not repeat bits."""
    key = stream(canonical_form(vacancies).coded.digest(), "replacement", seed, attempt)
    return key.astype("<u8").tobytes().hex()


def _by_feature(problem: Problem, numbers: list[int]) -> Counter[str]:
    sums: Counter[str] = Counter()
    for quota, number in zip(problem.quotas, numbers, strict=True):
        sums[quota.feature] += number
    return sums


def _only(problem: Problem, kept: BoolArray) -> Problem:
    return replace(
        problem,
        ids=tuple(problem.ids[place] for place in np.flatnonzero(kept)),
        codes=problem.codes[kept],
        households=problem.households[kept],
    )
