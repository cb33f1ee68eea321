"""An explicit distribution: a short list of kinds of panel, each with its probability.

A *profile* is a set of people who can stand in for one another. A *column* gives seats to
profiles, and so names no person.

Specification: procedure.md, "Explicit distributions".
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded, number_by_first_seen
from bylot.core.canonical.digests import digest_of
from bylot.core.canonical.randomness import below, choose, stream
from bylot.core.kernels import kernel
from bylot.core.progress import Run
from bylot.core.stored import Data, parse, require
from bylot.procedure.plan import StoredPlan
from bylot.procedure.presolve import Reduced
from bylot.procedure.rounding import round_to_lines
from bylot.procedure.sampling import PanelBatches, SampleRequest

# Panels to a stream. No record depends on it, but the later panels of a seed's `sample` do.
_CHUNK = 256
_SUM_TOLERANCE = 1e-9  # How far rounding may leave the sum of the shares from 1.


@dataclass(frozen=True, slots=True)
class Distribution:
    """The law as a plan stores it."""

    excluded: tuple[int, ...]
    """The profiles of the presolved problem that have no chance."""
    columns: tuple[tuple[int, ...], ...]
    """A profile of the other people for each seat, in rising order."""
    shares: tuple[float, ...]


@dataclass(frozen=True, slots=True, eq=False)
class ExplicitLaw:
    """Take a column by its share, then give each profile's seats to its people uniformly.

    A person of profile p has the chance Σ share(c) × seats(c, p) / |p|, over the columns c.
    """

    reduced: Reduced
    data: Data
    """As a plan stores it."""
    profiles: IntArray
    """Of each person of `reduced.coded`."""
    panels: IntArray
    """One panel for each column, made of the first people of its profiles."""
    shares: FloatArray
    key: bytes
    """Of its streams."""
    targets: ClassVar[None] = None

    @classmethod
    def of(cls, stored: Distribution, presolved: Reduced) -> "ExplicitLaw":
        """Raises `DamagedError` unless it is a distribution over valid panels."""
        coded = presolved.coded
        require(len(stored.columns) == len(stored.shares), "Each column must have one share.")
        in_range = all(0 < share <= 1 for share in stored.shares)
        sum_to_one = in_range and abs(math.fsum(stored.shares) - 1) < _SUM_TOLERANCE
        require(sum_to_one, "The shares must sum to 1.")
        profiles = profiles_without(coded, stored.excluded)
        data = {"excluded": stored.excluded, "columns": stored.columns, "shares": stored.shares}
        return cls(
            reduced=presolved,
            data=data,
            profiles=profiles,
            panels=_first_panels(stored, coded, profiles),
            shares=np.array(stored.shares),
            key=digest_of(["explicit", coded.digest().hex(), data]),
        )

    def sample(self, request: SampleRequest, run: Run) -> PanelBatches:
        """Independent panels."""
        return PanelBatches(map(self.reduced.restore, self._batches(request, run)))

    def lines(self, request: SampleRequest, run: Run) -> PanelBatches:
        """A lottery's list: the law rounded at random to equally likely lines."""
        state = stream(self.key, "rounding", request.seed, 0)
        columns = self.profiles[self.panels]
        lines = round_to_lines(columns, self.shares, self.profiles, request.count, state, run)
        batches = (lines[done : done + _CHUNK] for done in range(0, request.count, _CHUNK))
        return PanelBatches(map(self.reduced.restore, batches))

    def _batches(self, request: SampleRequest, run: Run) -> Iterator[IntArray]:
        columns = self.profiles[self.panels]
        firsts = np.append(0, np.cumsum(np.bincount(self.profiles)))
        for number, done in enumerate(range(0, request.count, _CHUNK)):
            run.report("drawing-panels", done, request.count)
            panels = np.empty((min(_CHUNK, request.count - done), columns.shape[1]), np.int64)
            people = np.argsort(self.profiles, kind="stable")
            state = stream(self.key, "try", request.seed, number)
            _deal(columns, self.shares, firsts, people, panels, state)
            yield panels


def read_explicit(plan: StoredPlan, coded: Coded, presolved: Reduced) -> ExplicitLaw:
    """The law of a plan of leximin, maximin, nash or goldilocks."""
    stored = parse(Distribution, plan.law, "law")
    require(plan.route is None, "This method has no route.")
    return ExplicitLaw.of(stored, presolved)


def profiles_without(coded: Coded, excluded: tuple[int, ...]) -> IntArray:
    """Each person's profile once the excluded are gone. They share the last number."""
    kept = ~np.isin(coded.profiles(), excluded)
    households = number_by_first_seen(coded.households[kept])
    found = replace(coded, codes=coded.codes[kept], households=households).profiles()
    profiles = np.full(coded.people, found.max(initial=-1) + 1)
    profiles[kept] = found
    return profiles


def _first_panels(stored: Distribution, coded: Coded, profiles: IntArray) -> IntArray:
    """One panel for each column. If it is valid, so is every other way to fill that column."""
    full = all(len(column) == coded.size for column in stored.columns)
    require(full, "Each column must fill every seat.")
    columns = np.array(stored.columns, np.int64).reshape(len(stored.columns), coded.size)
    sizes = np.bincount(profiles[~np.isin(coded.profiles(), stored.excluded)])
    known = ((columns >= 0) & (columns < len(sizes))).all() and (np.diff(columns) >= 0).all()
    require(known, "A column must list known profiles in rising order.")

    seats = np.arange(coded.size)
    first_seats = np.where(np.diff(columns, prepend=-1) > 0, seats, 0)
    ranks = seats - np.maximum.accumulate(first_seats, axis=1)  # Among its profile's seats.
    require((ranks < sizes[columns]).all(), "A column gives a profile more seats than people.")
    people = np.argsort(profiles, kind="stable")
    panels: IntArray = people[(np.cumsum(sizes) - sizes)[columns] + ranks]
    require(coded.are_valid(panels).all(), "A column does not meet the quotas.")
    return panels


@kernel
def _deal(
    columns: IntArray,
    shares: FloatArray,
    firsts: IntArray,
    people: IntArray,
    panels: IntArray,
    state: WordArray,
) -> None:
    """Fill `panels`, by a partial Fisher–Yates shuffle of each profile's people.

    `people` is sorted by profile, and `firsts` is where each profile starts.
    """
    for row in range(len(panels)):
        column = columns[choose(state, shares, len(shares), 1.0)]
        taken = 0
        for seat in range(len(column)):
            taken = taken + 1 if seat > 0 and column[seat] == column[seat - 1] else 0
            place = firsts[column[seat]] + taken
            other = place + below(state, firsts[column[seat] + 1] - place)
            people[place], people[other] = people[other], people[place]
            panels[row, seat] = people[place]
