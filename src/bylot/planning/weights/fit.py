"""From reachable target chances to the weights of the most random law that has them."""

from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.progress import Run
from bylot.planning.weights.face import Face
from bylot.planning.weights.listed import Lister, fit_listed, list_panels
from bylot.planning.weights.newton import TargetMarginals
from bylot.planning.weights.stochastic import fit_walked, noise_of


@dataclass(frozen=True, slots=True, eq=False)
class Fit:
    """Weights for the people of a face, and the chances that they really give."""

    weights: IntArray
    chances: FloatArray
    """NaN if the chains saw no panel to measure them by."""
    noise: float
    """The typical largest sampling error among `chances`; 0 if they are computed."""
    panels: int
    """The number of independent panels that the estimates are worth; 0 if they are computed."""
    scarce: IntArray | None = None
    """All the face's panels, sorted, if they are so few that a search has listed them."""


def fit_weights(face: Face, targets: FloatArray, run: Run) -> Fit:
    """Weights that give the face's people these chances, as nearly as can be measured."""
    coded = face.reduced.coded
    if coded.size == 0:
        return Fit(np.ones(coded.people, np.int64), np.zeros(coded.people), 0.0, 0)
    aim = TargetMarginals(coded, targets)
    # With more threads, BLAS's last digits would depend on the machine's cores.
    with threadpool_limits(1):
        panels = list_panels(coded, run)
        lister = Lister(coded, run)
        walked = fit_walked(aim, face.starts, run, lister.succeeds) if panels is None else None
        if walked is None:
            panels = lister.panels if panels is None else panels
            assert panels is not None
            return Fit(*fit_listed(aim, panels, run), 0.0, 0, lister.panels)
    weights, survey = walked
    chances = np.full(coded.people, np.nan) if survey.blind else survey.chances
    return Fit(weights, chances, noise_of(survey, aim), round(survey.looks))
