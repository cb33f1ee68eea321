"""The causes of having no panel that plain arithmetic finds."""

from collections.abc import Iterator

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.quotas import Quota


def plain_reasons(problem: Problem) -> list[Fault]:
    """Return faults that each prove that no panel exists. With none, there may still be no panel.

    Notes
    -----
    With k seats, and h(v) households that have someone with value v, a panel needs k households
    in the pool, and within each feature::

        sum of min(v) <= k <= sum of max(v)
        min(v) <= h(v) for each value
        k <= sum of the lesser of max(v) and h(v)

    The last is reported only where the others hold.
    """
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
        if own[0].role == "group":
            faults += _group_faults(own[0], people[places], households[places], problem.size)
            continue
        found = list(_sum_faults(own, problem.size))
        for quota, place in zip(own, places, strict=True):
            found += _minimum_faults(quota, int(people[place]), int(households[place]))
        if pool_is_enough and not found:
            found += _supply_faults(own, households[places], problem.size)
        faults += found
    return faults


def _pool_faults(people: int, households: int, size: int) -> Iterator[Fault]:
    if people < size:
        yield Fault.of(Message("too-few-people.for-panel", seats=size, people=people))
    elif households < size:
        yield Fault.of(Message("too-few-households", seats=size, households=households))


def _sum_faults(quotas: list[Quota], size: int) -> Iterator[Fault]:
    least = sum(quota.min for quota in quotas)
    most = sum(quota.max for quota in quotas)
    first = quotas[0]
    if least > size:
        yield _fault("minima-above-seats", first, total=least, seats=size, excess=least - size)
    if most < size:
        yield _fault("maxima-below-seats", first, total=most, seats=size, shortfall=size - most)


def _minimum_faults(quota: Quota, people: int, households: int) -> Iterator[Fault]:
    if households < quota.min:
        yield _fault(
            "too-few-volunteers" if households == people else "too-few-volunteer-households",
            quota,
            value=quota.value,
            quota=quota.name,
            minimum=quota.min,
            people=people,
            households=households,
        )


def _supply_faults(quotas: list[Quota], households: IntArray, size: int) -> Iterator[Fault]:
    """The maxima allow enough seats, but only by counting on volunteers who are not there."""
    supplies = list(zip(quotas, households.tolist(), strict=True))
    fillable = sum(min(quota.max, supply) for quota, supply in supplies)
    if fillable < size:
        scarce = [quota.value for quota, supply in supplies if supply < quota.max]
        spare = next(quota for quota, supply in supplies if supply > quota.max)
        yield _fault(
            "maxima-out-of-reach",
            spare,
            fillable=fillable,
            seats=size,
            scarce=[Message("scarce-value", value=value) for value in scarce],
            spare=spare.value,
        )


def _group_faults(
    group: Quota, people: IntArray, households: IntArray, size: int
) -> Iterator[Fault]:
    """The same causes, given the counts in a group and outside it, where there is no quota."""
    inside, outside = households.tolist()
    if group.min > size:
        yield _fault("minima-above-seats.group", group, total=group.min, seats=size)
    else:
        yield from _minimum_faults(group, int(people[0]), inside)
    if group.max + outside < size <= inside + outside:
        yield _fault(
            "maxima-out-of-reach.group",
            group,
            maximum=group.max,
            others=outside,
            seats=size,
            needed=size - outside,
        )


def _fault(key: str, quota: Quota, /, **fields: object) -> Fault:
    """A fault of this quota's feature, placed at the quota's row."""
    return Fault.of(Message(key, feature=quota.feature, **fields), quota.file, quota.row)
