"""Narrow a problem to the panels that a distribution with the target chances can use.

If a value's expected seats equal its maximum, every panel of the distribution has that maximum.
The same goes for a minimum, for a chance of 0 or 1, and for a household's one seat. Such targets
lie on a *face* of the polytope of reachable chances, where finite weights could not reach them.

Specification: procedure.md, "Faces and weights".
"""

from dataclasses import replace

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray
from bylot.core.canonical.coded import Coded, number_by_first_seen
from bylot.procedure.presolve import Reduced, presolve

NO_CHANCE = 1e-6
"""A target up to this counts as 0: it is what a solver's tolerances leave of 0."""
AT_BOUND = 1e-4
"""Expected seats this near a bound count as on it. Targets are proved optimal only so closely."""


def reduce_to_face(coded: Coded, targets: FloatArray) -> Reduced | None:
    """The face as a presolved problem, found with no solver. None proves that it is empty."""
    narrowed = _narrow(coded, targets)
    if not narrowed.coded.people >= narrowed.coded.size >= 0:
        return None
    presolved = presolve(narrowed.coded)
    return None if presolved is None else narrowed.then(presolved)


def share_off_face(coded: Coded, targets: FloatArray) -> float:
    """The most probability that a distribution with these chances can put off their face.

    A panel off the face misses one of its bounds by a whole seat. By Markov's inequality, that is
    no likelier than the targets' distance from the bound. No panel depends on this.
    """
    seats = np.bincount(coded.codes.ravel(), np.repeat(targets, coded.features), coded.values)
    to_bounds = [
        coded.high - seats,
        seats - coded.low,
        1 - targets,
        1 - np.bincount(coded.households, targets),
    ]
    distances = np.concatenate(to_bounds)
    dropped = targets[targets <= NO_CHANCE].sum()
    return min(1.0, float(np.abs(distances[distances <= AT_BOUND]).sum() + dropped))


def _narrow(coded: Coded, targets: FloatArray) -> Reduced:
    seats = np.bincount(coded.codes.ravel(), np.repeat(targets, coded.features), coded.values)
    low = np.where(seats >= coded.high - AT_BOUND, coded.high, coded.low)
    high = np.where(seats <= coded.low + AT_BOUND, coded.low, coded.high)
    certain = targets >= 1 - AT_BOUND
    stay = (targets > NO_CHANCE) & ~np.isin(coded.households, coded.households[certain])
    taken = coded.counts(certain)
    rest = Coded(
        codes=coded.codes[stay],
        feature_of=coded.feature_of,
        low=low - taken,
        high=high - taken,
        size=coded.size - int(certain.sum()),
        households=number_by_first_seen(coded.households[stay]),
    )
    full = np.bincount(rest.households, targets[stay])[rest.households] >= 1 - AT_BOUND
    if full.any():
        rest = _with_full_households(rest, full)
    return Reduced(rest, np.flatnonzero(stay), np.flatnonzero(certain))


def _with_full_households(coded: Coded, full: BoolArray) -> Coded:
    """Add a quota that gives these people as many seats as households, which is one for each."""
    households = len(np.unique(coded.households[full]))
    seats = [coded.size - households, households]
    return replace(
        coded,
        codes=np.column_stack([coded.codes, coded.values + full]),
        feature_of=np.append(coded.feature_of, [coded.features] * 2),
        low=np.append(coded.low, seats),
        high=np.append(coded.high, seats),
    )
