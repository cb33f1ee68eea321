"""Walks made without the tuner or the cost model, so that small problems reach them."""

from unittest.mock import patch

import numpy as np
from oracle import make_coded, problem_of

from bylot.core.progress import Run
from bylot.methods.law_sampler import LawSampler
from bylot.planning.routes import RoutePlanner
from bylot.procedure.presolve import presolve
from bylot.procedure.walk.chain import Chain, chain_parameters
from bylot.procedure.walk.neighbours import find_neighbours
from bylot.procedure.walk.plan import WalkPlan
from bylot.procedure.weighted import WeightedLaw


class Walking(LawSampler):
    """A sampler that walks however cheap the tries are, and keeps the warnings that it gives."""

    def __init__(self, coded, weights=None, approximate=False, threads=1):
        self.warnings = []
        reduced = presolve(coded)
        law = WeightedLaw(reduced, None if weights is None else np.array(weights)[reduced.people])
        run = Run(threads, 300, self.hear)
        with patch.object(RoutePlanner, "_tries_are_cheap", never):
            super().__init__(problem_of(coded), "walking", law, run, exact=not approximate)
        self.routes._tries_are_cheap = never

    def hear(self, progress):
        if progress.code == "mixing":
            self.warnings.append(progress.note)


def never(*_):
    return False


def islands(twins=2):
    """Two seats, for two people who differ in both features. No swap joins the two islands."""
    kinds = [(0, 0), (1, 1), (0, 1), (1, 0)]
    return make_coded([kind for kind in kinds for _ in range(twins)], [[(1, 1)] * 2] * 2, 2)


def fix_plan(monkeypatch, leniency, spacing):
    """Replace the tuning. With a leniency near 0 no chain ever leaves the valid panels."""

    def tune(coded, *_):
        return WalkPlan(((leniency, leniency),) * coded.values, spacing, spacing)

    monkeypatch.setattr("bylot.planning.routes.tune", tune)


def uneven_parameters(coded, weights):
    """Parameters with a different leniency on each side of each quota."""
    leniency = np.random.RandomState(0).uniform(0.1, 0.6, (coded.values, 2))
    return chain_parameters(
        coded, find_neighbours(coded, Run(1)), np.array(weights, float), leniency
    )


def kept(coded, parameters, start, state, count, spacing):
    """The first `count` panels of one chain."""
    out = np.empty((count, coded.size), np.int64)
    assert Chain(coded, np.array(start), state).advance(parameters, 10**9, spacing, out) == count
    return out


def true_chances(law, people):
    chances = np.zeros(people)
    for panel, probability in law.items():
        chances[list(panel)] += probability
    return chances
