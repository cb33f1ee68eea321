"""Narrow a problem to the panels that a distribution with the target chances can use.

Fair targets nearly always lie on the boundary of the reachable chances, where the weights would
have to be infinite. The commonest boundaries can be written as quotas, and then need no weights.
"""

from dataclasses import dataclass, replace

import numpy as np

from bylot.arrays import BoolArray, FloatArray, IntArray
from bylot.coded import Coded, number_by_first_seen
from bylot.exact.presolve import Reduced, presolve
from bylot.feasibility import UndecidedError, find_panel
from bylot.progress import Run

NO_CHANCE = 1e-6
"""A target up to this counts as 0."""
AT_BOUND = 1e-4
"""Expected seats this near a quota's bound, or a household's one seat, count as on it."""

_SEARCH_NODES = 20_000


@dataclass(frozen=True, slots=True, eq=False)
class Face:
    """A part of the valid panels, as a presolved problem of its own."""

    reduced: Reduced
    """It may have one feature more than the original, which fills households."""
    starts: IntArray
    """One or more valid panels of `reduced.coded`."""


def find_face(coded: Coded, targets: FloatArray, panels: IntArray, run: Run) -> Face | None:
    """The panels that meet every bound which the targets meet on average, if any can be found.

    `panels` are valid panels of `coded`. Those that lie on the face save a search.
    """
    reduced = reduce_to_face(coded, targets)
    if reduced is None:
        return None
    if reduced.coded.size == 0:
        return Face(reduced, np.empty((1, 0), np.int64))
    starts = _within(reduced, coded.people, panels)
    if len(starts) == 0:
        try:
            found = find_panel(reduced.coded, run, _SEARCH_NODES)
        except UndecidedError:
            return None
        if found is None:
            return None
        starts = found[None, :]
    return Face(reduced, starts)


def reduce_to_face(coded: Coded, targets: FloatArray) -> Reduced | None:
    """The face as a presolved problem, found with no solver. None proves that it is empty."""
    narrowed = _narrow(coded, targets)
    inner = presolve(narrowed.coded) if narrowed.coded.people >= narrowed.coded.size >= 0 else None
    return None if inner is None else compose(narrowed, inner)


def whole_face(coded: Coded, panels: IntArray) -> Face:
    """All the valid panels of a presolved problem."""
    return Face(Reduced(coded, np.arange(coded.people), np.empty(0, np.int64)), panels)


def compose(outer: Reduced, inner: Reduced) -> Reduced:
    """One reduction with the effect of two, where `inner` reduces `outer.coded`."""
    seated = np.sort(np.concatenate([outer.seated, outer.people[inner.seated]]))
    return Reduced(inner.coded, outer.people[inner.people], seated)


def _narrow(coded: Coded, targets: FloatArray) -> Reduced:
    seats = np.bincount(coded.codes.ravel(), np.repeat(targets, coded.features), coded.values)
    low = np.where(seats >= coded.high - AT_BOUND, coded.high, coded.low)
    high = np.where(seats <= coded.low + AT_BOUND, coded.low, coded.high)
    certain = targets >= 1 - AT_BOUND
    stay = (targets > NO_CHANCE) & ~np.isin(coded.households, coded.households[certain])
    taken = coded.counts(certain)
    rest = Coded(
        coded.codes[stay],
        coded.feature_of,
        low - taken,
        high - taken,
        coded.size - int(certain.sum()),
        number_by_first_seen(coded.households[stay]),
    )
    full = np.bincount(rest.households, targets[stay])[rest.households] >= 1 - AT_BOUND
    rest = _filling(rest, full) if full.any() else rest
    return Reduced(rest, np.flatnonzero(stay), np.flatnonzero(certain))


def _filling(coded: Coded, full: BoolArray) -> Coded:
    """Give these people one seat for each of their households, which is then one seat each."""
    homes = len(np.unique(coded.households[full]))
    seats = [coded.size - homes, homes]
    return replace(
        coded,
        codes=np.column_stack([coded.codes, coded.values + full]),
        feature_of=np.append(coded.feature_of, [coded.features] * 2),
        low=np.append(coded.low, seats),
        high=np.append(coded.high, seats),
    )


def _within(reduced: Reduced, people: int, panels: IntArray) -> IntArray:
    """Those of the original's panels that the reduction keeps, in its numbering."""
    numbers = np.full(people, -1)
    numbers[reduced.people] = np.arange(len(reduced.people))
    kept = np.sort(numbers[panels], axis=1)[:, len(reduced.seated) :]
    complete = np.isin(panels, reduced.seated).sum(axis=1) == len(reduced.seated)
    return np.asarray(kept[complete & reduced.coded.are_valid(kept)])
