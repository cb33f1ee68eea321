"""Telling the user how near a fit came to its targets."""

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.form import canonical_form
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.planning.weights.error_tracker import CREDIBILITY
from bylot.planning.weights.fit import Fit
from bylot.procedure.face import NO_CHANCE

UNREACHABLE = 1e-3
"""Targets that are nearer than this to reachable ones are merely rounded."""

ERROR_LIMIT = 0.01
"""An error or a noise above this earns a warning."""

_LEAST_SHOWN = 1e-4  # The note has four decimals, and must not claim an error of 0.
_NAMED = 5


def fit_note(fit: Fit, chances: FloatArray, reachable: FloatArray, wanted: FloatArray) -> Message:
    """Return the note at the end of a fit.

    Parameters
    ----------
    fit : Fit
        The fit.
    chances : ndarray
        Everyone's chance under it, in rows like those of `Fit.chances`.
    reachable, wanted : ndarray
        The targets that were fitted to, and those that were asked for.

    Returns
    -------
    Message
        Its field `error` is max |chance − reachable|, and `share` is min chance / reachable.
        Among many plausible rows, each is the bound that holds with the probability `CREDIBILITY`.
        `noise` is about the error that sampling alone would show, and `panels` is the effective
        sample size. Both are 0 if the chances are computed.
    """
    owed = reachable > NO_CHANCE
    error = float(np.quantile(np.abs(chances - reachable).max(axis=1), CREDIBILITY))
    shares = (chances[:, owed] / reachable[owed]).min(axis=1)
    figures = {
        "error": error,
        "share": float(np.quantile(shares, 1 - CREDIBILITY)),
        "noise": float(fit.noise),
        "panels": fit.panels,
    }
    is_bound = len(chances) > 1
    if not is_bound and fit.noise > ERROR_LIMIT and not error > 2 * fit.noise:
        headline = Message("fit-headline.unmeasured", tolerance=ERROR_LIMIT)
        return Message("fit.unmeasured", headline=headline, **figures)
    key = "fit.nearest" if _distance(wanted, reachable) > UNREACHABLE else "fit"
    if is_bound:
        basis = Message("fit-basis.estimated", credibility=CREDIBILITY, **figures)
    else:
        basis = Message("fit-basis.measured" if fit.panels else "fit-basis.computed", **figures)
    note = Message(key, within=max(_LEAST_SHOWN, error), basis=basis, **figures)
    if error > ERROR_LIMIT:
        headline = Message("fit-headline.missed", tolerance=ERROR_LIMIT)
        return Message("fit.missed", headline=headline, details=note, **figures)
    return note


def unreachable_note(problem: Problem, wanted: FloatArray, reachable: FloatArray) -> Message:
    """The warning for targets that no distribution gives."""
    misses = np.abs(wanted - reachable)
    furthest = np.argsort(-misses.round(6), kind="stable")[:_NAMED]
    places = canonical_form(problem).person_order
    people = [
        Message(
            "target-miss",
            person=problem.ids[places[person]],
            chance=float(reachable[person]),
            target=float(wanted[person]),
        )
        for person in furthest[misses[furthest] > UNREACHABLE]
    ]
    return Message("targets", distance=_distance(wanted, reachable), people=people)


def _distance(one: FloatArray, other: FloatArray) -> float:
    return float(np.sqrt(((one - other) ** 2).sum()))
