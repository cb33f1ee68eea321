"""The fair methods: the most random law among those that give people their target chances."""

import math
from dataclasses import replace

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.errors import InternalError
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.methods.fit_accuracy import UNREACHABLE, fit_note, unreachable_note
from bylot.methods.options import Options
from bylot.planning.existence import panel_or_raise
from bylot.planning.fair_forecast import warn_before_fitting
from bylot.planning.targets.optimum import certificate_of, fairest, nearest
from bylot.planning.weights.face import Face, find_face, whole_face
from bylot.planning.weights.fit import fit_weights
from bylot.planning.weights.snap import snapped
from bylot.procedure.certificate import OBJECTIVES, Certificate
from bylot.procedure.face import AT_BOUND
from bylot.procedure.fair import FittedWeights, fair_law, groups_of
from bylot.procedure.listed import ListedLaw
from bylot.procedure.presolve import Reduced
from bylot.procedure.weighted import WeightedLaw


def fitted_law(
    problem: Problem,
    presolved: Reduced,
    options: Options,
    run: Run,
    enough_panels: float = math.inf,
) -> tuple[WeightedLaw | ListedLaw, Certificate | None]:
    """Return the law of most entropy whose chances are the targets, as nearly as a fit can.

    The targets are the user's own, moved to the nearest that valid panels can give, or else the
    chances of leximin or goldilocks. The law has P(S) ∝ Π μᵢ, on the panels that the targets leave
    room for. It is the paper's FairMaxEntropy. The certificate is that of the fairest chances, so
    the user's own targets have none. `enough_panels` is as for `fit_walked`, and no draw sets it.
    """
    pool = len(problem.ids)
    reachable, panels, certificate = _reachable_targets(problem, presolved, options, run)
    everyones = presolved.of_everyone(reachable, pool)
    wanted = everyones if options.targets is None else options.targets
    if np.abs(wanted - everyones).max() > UNREACHABLE:
        run.note(unreachable_note(problem, wanted, everyones))

    reachable, narrowed = _snap_to_face(presolved.coded, reachable, panels, run)
    face = narrowed or whole_face(presolved.coded, panels)
    targets = reachable[face.reduced.people]
    if not options.approximate:
        warn_before_fitting(problem, face.reduced.coded, targets, run)
    fit = fit_weights(face, targets, run, enough_panels)
    on_face = presolved.then(face.reduced)
    chances = np.array([on_face.of_everyone(row, pool) for row in fit.chances])
    run.note(fit_note(fit, chances, everyones, wanted))

    weights = np.zeros(presolved.coded.people, np.int64)
    weights[face.reduced.people] = fit.weights
    groups = groups_of(options.method, presolved.coded)
    fitted = _one_for_each_group(reachable, narrowed is not None, weights, groups)
    if fit.all_panels is not None and not options.approximate:
        fitted = replace(fitted, panels=tuple(map(tuple, fit.all_panels.tolist())))
    law = replace(fair_law(fitted, presolved, groups, pool), targets=wanted)
    if isinstance(law, WeightedLaw):
        law = replace(law, known_panel=face.starts[0])
    return law, certificate


def _reachable_targets(
    problem: Problem, presolved: Reduced, options: Options, run: Run
) -> tuple[FloatArray, IntArray, Certificate | None]:
    """The chances to fit for the undecided people, some panels with them, and their certificate."""
    coded = presolved.coded
    objective = OBJECTIVES.get(options.method)
    if coded.size == 0:
        certificate = None if objective is None else certificate_of(objective, coded, None)
        return np.zeros(coded.people), np.empty((1, 0), np.int64), certificate
    start = panel_or_raise(problem, coded, run)
    if options.targets is not None:
        targets = options.targets[presolved.people]
        found = nearest(coded, targets, start, run)
        return _without_traces(found.chances, targets), found.panels, None
    assert objective is not None
    found = fairest(coded, objective, start, options.gap, run, seated=len(presolved.seated))
    run.note(Message("optimum.targets", gap=float(found.gap)))
    return np.clip(found.chances, 0.0, 1.0), found.panels, certificate_of(objective, coded, found)


def _without_traces(chances: FloatArray, targets: FloatArray) -> FloatArray:
    """The projection stops just short of 0 and 1, where the user means never and always."""
    asked = ((targets == 0) | (targets == 1)) & (np.abs(chances - targets) <= UNREACHABLE)
    pressed_out = (chances < AT_BOUND) & (targets > 2 * AT_BOUND)
    return np.where(asked, targets, np.where(pressed_out, 0.0, np.clip(chances, 0.0, 1.0)))


def _snap_to_face(
    coded: Coded, targets: FloatArray, panels: IntArray, run: Run
) -> tuple[FloatArray, Face | None]:
    """The targets to fit, and their face if a panel is found on it."""
    if coded.size == 0:
        return targets, None
    moved = snapped(coded, targets)
    if moved is not targets and (face := find_face(coded, moved, panels, run)):
        return moved, face
    if (face := find_face(coded, targets, panels, run)) is None:
        run.note(Message("face"))
    return targets, face


def _one_for_each_group(
    targets: FloatArray, face: bool, weights: IntArray, groups: IntArray
) -> FittedWeights:
    firsts = np.unique(groups, return_index=True)[1]
    if (targets[firsts][groups] != targets).any() or (weights[firsts][groups] != weights).any():
        raise InternalError("Alike people got unlike weights. This is a bug: please report it.")
    return FittedWeights(tuple(targets[firsts].tolist()), face, tuple(weights[firsts].tolist()))
