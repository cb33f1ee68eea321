"""How near a fit came to its targets, in numbers and in words."""

from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.form import canonical_form
from bylot.core.messages.quoting import quoted
from bylot.core.problem import Problem
from bylot.planning.weights.fit import Fit
from bylot.planning.weights.stochastic import PROMISE
from bylot.procedure.face import NO_CHANCE

UNREACHABLE = 1e-3
"""Targets that are nearer than this to reachable ones are merely rounded."""

_NAMED = 5


@dataclass(frozen=True, slots=True)
class Accuracy:
    """How near the law's chances are to the targets, or to the nearest reachable ones."""

    error: float
    """The largest difference for any person, measured on fresh panels; NaN if none was seen."""
    noise: float
    """About the `error` that sampling alone would show; 0 if the chances are computed."""
    lowest_share: float
    """The least of chance ÷ target over the people who have a target above 0."""
    lowest_chance_share: float
    """Chance ÷ target for those of them who have the lowest target."""
    panels: int
    """The independent panels that the measurement is worth; 0 if the chances are computed."""
    distance: float
    """The Euclidean distance from the targets to the nearest reachable ones."""


def accuracy_of(fit: Fit, chances: FloatArray, aims: FloatArray, distance: float) -> Accuracy:
    """From everyone's measured chances, and those that were aimed at."""
    owed = aims > NO_CHANCE
    shares = chances[owed] / aims[owed]
    lowest = aims[owed] <= aims[owed].min() * 1.001
    error = float(np.abs(chances - aims).max())
    numbers = float(shares.min()), float(shares[lowest].min())
    return Accuracy(error, fit.noise, *numbers, fit.panels, distance)


def reached(accuracy: Accuracy) -> str:
    """The note at the end of a fit."""
    if accuracy.noise > PROMISE and not accuracy.error > 2 * accuracy.noise:
        return (
            f"Warning: the chances could not be measured to within {PROMISE}, so they may be far "
            "from the targets. `bylot chances` measures them again, on exact panels."
        )
    far = accuracy.distance > UNREACHABLE
    error = f"{accuracy.error:.4f}" if accuracy.error >= 1e-4 else "0.0001"
    text = (
        f"Every chance is within {error} of its {'nearest reachable ' * far}target, "
        f"and at least {accuracy.lowest_share:.0%} of it. "
    )
    if accuracy.panels:
        text += (
            f"This was measured on fresh panels worth {accuracy.panels:,} independent ones, "
            f"where sampling noise alone would show about {accuracy.noise:.4f}."
        )
    else:
        text += "This was computed from all the panels."
    if accuracy.error > PROMISE:
        return f"Warning: the fit did not come within {PROMISE} of the targets. {text}"
    return text


def unreachable(problem: Problem, targets: FloatArray, aims: FloatArray) -> str:
    """The warning for targets that no distribution gives."""
    misses = np.abs(targets - aims)
    furthest = np.argsort(-misses.round(6), kind="stable")[:_NAMED]
    people = ", ".join(
        f"{quoted(problem.ids[canonical_form(problem).person_order[person]])} "
        f"({aims[person]:.3f} for a target of {targets[person]:.3f})"
        for person in furthest[misses[furthest] > UNREACHABLE]
    )
    return (
        "Warning: no lottery over valid panels gives these targets, so the nearest chances that "
        f"one can give are used. Their Euclidean distance is {np.sqrt((misses**2).sum()):.4f}. "
        f"Furthest off: {people}."
    )
