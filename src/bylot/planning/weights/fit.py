"""From reachable target chances to the weights of the most random law that has them."""

import math
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.progress import Run
from bylot.planning.weights.face import Face
from bylot.planning.weights.listed import PanelSearch, fit_listed, list_panels
from bylot.planning.weights.stochastic import fit_walked
from bylot.planning.weights.target_marginals import TargetMarginals


@dataclass(frozen=True, slots=True, eq=False)
class Fit:
    """Weights for the people of a face, and the chances that they really give."""

    weights: IntArray
    chances: FloatArray
    """One row if known or measured, or else many plausible rows. NaN if no panel was seen."""
    noise: float
    """The typical largest sampling error among `chances`; 0 if they are computed."""
    panels: int
    """The number of independent panels that the estimates are worth; 0 if they are computed."""
    all_panels: IntArray | None = None
    """All the face's panels, sorted, if they are so few that a search has listed them."""


def fit_weights(face: Face, targets: FloatArray, run: Run, enough_panels: float = math.inf) -> Fit:
    """Return weights that give the face's people these chances, as nearly as can be measured.

    Parameters
    ----------
    face : Face
        The panels that the law may use.
    targets : FloatArray
        A chance for each person of the face, which some distribution over its panels has.
    run : Run
        The threads, progress and time limit. None of them changes the weights.
    enough_panels : float, optional
        As for `fit_walked`.
    """
    coded = face.reduced.coded
    if coded.size == 0:
        return Fit(
            np.ones(coded.people, np.int64), np.zeros((1, coded.people)), noise=0.0, panels=0
        )
    marginals = TargetMarginals(coded, targets)
    # With more threads, BLAS's last digits would depend on the machine's cores.
    with threadpool_limits(1):
        panels = list_panels(coded, run)
        if panels is not None:
            weights, chances = fit_listed(marginals, panels, run)
            return Fit(weights, chances[None], noise=0.0, panels=0)
        search = PanelSearch(coded, run)
        walked = fit_walked(marginals, face.starts, run, search.succeeds, enough_panels)
        if walked is None:
            assert search.panels is not None
            weights, chances = fit_listed(marginals, search.panels, run)
            return Fit(weights, chances[None], noise=0.0, panels=0, all_panels=search.panels)
    return Fit(*walked)
