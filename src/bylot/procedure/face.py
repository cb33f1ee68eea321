"""Narrow a problem to the panels that a distribution with the target chances can use."""

from dataclasses import replace

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray
from bylot.core.canonical.coded import Coded, number_by_first_seen
from bylot.procedure.presolve import Reduced, presolve

NO_CHANCE = 1e-6
"""A target up to this counts as 0."""
AT_BOUND = 1e-4
"""Expected seats this near a quota's bound, or a household's one seat, count as on it."""


def reduce_to_face(coded: Coded, targets: FloatArray) -> Reduced | None:
    """The face as a presolved problem, found with no solver. None proves that it is empty."""
    narrowed = _narrow(coded, targets)
    inner = presolve(narrowed.coded) if narrowed.coded.people >= narrowed.coded.size >= 0 else None
    return None if inner is None else compose(narrowed, inner)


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
