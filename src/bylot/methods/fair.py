"""FairMaxEntropy: the most random law among those that give people their target chances."""

from dataclasses import replace

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.digests import digest_of
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.stored import Data, parse, require
from bylot.methods.base import Options
from bylot.methods.fair_accuracy import UNREACHABLE, accuracy_of, reached, unreachable
from bylot.methods.supply import PanelBatches, SampleRequest
from bylot.methods.weighted import Weighted
from bylot.planning.existence import panel_or_raise, presolved
from bylot.planning.targets.optimum import fairest, nearest
from bylot.planning.weights.face import Face, find_face, whole_face
from bylot.planning.weights.fit import fit_weights
from bylot.planning.weights.snap import snapped
from bylot.procedure.face import AT_BOUND, compose
from bylot.procedure.fair import FairLaw
from bylot.procedure.listed import Listed
from bylot.procedure.presolve import Reduced
from bylot.procedure.route import Route

_LISTED = "A law that lists its panels is exact and has no route."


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
        self._listed = None
        stored = options.stored
        if self._law.panels is not None:
            require(stored is None or (stored.route is None and stored.exact), _LISTED)
            key = digest_of(["listed", inner.coded.digest().hex(), self._law_data()])
            self._listed = Listed(inner.coded, self._law.panels, weights, key)
            options = replace(options, stored=None)
        super().__init__(problem, compose(outer, inner), weights, options, run)
        self._stored = stored

    def _fit(
        self, problem: Problem, outer: Reduced, groups: IntArray, options: Options, run: Run
    ) -> FairLaw:
        reachable, panels = self._reachable(problem, outer, options, run)
        aims = _of_everyone(problem, outer, reachable)
        self._targets = aims if options.targets is None else options.targets
        if np.abs(self._targets - aims).max() > UNREACHABLE:
            run.note("targets", unreachable(problem, self._targets, aims))

        reachable, narrowed = _face(outer, reachable, panels, run)
        face = narrowed or whole_face(outer.coded, panels)
        reduced = compose(outer, face.reduced)
        fit = fit_weights(face, reachable[face.reduced.people], run)
        distance = float(np.sqrt(((self._targets - aims) ** 2).sum()))
        self.accuracy = accuracy_of(
            fit, _of_everyone(problem, reduced, fit.chances), aims, distance
        )
        run.note("fit", reached(self.accuracy))
        self._start = face.starts[0]
        weights = np.zeros(outer.coded.people, np.int64)
        weights[face.reduced.people] = fit.weights
        law = FairLaw.of(reachable, narrowed is not None, weights, groups)
        if fit.scarce is None or options.approximate:
            return law
        return replace(law, panels=tuple(map(tuple, fit.scarce.tolist())))

    def _law_data(self) -> Data:
        return {key: getattr(self._law, key) for key in ("targets", "face", "weights", "panels")}

    def _route(self, count: int, independent: bool, run: Run) -> Route:
        return Route() if self._listed else super()._route(count, independent, run)

    def _route_data(self, count: int, independent: bool, run: Run) -> Data | None:
        return None if self._listed else super()._route_data(count, independent, run)

    def _supply(self, order: SampleRequest, run: Run) -> PanelBatches:
        if self._listed is None:
            return super()._supply(order, run)
        batches = self._listed.batches(order.count, order.seed, run)
        return PanelBatches(map(self._reduced.restore, batches))

    def _profiles(self) -> IntArray:
        # A stored list may leave panels out, and then alike people need not have equal chances.
        forgeable = self._listed and self._stored
        return np.arange(len(self.problem.ids)) if forgeable else super()._profiles()

    def _certain(
        self, unseen: BoolArray, unmissed: BoolArray, run: Run
    ) -> tuple[BoolArray, BoolArray]:
        if self._listed is None:
            return super()._certain(unseen, unmissed, run)
        panels = self._reduced.restore(self._listed.panels)
        seats = np.bincount(panels.ravel(), minlength=len(unseen))
        return seats == 0, seats == len(panels)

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
    asked = ((targets == 0) | (targets == 1)) & (np.abs(chances - targets) <= UNREACHABLE)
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
    everyone[reduced.seated] = 1.0
    everyone[reduced.people] = chances
    return everyone
