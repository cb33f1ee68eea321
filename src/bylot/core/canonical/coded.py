"""A problem as the engines see it: numbers alone (procedure.md, "Conventions").

`Coded.are_valid` is the definition of a valid panel. It uses integers alone, and shares no code
with any sampler.
"""

from dataclasses import dataclass, replace

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.digests import digest_of_integers
from bylot.core.errors import InternalError


@dataclass(frozen=True, slots=True, eq=False)
class Coded:
    """People, quotas, seats and households.

    A value and its quota share one number. The values of a feature are numbered consecutively.
    """

    codes: IntArray
    """`codes[person, feature]` is the person's value."""
    feature_of: IntArray
    """Each value's feature; it never falls."""
    low: IntArray
    high: IntArray
    """Each value's quota is [low, high]."""
    size: int
    """k, the number of seats."""
    households: IntArray
    """Each person's household, as a number from 0. A panel has at most one person of each."""

    @property
    def people(self) -> int:
        """n, the size of the pool."""
        return int(self.codes.shape[0])

    @property
    def features(self) -> int:
        return int(self.codes.shape[1])

    @property
    def values(self) -> int:
        """v, the number of values of all the features together."""
        return len(self.low)

    def counts(self, people: IntArray | BoolArray | slice = slice(None)) -> IntArray:
        """How many of these people have each value; by default, of the whole pool."""
        return np.bincount(self.codes[people].ravel(), minlength=self.values)

    def has(self, value: int) -> BoolArray:
        """Who has this value."""
        return np.equal(self.codes[:, self.feature_of[value]], value)

    def are_valid(self, panels: IntArray) -> BoolArray:
        """Whether each row is `size` people of different households who meet every quota."""
        rows = len(panels)
        if panels.shape[1] != self.size:
            return np.zeros(rows, np.bool_)
        known = np.asarray(((panels >= 0) & (panels < self.people)).all(axis=1))
        panels = np.where(known[:, None], panels, 0)
        # A person who is listed twice shows here too, as a household that is.
        homes = np.sort(self.households[panels], axis=1)
        apart = (homes[:, 1:] != homes[:, :-1]).all(axis=1)
        # Each row counts its values in a range of its own.
        slots = self.codes[panels] + self.values * np.arange(rows)[:, None, None]
        counts = np.bincount(slots.ravel(), minlength=rows * self.values).reshape(rows, self.values)
        met = ((counts >= self.low) & (counts <= self.high)).all(axis=1)
        valid: BoolArray = known & apart & met
        return valid

    def recheck(self, panels: IntArray) -> None:
        """Raise `InternalError` unless every row is a valid panel."""
        if not self.are_valid(panels).all():
            raise InternalError(
                "A panel failed its recheck. This is a bug in bylot: please report it."
            )

    def profiles(self, marks: IntArray | None = None) -> IntArray:
        """Number the groups of exchangeable people, in order of first appearance.

        They have the same values and `marks`, and are all alone in their households or all in one.
        Without `marks`, these are the profiles of procedure.md, "Faces and weights".
        """
        shared = np.bincount(self.households)[self.households] > 1
        keys = [*self.codes.T, np.where(shared, self.households, -1)]
        if marks is not None:
            keys.append(marks)
        order = np.lexsort(keys)
        differs_from_last = np.diff(np.array(keys)[:, order], axis=1).any(axis=0)
        labels = np.zeros(self.people, np.int64)
        labels[order[1:]] = np.cumsum(differs_from_last)
        return number_by_first_seen(labels)

    def vectors(self) -> IntArray:
        """Number people's combinations of values, in order of first appearance."""
        return replace(self, households=np.arange(self.people)).profiles()

    def only(self, features: list[int]) -> "Coded":
        """The same people and households with the quotas of these features alone."""
        kept = sorted(set(features))
        values = np.isin(self.feature_of, kept)
        renumbered = np.cumsum(values) - 1
        return Coded(
            codes=renumbered[self.codes[:, kept]],
            feature_of=np.searchsorted(kept, self.feature_of[values]),
            low=self.low[values],
            high=self.high[values],
            size=self.size,
            households=self.households,
        )

    def digest(self) -> bytes:
        """The problem's *code*: SHA-256 of everything here, the same on every machine."""
        shape = np.array([self.people, self.features, self.values, self.size])
        return digest_of_integers(
            shape, self.codes, self.feature_of, self.low, self.high, self.households
        )


def number_by_first_seen(labels: IntArray) -> IntArray:
    """Relabel as 0, 1, 2… in order of first appearance."""
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[inverse]
