"""FairMaxEntropy: the most random law among those that give people their target chances."""

from dataclasses import dataclass

import numpy as np

from bylot.arrays import FloatArray, IntArray
from bylot.exact.presolve import Reduced
from bylot.fairness.fit import Fit, fit_weights
from bylot.fairness.fit_face import AT_BOUND, NO_CHANCE, Face, compose, find_face, whole_face
from bylot.fairness.fit_snap import snapped
from bylot.fairness.fit_walked import PROMISE
from bylot.fairness.optimum import fairest, nearest
from bylot.methods.base import Options
from bylot.methods.existence import panel_or_raise, presolved
from bylot.methods.fair_law import FairLaw
from bylot.methods.weighted import Weighted
from bylot.problem import Problem
from bylot.progress import Run
from bylot.spelling import quoted
from bylot.stored import Data, parse

_UNREACHABLE = 1e-3  # Targets that are nearer than this to reachable ones are merely rounded.
_NAMED = 5


@dataclass(frozen=True, slots=True)
class Accuracy:
    """How near the law's chances are to the targets, or to the nearest reachable ones."""

    error: float
    """The largest difference for any person, measured on fresh panels."""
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


class Fair(Weighted):
    """Weights fitted to the user's targets, on the panels that those targets leave room for."""

    method = "fair"
    _objective: str | None = None

    def __init__(self, problem: Problem, options: Options, run: Run) -> None:
        outer = presolved(problem, options.stored, run)
        # Only the user's own targets can differ between alike people.
        groups = outer.coded.profiles() if self._objective else np.arange(outer.coded.people)
        self._start: IntArray | None = None
        if options.stored is None:
            self._law = self._fit(problem, outer, groups, options, run)
        else:
            self._law = parse(FairLaw, options.stored.law, "law")
        inner, weights = self._law.applied(outer.coded, groups)
        if self._targets is None:
            self._targets = _of_everyone(problem, outer, np.array(self._law.targets)[groups])
        super().__init__(problem, compose(outer, inner), weights, options, run)

    def _fit(
        self, problem: Problem, outer: Reduced, groups: IntArray, options: Options, run: Run
    ) -> FairLaw:
        reachable, panels = self._reachable(problem, outer, options, run)
        aims = _of_everyone(problem, outer, reachable)
        self._targets = aims if options.targets is None else options.targets
        if np.abs(self._targets - aims).max() > _UNREACHABLE:
            run.note("targets", _unreachable(problem, self._targets, aims))

        reachable, narrowed = _face(outer, reachable, panels, run)
        face = narrowed or whole_face(outer.coded, panels)
        reduced = compose(outer, face.reduced)
        fit = fit_weights(face, reachable[face.reduced.people], run)
        distance = float(np.sqrt(((self._targets - aims) ** 2).sum()))
        self.accuracy = _accuracy(fit, _of_everyone(problem, reduced, fit.chances), aims, distance)
        run.note("fit", _reached(self.accuracy))
        self._start = face.starts[0]
        weights = np.zeros(outer.coded.people, np.int64)
        weights[face.reduced.people] = fit.weights
        return FairLaw.of(reachable, narrowed is not None, weights, groups)

    def _law_data(self) -> Data:
        return {"targets": self._law.targets, "face": self._law.face, "weights": self._law.weights}

    def _reachable(
        self, problem: Problem, outer: Reduced, options: Options, run: Run
    ) -> tuple[FloatArray, IntArray]:
        """The chances to fit for the undecided people, and some panels that go with them."""
        coded = outer.coded
        if coded.size == 0:
            return np.zeros(coded.people), np.empty((1, 0), np.int64)
        start = panel_or_raise(problem, coded, run)
        if self._objective is None:
            assert options.targets is not None
            targets = options.targets[outer.people]
            found = nearest(coded, targets, start, run)
            return _without_traces(found.chances, targets), found.panels
        seated = len(outer.seated)
        found = fairest(coded, self._objective, start, options.gap, run, seated=seated)
        run.note("optimum", f"For the targets, the proved gap to the optimum is {found.gap:.1e}.")
        return np.clip(found.chances, 0.0, 1.0), found.panels

    def _some_panel(self, run: Run) -> IntArray:
        if self._start is None:  # A solver can be slow on a face, and a stored route is at hand.
            assert self._fixed is not None
            route = self._fixed[1]
            self._start = np.array(route.origin or next(self._tries(route, 1, "pilot", "", run))[0])
        return self._start


class FairLexiMin(Fair):
    """The targets are LexiMin's chances."""

    method = "fair-leximin"
    _objective = "leximin"


class FairGoldilocks(Fair):
    """The targets are Goldilocks' chances."""

    method = "fair-goldilocks"
    _objective = "goldilocks"


def _without_traces(chances: FloatArray, targets: FloatArray) -> FloatArray:
    """The projection stops just short of 0 and 1, where the user means never and always."""
    asked = ((targets == 0) | (targets == 1)) & (np.abs(chances - targets) <= _UNREACHABLE)
    pressed_out = (chances < AT_BOUND) & (targets > 2 * AT_BOUND)
    return np.where(asked, targets, np.where(pressed_out, 0.0, np.clip(chances, 0.0, 1.0)))


def _face(
    outer: Reduced, targets: FloatArray, panels: IntArray, run: Run
) -> tuple[FloatArray, Face | None]:
    """The targets to fit, and their face if a panel is found on it."""
    if outer.coded.size == 0:
        return targets, None
    moved = snapped(outer.coded, targets)
    if moved is not targets and (face := find_face(outer.coded, moved, panels, run)):
        return moved, face
    if (face := find_face(outer.coded, targets, panels, run)) is None:
        run.note(
            "face",
            "No panel was found that meets every bound which the targets meet on average. "
            "The weights are fitted on all the valid panels instead.",
        )
    return targets, face


def _of_everyone(problem: Problem, reduced: Reduced, chances: FloatArray) -> FloatArray:
    """The undecided people's chances, with 1 for the seated and 0 for the dropped."""
    everyone = np.zeros(len(problem.ids))
    everyone[reduced.seated], everyone[reduced.people] = 1.0, chances
    return everyone


def _accuracy(fit: Fit, chances: FloatArray, aims: FloatArray, distance: float) -> Accuracy:
    owed = aims > NO_CHANCE
    shares, lowest = chances[owed] / aims[owed], aims[owed] <= aims[owed].min() * 1.001
    error = float(np.abs(chances - aims).max())
    numbers = float(shares.min()), float(shares[lowest].min())
    return Accuracy(error, fit.noise, *numbers, fit.panels, distance)


def _reached(accuracy: Accuracy) -> str:
    far = accuracy.distance > _UNREACHABLE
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


def _unreachable(problem: Problem, targets: FloatArray, aims: FloatArray) -> str:
    misses = np.abs(targets - aims)
    furthest = np.argsort(-misses.round(6), kind="stable")[:_NAMED]
    people = ", ".join(
        f"{quoted(problem.ids[problem._person_order[person]])} "
        f"({aims[person]:.3f} for a target of {targets[person]:.3f})"
        for person in furthest[misses[furthest] > _UNREACHABLE]
    )
    return (
        "Warning: no lottery over valid panels gives these targets, so the nearest chances that "
        f"one can give are used. Their Euclidean distance is {np.sqrt((misses**2).sum()):.4f}. "
        f"Furthest off: {people}."
    )
