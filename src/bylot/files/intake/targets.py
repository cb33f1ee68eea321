"""A user's target chances, matched to the pool and checked, wherever they came from."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import listed, quoted, shown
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
        message = "The targets must map each id to a chance. For a file, use bylot.read_targets."
        raise InputError(Fault("bad-targets", message))
    return match(problem, (_target(cell_text(person), chance) for person, chance in items()))


def _target(person: str, chance: object) -> Target:
    if isinstance(chance, Real) and 0 <= chance <= 1:  # type: ignore[operator]
        return Target(person, float(chance))
    text = shown(str(chance) if isinstance(chance, Real) else repr(chance))
    message = f"The target of {quoted(person)} is {text}. Give a number between 0 and 1."
    return Target(person, Fault("bad-target", message))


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
            where = f"in row {first.row}" if first.row else f"as {quoted(first.person)}"
            message = f"The id {quoted(target.person)} already has a target, {where}. Keep one."
            faults.append(Fault("repeated-target", message, file, target.row))
        elif not isinstance(target.chance, Fault):
            chances[place] = target.chance
    missing = [person for place, person in enumerate(problem.ids) if place not in found]
    for turn, target in enumerate(unknown):
        faults.append(_unknown(problem, target, missing if turn < _MOST_HINTS else [], file))
    if missing:
        message = (
            f"Targets are missing for these ids: {listed([quoted(id_) for id_ in missing])}. "
            "Give everyone in the pool a target; 0 keeps a person off the panel."
        )
        faults.append(Fault("missing-target", message, file))
    total = math.fsum(chances)
    if not faults and abs(total - problem.size) > LEEWAY * problem.size:
        message = (
            f"The targets sum to {total:.4g}, but chances always sum to the number of seats, "
            f"{problem.size}. Scale them to that sum, or check the size."
        )
        faults.append(Fault("target-sum", message, file))
    if faults:
        raise InputError(*abridged(faults))
    return chances


def _unknown(problem: Problem, target: Target, candidates: list[str], file: str | None) -> Fault:
    message = f"The id {quoted(target.person)} is unknown: nobody in the pool has it."
    if not fold(target.person):
        message = "This target has no id."
    elif problem.id_column is None:
        message += " The pool has no id column, so its people are 1, 2, 3… in row order."
    elif (close := nearest(target.person, candidates, 0.7)) is not None:
        message += f" The nearest without a target is {quoted(close)}."
    return Fault("unknown-target", f"{message} Correct it, or remove it.", file, target.row)
