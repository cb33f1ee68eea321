"""Strip a problem down to what an exact count must tell apart."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.procedure.presolve import Reduced


@dataclass(frozen=True, slots=True, eq=False)
class Binding(Coded):
    """A problem with at least one feature, each of which has at most one free value."""

    free: BoolArray
    """The values whose quota every set of people meets if it meets the others."""


@dataclass(frozen=True, slots=True, eq=False)
class Layers:
    """Households in groups. A *part* is the members of a household who have the same values.

    A layer is either any number of alike households of one part, or one household of several.
    """

    codes: IntArray
    """`codes[part, feature]` is the part's value."""
    members: IntArray
    """The people in each part, in each of its layer's households."""
    layer_of: IntArray
    """Each part's layer; it never falls."""
    households: IntArray
    """The households in each layer."""

    def sorted_by(self, features: list[int]) -> "Layers":
        """The same layers in the order of their lowest values of these features."""
        starts = np.flatnonzero(np.diff(self.layer_of, prepend=-1))
        lowest = np.minimum.reduceat(self.codes, starts)
        order = np.lexsort(lowest.T[features[::-1]])
        layer_of = np.argsort(order)[self.layer_of]
        parts = np.argsort(layer_of, kind="stable")
        return Layers(
            codes=self.codes[parts],
            members=self.members[parts],
            layer_of=layer_of[parts],
            households=self.households[order],
        )


class _MergedQuota(NamedTuple):
    feature: int
    low: int
    high: int
    free: bool


def binding_only(original: Coded, reduced: Reduced) -> Binding:
    """Merge each feature's values whose quotas cannot fail, and drop features with no others.

    Whether a quota can fail is judged by its original bounds: what presolve added to them follows
    from the other quotas.
    """
    rest = reduced.coded
    people = rest.counts()
    taken = original.counts(reduced.seated)
    binds = original.low - taken > np.maximum(rest.size - (rest.people - people), 0)
    binds |= original.high - taken < np.minimum(rest.size, people)

    renumbered = np.zeros(rest.values, np.int64)
    features = np.unique(rest.feature_of[binds]).tolist()
    quotas: list[_MergedQuota] = []
    for number, feature in enumerate(features):
        own = (rest.feature_of == feature) & (people > 0)
        groups = [[value] for value in np.flatnonzero(own & binds).tolist()]
        if (own & ~binds).any():
            groups.append(np.flatnonzero(own & ~binds).tolist())
        for values in groups:
            renumbered[values] = len(quotas)
            low = rest.low[values].sum()
            high = min(rest.size, rest.high[values].sum())
            quotas.append(_MergedQuota(number, low, high, free=not binds[values[0]]))
    codes = renumbered[rest.codes[:, features]]
    if not features:
        codes = np.zeros((rest.people, 1), np.int64)
        quotas = [_MergedQuota(feature=0, low=rest.size, high=rest.size, free=True)]
    return Binding(
        codes=codes,
        feature_of=np.array([quota.feature for quota in quotas], np.int64),
        low=np.array([quota.low for quota in quotas], np.int64),
        high=np.array([quota.high for quota in quotas], np.int64),
        size=rest.size,
        households=rest.households,
        free=np.array([quota.free for quota in quotas], np.bool_),
    )


def layers_of(coded: Coded) -> Layers:
    """Group the people, whose households must be numbered from 0, in layers."""
    people, members = _distinct_rows(np.column_stack([coded.codes, coded.households]))
    codes = coded.codes[people]
    homes = coded.households[people]
    mixed_home = np.where(np.bincount(homes)[homes] > 1, homes, -1)
    parts, copies = _distinct_rows(np.column_stack([codes, members, mixed_home]))
    mixed_home = mixed_home[parts]
    starts_layer = (mixed_home < 0) | (np.diff(mixed_home, prepend=-1) > 0)
    return Layers(
        codes=codes[parts],
        members=members[parts],
        layer_of=np.cumsum(starts_layer) - 1,
        households=copies[starts_layer],
    )


def most_panels(coded: Coded) -> int:
    """Return an upper bound on the number of valid panels.

    Notes
    -----
    It is the least of C(people, size) and one bound for each feature. That is the product, over
    its values, of (high - low + 1) times the largest C(people with the value, s) for s from low
    to high.
    """
    bounds = [1] * coded.features
    quotas = np.column_stack([coded.feature_of, coded.low, coded.high, coded.counts()])
    for feature, low, high, people in quotas.tolist():
        bounds[feature] *= (high - low + 1) * math.comb(people, min(max(people // 2, low), high))
    return min(math.comb(coded.people, coded.size), *bounds)


def _distinct_rows(rows: IntArray) -> tuple[IntArray, IntArray]:
    """The place of each distinct row, sorted by the last column first, and how often it occurs."""
    order = np.lexsort(rows.T)
    starts = np.flatnonzero(np.diff(rows[order], axis=0, prepend=-2).any(axis=1))
    return order[starts], np.diff(starts, append=len(rows))
