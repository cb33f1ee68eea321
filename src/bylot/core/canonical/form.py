"""A problem as numbers, in a fixed order (record-format.md, "Canonical form").

No row order or spelling can change that order, so neither can change the panel that a seed gives.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded, number_by_first_seen
from bylot.core.canonical.folding import fold
from bylot.core.problem import Problem


@dataclass(frozen=True, slots=True, eq=False)
class CanonicalForm:
    """The engines' view of a problem, and the way back to the user's order."""

    coded: Coded
    person_order: IntArray
    """For each person of `coded`, their place in `Problem.ids`."""
    feature_order: list[int]
    """For each feature of `coded`, its place in `Problem.features`."""
    quota_order: IntArray
    """For each value of `coded`, its place in `Problem.quotas`."""


_known: WeakKeyDictionary[Problem, CanonicalForm] = WeakKeyDictionary()


def canonical_form(problem: Problem) -> CanonicalForm:
    """Return the problem's canonical form, which is worked out once.

    People are sorted by their folded ids, features by their folded names, and values by feature
    and then by folded name. Households are numbered in order of first appearance.
    """
    if problem not in _known:
        _known[problem] = _sorted_and_numbered(problem)
    return _known[problem]


def _sorted_and_numbered(problem: Problem) -> CanonicalForm:
    person_order = _order_of([(fold(person), person) for person in problem.ids])
    feature_order = _order_of([(fold(feature), "") for feature in problem.features]).tolist()
    quota_order = _order_of([(fold(quota.feature), fold(quota.value)) for quota in problem.quotas])

    quotas = [problem.quotas[place] for place in quota_order]
    numbers = {problem.features[place]: number for number, place in enumerate(feature_order)}
    value_of_quota = np.argsort(quota_order)
    codes = value_of_quota[problem.codes[person_order][:, feature_order]]
    coded = Coded(
        codes=np.ascontiguousarray(codes),
        feature_of=np.array([numbers[quota.feature] for quota in quotas], np.int64),
        # A bound beyond the seats says no more than these do, and might not fit 64 bits.
        low=np.array([min(quota.min, problem.size + 1) for quota in quotas], np.int64),
        high=np.array([min(quota.max, problem.size) for quota in quotas], np.int64),
        size=problem.size,
        households=number_by_first_seen(problem.households[person_order]),
    )
    return CanonicalForm(
        coded=coded, person_order=person_order, feature_order=feature_order, quota_order=quota_order
    )


def _order_of(keys: list[tuple[str, str]]) -> IntArray:
    """The places of the keys when they are sorted by code point."""
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
