"""The law of a fair method as a plan stores it: targets, and the weights fitted to them.

Among the laws that give people set chances, the one of most entropy has P(S) ∝ Π μᵢ for some
weights μ. Replay takes the weights as they are stored, and does not check how well they fit.

Specification: procedure.md, "Faces and weights".
"""

from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.digests import digest_of
from bylot.core.stored import DamagedError, parse, require
from bylot.procedure.face import reduce_to_face
from bylot.procedure.listed import ListedLaw
from bylot.procedure.plan import StoredPlan
from bylot.procedure.presolve import Reduced
from bylot.procedure.weighted import WeightedLaw

HEAVIEST = 10**12
"""The largest weight. The least is 1, and a double holds every weight between them exactly. It is
a round number under 2⁵³, and is otherwise arbitrary."""

_SLACK = 1e-3
"""How far rounding to 0 or 1 may have moved each target, when their sums are checked. It is
arbitrary but generous, and only refuses targets that make no sense."""


@dataclass(frozen=True, slots=True)
class FittedWeights:
    """One target and one weight for each group, so that the plan does not show who is alike."""

    targets: tuple[float, ...]
    face: bool
    """Whether panels are held to the bounds that the targets meet on average."""
    weights: tuple[int, ...]
    """0 for those whom the face seats or drops."""
    panels: tuple[tuple[int, ...], ...] | None = None
    """All the face's panels, where they are drawn from this list and not by a route."""


def read_fair(plan: StoredPlan, coded: Coded, presolved: Reduced) -> WeightedLaw | ListedLaw:
    """The law of a plan of a fair method."""
    fitted = parse(FittedWeights, plan.law, "law")
    law = fair_law(fitted, presolved, groups_of(plan.method, presolved.coded), coded.people)
    if isinstance(law, ListedLaw):
        routeless = plan.route is None and plan.exact
        require(routeless, "A law that lists its panels is exact and has no route.")
    return law


def groups_of(method: str, coded: Coded) -> IntArray:
    """Each person's group. Only the user's own targets may differ between alike people."""
    return np.arange(coded.people) if method == "fair" else coded.profiles()


def fair_law(
    fitted: FittedWeights, presolved: Reduced, groups: IntArray, pool: int
) -> WeightedLaw | ListedLaw:
    """The law that these weights give, for a pool of this size. Raises `DamagedError`."""
    coded = presolved.coded
    lengths = len(fitted.targets) == len(fitted.weights) == groups.max(initial=-1) + 1
    require(lengths, "Each group of alike people must have one target and one weight.")
    targets = np.array(fitted.targets)[groups]
    _check_targets(targets, coded)

    face = reduce_to_face(coded, targets) if fitted.face else Reduced.whole(coded)
    if face is None:
        raise DamagedError("No panel meets the bounds that the targets meet.")
    all_weights = np.array(fitted.weights, np.int64)[groups]
    weights = all_weights[face.people]
    require(((weights >= 1) & (weights <= HEAVIEST)).all(), "A weight is out of range.")
    require(np.count_nonzero(all_weights) == len(weights), "Someone who is not drawn has a weight.")

    data = {
        "targets": fitted.targets,
        "face": fitted.face,
        "weights": fitted.weights,
        "panels": fitted.panels,
    }
    law = WeightedLaw(presolved.then(face), weights, data, presolved.of_everyone(targets, pool))
    if fitted.panels is None:
        return law
    key = digest_of(["listed", face.coded.digest().hex(), data])
    return ListedLaw.of(law, fitted.panels, key)


def _check_targets(targets: FloatArray, coded: Coded) -> None:
    require(((targets >= 0) & (targets <= 1)).all(), "Targets must be from 0 to 1.")
    fill_seats = abs(targets.sum() - coded.size) <= _SLACK * (coded.people + 1)
    require(fill_seats, "The targets must sum to the number of seats.")
    households = np.bincount(coded.households, targets - _SLACK)
    require((households <= 1).all(), "A household's targets must not pass one seat.")
