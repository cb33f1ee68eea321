"""A problem with every id and name taken out, and the changes that experiments make to it."""

import hashlib
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.form import canonical_form
from bylot.core.problem import Problem
from bylot.core.quotas import Quota


class Move(NamedTuple):
    """One misreport: `mover` gives the true values of `model`."""

    mover: int
    model: int


Moves = tuple[Move, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Pool:
    """All that a job knows of a problem."""

    coded: Coded
    places: IntArray
    """Where each value stands in the quota file, which decides ties for `legacy`."""

    @classmethod
    def of(cls, problem: Problem) -> "Pool":
        form = canonical_form(problem)
        return cls(form.coded, form.quota_order)

    def problem(self) -> Problem:
        """A problem whose made-up names sort as the real ones do. An id is a person's number."""
        coded = self.coded
        order = np.argsort(self.places)
        features = tuple(f"f{feature:03}" for feature in range(coded.features))
        bounds = zip(
            coded.feature_of.tolist(), coded.low.tolist(), coded.high.tolist(), strict=True
        )
        quotas = [
            Quota(features[feature], f"v{value:04}", low, high)
            for value, (feature, low, high) in enumerate(bounds)
        ]
        return Problem(
            ids=tuple(f"{person:07}" for person in range(coded.people)),
            features=features,
            quotas=tuple(quotas[value] for value in order),
            size=coded.size,
            codes=np.argsort(order)[coded.codes],
            households=coded.households.copy(),
        )

    def digest(self) -> str:
        places = self.places.astype("<i8").tobytes()
        return hashlib.sha256(self.coded.digest() + places).hexdigest()

    def without(self, feature: int) -> "Pool":
        """The same people with no quotas on this feature."""
        coded = self.coded
        if coded.features == 1:  # The engines need a feature, so give them one that all share.
            zeros = np.zeros((coded.people, 1), np.int64)
            seats = np.array([coded.size])
            alike = replace(coded, codes=zeros, feature_of=zeros[0], low=seats, high=seats)
            return Pool(alike, zeros[0])
        others = [other for other in range(coded.features) if other != feature]
        return Pool(coded.only(others), self.places[coded.feature_of != feature])

    def times(self, multiple: int) -> "Pool":
        """So many copies of each household, one pool after another, for the same seats."""
        coded = self.coded
        homes = coded.households + (coded.households.max() + 1) * np.arange(multiple)[:, None]
        codes = np.tile(coded.codes, (multiple, 1))
        return Pool(replace(coded, codes=codes, households=homes.ravel()), self.places)

    def misreported(self, moves: Moves) -> "Pool":
        """The pool as it looks after these misreports."""
        codes = self.coded.codes.copy()
        for mover, model in moves:
            codes[mover] = self.coded.codes[model]
        return Pool(replace(self.coded, codes=codes), self.places)
