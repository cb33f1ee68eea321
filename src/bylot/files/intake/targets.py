"""A user's target chances, matched to the pool and checked, wherever they came from."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.spelling import nearest
from bylot.files.table import abridged, cell_text

LEEWAY = 0.05
"""By what share of the seats the targets' sum may miss them, as rounded numbers do."""

_MOST_HINTS = 3  # Each one compares an id with the whole pool.


@dataclass(frozen=True, slots=True)
class Target:
    """One person's target as it was given."""

    person: str
    chance: float | Fault
    """Or else why it could not be read."""
    row: int | None = None


def from_mapping(problem: Problem, targets: object) -> FloatArray:
    """The chances in a mapping from id to chance, in the pool's order."""
    if not callable(items := getattr(targets, "items", None)):
        raise InputError(Fault.of(Message("bad-targets")))
    return match(problem, (_target(cell_text(person), chance) for person, chance in items()))


def _target(person: str, chance: object) -> Target:
    if isinstance(chance, Real) and 0 <= chance <= 1:  # type: ignore[operator]
        return Target(person, float(chance))
    text = str(chance) if isinstance(chance, Real) else repr(chance)
    return Target(person, Fault.of(Message("bad-target.value", person=person, chance=text)))


def match(problem: Problem, targets: Iterable[Target], file: str | None = None) -> FloatArray:
    """The chances in the pool's order, or an `InputError` with everything that is wrong."""
    places = {fold(person): place for place, person in enumerate(problem.ids)}
    found: dict[int, Target] = {}
    unknown = []
    faults = []
    chances = np.zeros(len(problem.ids))
    for target in targets:
        if isinstance(target.chance, Fault):
            faults.append(target.chance)
        if (place := places.get(fold(target.person))) is None:
            unknown.append(target)
        elif (first := found.setdefault(place, target)) is not target:
            key = "repeated-target.row" if first.row else "repeated-target.spelling"
            message = Message(key, person=target.person, other=first.person, other_row=first.row)
            faults.append(Fault.of(message, file, target.row))
        elif not isinstance(target.chance, Fault):
            chances[place] = target.chance
    missing = [person for place, person in enumerate(problem.ids) if place not in found]
    for turn, target in enumerate(unknown):
        message = _why_unknown(problem, target.person, missing if turn < _MOST_HINTS else [])
        faults.append(Fault.of(message, file, target.row))
    if missing:
        faults.append(Fault.of(Message("missing-target", ids=missing), file))
    total = math.fsum(chances)
    if not faults and abs(total - problem.size) > LEEWAY * problem.size:
        faults.append(Fault.of(Message("target-sum.chances", total=total, size=problem.size), file))
    if faults:
        raise InputError(*abridged(faults))
    return chances


def _why_unknown(problem: Problem, person: str, candidates: list[str]) -> Message:
    if not fold(person):
        return Message("unknown-target.blank")
    if problem.id_column is None:
        return Message("unknown-target.numbered", person=person)
    if (close := nearest(person, candidates, 0.7)) is not None:
        return Message("unknown-target.near", person=person, nearest=close)
    return Message("unknown-target", person=person)
