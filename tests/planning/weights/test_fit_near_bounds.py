"""Targets a hair inside several bounds at once, as an optimiser or rounding leaves them."""

from itertools import product

import numpy as np
from oracle import all_panels, law, make_coded

from bylot.core.progress import Run
from bylot.planning.weights.snap import snapped
from bylot.planning.weights.stochastic import fit_walked
from bylot.planning.weights.target_marginals import TargetMarginals

CODED = make_coded(list(product((0, 1), repeat=4)), [[(1, 4), (2, 5)]] * 4, 6)
PANELS = all_panels(CODED)
SEATS = np.array([np.isin(np.arange(16), panel) for panel in PANELS], float)


def targets(stray):
    """The chances when all but this share of the panels have every first value at its maximum."""
    full = np.array([(CODED.counts(np.array(panel))[::2] == 4).all() for panel in PANELS])
    return (1 - stray) * SEATS[full].mean(axis=0) + stray * SEATS.mean(axis=0)


def test_the_walked_fit_comes_near_them(monkeypatch):
    monkeypatch.setattr("bylot.planning.weights.stochastic._MOST_STEPS", 1e8)
    wanted = targets(1e-6)
    weights = fit_walked(TargetMarginals(CODED, wanted), np.array(PANELS[:1]), Run(1)).weights
    assert np.abs(np.array(list(law(PANELS, weights).values())) @ SEATS - wanted).max() < 0.01


def test_they_are_moved_onto_the_bounds_only_if_that_is_slight():
    near = targets(1e-3)
    far = targets(0.1)
    moved = snapped(CODED, near)
    assert np.allclose([moved[CODED.has(value)].sum() for value in range(8)], [4, 2] * 4)
    assert 0 < np.abs(moved - near).max() <= 1e-3
    assert snapped(CODED, far) is far
