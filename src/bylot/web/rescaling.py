"""The arithmetic of quotas that follow the number of seats, and that leave everyone a seat."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from bylot.core.quotas import Quota

_PRECISION = 1e-6  # Of a share in a quota file. So a third of 30 seats is 10, and not 9 to 10.


def by_feature(quotas: Sequence[Quota]) -> dict[str, list[Quota]]:
    features: dict[str, list[Quota]] = {}
    for quota in quotas:
        features.setdefault(quota.feature, []).append(quota)
    return features


def fit(quotas: Sequence[Quota], size: int) -> bool:
    """Whether each feature's quotas can add up to this number of seats."""
    return all(_nearest_total(own, size) == size for own in by_feature(quotas).values())


def rescaled(quotas: Sequence[Quota], old: int, new: int) -> tuple[Quota, ...]:
    """The quotas for `new` seats in place of `old`. Each feature's can then add up to `new`.

    A feature follows the population's shares, with the leeway that its quotas had. If it has no
    shares, or its quotas depart from them, its bounds keep their proportions and round outwards.
    """
    made: dict[Quota, Quota] = {}
    for own in by_feature(quotas).values():
        made.update(zip(own, _rescaled_feature(own, old, new), strict=True))
    return tuple(made[quota] for quota in quotas)


def most_seats(quota: Quota, quotas: Sequence[Quota], size: int) -> int:
    """What its maximum and the minima of its feature's other values leave to one value."""
    others = (each for each in quotas if each.feature == quota.feature and each != quota)
    return max(min(quota.max, size - sum(other.min for other in others)), 0)


def with_room(quotas: Sequence[Quota], rooms: dict[Quota, int], size: int) -> tuple[Quota, ...]:
    """Let these values have so many seats. The other minima fall, as need be, in proportion."""
    made: dict[Quota, Quota] = {}
    for own in by_feature(quotas).values():
        left = max(size - sum(rooms.get(quota, 0) for quota in own), 0)
        claimed = sum(quota.min for quota in own if quota not in rooms)
        for quota in own:
            if quota in rooms:
                made[quota] = bounded(quota, quota.min, max(quota.max, rooms[quota]))
            elif claimed > left and left < size:
                made[quota] = bounded(quota, quota.min * left // claimed, quota.max)
    return tuple(made.get(quota, quota) for quota in quotas)


def pool_seats(offer: int, people: int, size: int) -> int:
    """The seats that a value's share of the pool comes to, rounded up."""
    return math.ceil(Fraction(offer * size, people))


def bounded(quota: Quota, low: int, high: int) -> Quota:
    """The quota with these bounds. The limits of a repair give way to them."""
    low_flex = quota.min_flex and min(quota.min_flex, low)
    high_flex = None if quota.max_flex is None else max(quota.max_flex, high)
    return replace(quota, min=low, max=high, min_flex=low_flex, max_flex=high_flex)


def _nearest_total(own: Sequence[Quota], size: int) -> int:
    return min(max(size, sum(quota.min for quota in own)), sum(quota.max for quota in own))


def _rescaled_feature(own: Sequence[Quota], old: int, new: int) -> Sequence[Quota]:
    base = _nearest_total(own, old)
    if base == 0 or (base != old and fit(own, new)):  # They were meant for `new` all along.
        return own
    in_proportion = [_in_proportion(quota, base, new) for quota in own]
    shared = [quota for quota in own if quota.share is not None]
    total = sum(quota.share or 0 for quota in shared)
    if own[0].role != "value" or not math.isclose(total, 1, abs_tol=0.03):
        return in_proportion
    if base == old and not all(_holds_share(quota, old) for quota in shared):
        return in_proportion
    for whole in (1, total):  # Rounded shares are scaled to a whole only if they must be.
        made = [
            scaled if quota.share is None else _by_share(quota, scaled, whole, base, new)
            for quota, scaled in zip(own, in_proportion, strict=True)
        ]
        if fit(made, new):
            rooms = {
                after: math.ceil(Fraction(most_seats(before, own, base) * new, base))
                for before, after in zip(own, made, strict=True)
                if before.share is None and before.min == 0 and before.max < base
            }
            return with_room(made, rooms, new)
    return in_proportion


def _in_proportion(quota: Quota, old: int, new: int) -> Quota:
    ratio = Fraction(new, old)
    return replace(
        quota,
        min=math.floor(quota.min * ratio),
        max=min(math.ceil(quota.max * ratio), new),
        min_flex=quota.min_flex and math.floor(quota.min_flex * ratio),
        max_flex=quota.max_flex and math.ceil(quota.max_flex * ratio),
    )


def _rounded(share: float, size: int) -> tuple[int, int]:
    if share == 0:
        return 0, 0
    return math.floor((share + _PRECISION) * size), max(math.ceil((share - _PRECISION) * size), 1)


def _holds_share(quota: Quota, size: int) -> bool:
    low, high = _rounded(quota.share or 0, size)
    return quota.min <= high and quota.max >= low and (quota.max > 0 or high == 0)


def _by_share(quota: Quota, scaled: Quota, whole: float, old: int, new: int) -> Quota:
    share = (quota.share or 0) / whole
    old_low, old_high = _rounded(share, old)
    below = max(old_low - quota.min, 0)
    above = max(min(quota.max, old) - old_high, 0)
    if quota.min == 0:  # It could go no lower, so its leeway shows only above.
        below = max(below, above)
    low, high = _rounded(share, new)
    return bounded(scaled, max(low - below, 0), new if quota.max >= old else min(high + above, new))
