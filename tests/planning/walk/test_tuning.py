import random

import numpy as np
from oracle import make_coded

from bylot.core.progress import Run
from bylot.planning.walk import tuning
from bylot.procedure.walk.neighbours import find_neighbours
from bylot.procedure.walk.walker import Walker

PAIRS = 40
FEATURES = 16
SEATS = 20
CHANCE = SEATS / (2 * PAIRS)


def opposites():
    """Exact quotas of half the seats. Any ten people with their opposites make a valid panel."""
    rng = random.Random(1)
    rows = [[rng.randrange(2) for _ in range(FEATURES)] for _ in range(PAIRS)]
    rows += [[1 - value for value in row] for row in rows]
    half = SEATS // 2
    panel = [*range(half), *range(PAIRS, PAIRS + half)]
    return make_coded(rows, [[(half, half)] * 2] * FEATURES, SEATS), np.array(panel)


def share_who_stay():
    """Of a panel's members, in their chain's next. For independent panels it is about `CHANCE`."""
    coded, panel = opposites()
    run = Run(2)
    weights = np.ones(coded.people)
    neighbours = find_neighbours(coded, run)
    plan = tuning.tune(coded, neighbours, weights, panel, run)
    walker = Walker(coded, neighbours, weights, plan)
    listed = np.concatenate(list(walker.panels(walker.from_exact(panel[None], "1"), 160, 1, run)))
    pairs = zip(listed, listed[plan.chains :], strict=False)
    return np.mean([len(set(one) & set(following)) for one, following in pairs]) / SEATS


def test_a_walk_among_many_exact_quotas_is_tuned_to_forget_its_panel():
    assert share_who_stay() < 2 * CHANCE


def test_that_check_catches_a_tuner_whose_pilots_stay_trapped(monkeypatch):
    monkeypatch.setattr(tuning, "_PATIENT_STEPS", 0)
    monkeypatch.setattr(tuning, "TIGHT_SHARE", 0.27)
    assert share_who_stay() > 0.9
