"""The causes of having no panel that plain arithmetic finds, in an organiser's words."""

from collections.abc import Iterator

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.messages import Fault
from bylot.core.problem import Problem
from bylot.core.quotas import Quota


def plain_reasons(problem: Problem) -> list[Fault]:
    """Faults that each prove that no panel exists. With none, there may still be no panel."""
    quotas = len(problem.quotas)
    _, homes = np.unique(problem.households, return_inverse=True)
    people = np.bincount(problem.codes.ravel(), minlength=quotas)
    keys = np.sort(homes[:, None] * quotas + problem.codes, axis=None)
    households = np.bincount(keys[np.diff(keys, prepend=-1) > 0] % quotas, minlength=quotas)

    faults = list(_pool_faults(len(homes), int(homes.max(initial=-1)) + 1, problem.size))
    pool_is_enough = not faults
    for feature in problem.features:
        places = [place for place, quota in enumerate(problem.quotas) if quota.feature == feature]
        own = [problem.quotas[place] for place in places]
        if not own:
            continue
        found = list(_sum_faults(own, problem.size))
        for quota, place in zip(own, places, strict=True):
            found += _minimum_faults(quota, int(people[place]), int(households[place]))
        if pool_is_enough and not found:
            found += _reach_faults(own, households[places], problem.size)
        faults += found
    return faults


def _pool_faults(people: int, households: int, size: int) -> Iterator[Fault]:
    if people < size:
        yield Fault(
            "too-few-people",
            f"The panel has {_seats(size)}, but the pool has only {_people(people)}. "
            "Choose a smaller panel, or recruit more.",
        )
    elif households < size:
        yield Fault(
            "too-few-households",
            f"The panel has {_seats(size)}, but the pool has only {_households(households)}, "
            "and each may have one seat. Choose a smaller panel, or recruit more.",
        )


def _sum_faults(quotas: list[Quota], size: int) -> Iterator[Fault]:
    least = sum(quota.min for quota in quotas)
    most = sum(quota.max for quota in quotas)
    first = quotas[0]
    if least > size:
        yield _fault(
            "minima-above-seats",
            first,
            f'The minima of "{first.feature}" sum to {least}, above the panel\'s {_seats(size)}. '
            f"Lower them by {least - size} in all, or choose a larger panel.",
        )
    if most < size:
        yield _fault(
            "maxima-below-seats",
            first,
            f'The maxima of "{first.feature}" sum to {most}, below the panel\'s {_seats(size)}. '
            f"Raise them by {size - most} in all, or choose a smaller panel.",
        )


def _minimum_faults(quota: Quota, people: int, households: int) -> Iterator[Fault]:
    if households >= quota.min:
        return
    if households == people:
        code = "too-few-volunteers"
        supply = f"the pool has {people}"
    else:
        code = "too-few-volunteer-households"
        supply = (
            f"the {people} in the pool live in {_households(households)}, "
            "and a household may have only one seat"
        )
    yield _fault(
        code,
        quota,
        f'"{quota.feature} {quota.value}" needs at least {_people(quota.min)}, but {supply}. '
        f"Lower the minimum to {households}, or recruit more.",
    )


def _reach_faults(quotas: list[Quota], households: IntArray, size: int) -> Iterator[Fault]:
    """The maxima allow enough seats, but only by counting on volunteers who are not there."""
    supplies = list(zip(quotas, households.tolist(), strict=True))
    reach = sum(min(quota.max, supply) for quota, supply in supplies)
    if reach < size:
        short = ", ".join(f'"{quota.value}"' for quota, supply in supplies if supply < quota.max)
        spare = next(quota for quota, supply in supplies if supply > quota.max)
        yield _fault(
            "maxima-out-of-reach",
            spare,
            f'Within the maxima of "{spare.feature}" the pool can fill only {reach} of the '
            f"{_seats(size)}, as there are too few volunteers for {short}. "
            f'Raise another maximum, such as that of "{spare.value}", or recruit more.',
        )


def _fault(code: str, quota: Quota, message: str) -> Fault:
    return Fault(code, message, quota.file, quota.row)


def _seats(number: int) -> str:
    return "1 seat" if number == 1 else f"{number} seats"


def _people(number: int) -> str:
    return "1 person" if number == 1 else f"{number} people"


def _households(number: int) -> str:
    return "1 household" if number == 1 else f"{number} households"
