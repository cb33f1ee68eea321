import math

import numpy as np
import pytest
from oracle import all_panels, make_coded
from procedure.tree.handmade import FORCED, build, forced
from procedure.tree.plain import log_of

from bylot.core.canonical.randomness import stream
from bylot.planning.tree.particles import send_particles
from bylot.procedure.tree.plan import TreePlan

MOST_ERRORS = 5
"""Standard errors. A sound estimate is further off once in a million."""


def send(engine, count, number):
    rng = stream(b"", "test", "1", number)
    return send_particles(engine.coded, engine.order, engine.tree, engine.branches[0], count, rng)


def estimates(engine, count, populations):
    """Of the valid panels' total weight, one from each population."""
    found = []
    for number in range(populations):
        passage = send(engine, count, number)
        apart = np.count_nonzero(passage.clashes == 0) / count
        found.append(math.prod(means.weight for means in passage.stages) * apart)
    return np.array(found) * math.exp(log_of(engine.branches[0].mass))


def errors_from(exact, found):
    return abs(found.mean() - exact) / (found.std(ddof=1) / math.sqrt(len(found)))


def total_weight(coded, plan):
    weights = np.array(plan.weights or [1] * coded.people, float)
    return weights[np.array(all_panels(coded))].prod(axis=1).sum()


@pytest.mark.parametrize("name", FORCED)
def test_the_estimate_is_the_total_weight_so_nearly_that_3_percent_would_show(name):
    coded, plan = forced(name)
    exact = total_weight(coded, plan)
    found = estimates(build(coded, plan), 2000, 100)
    assert errors_from(exact, found) < MOST_ERRORS < errors_from(1.03 * exact, found)


@pytest.mark.parametrize("count", [1, 3])
def test_it_is_unbiased_even_for_populations_so_small_that_some_die_out(count):
    coded, plan = forced("weights-and-households")
    exact = total_weight(coded, plan)
    found = estimates(build(coded, plan), count, 2500)
    assert (found == 0).mean() > 0.01
    assert errors_from(exact, found) < MOST_ERRORS < errors_from(1.3 * exact, found)


def test_survivors_meet_the_quotas_and_are_valid_just_where_no_housemates_clash():
    coded, plan = forced("households")
    passage = send(build(coded, plan), 500, 0)
    counts = np.array([coded.counts(panel) for panel in passage.panels])
    assert ((coded.low <= counts) & (counts <= coded.high)).all()
    assert 0 < np.count_nonzero(passage.clashes) < 500
    assert (passage.clashes == 0).tolist() == coded.are_valid(passage.panels).tolist()


def test_a_population_dies_out_where_no_panel_exists():
    coded = make_coded([(0, 0), (1, 1)] * 2, [[(1, 1), (1, 1)], [(2, 2), (0, 0)]], 2)
    passage = send(build(coded, TreePlan((0, 1, 2, 3), (0.0,) * 4, (), None, 1, None)), 50, 0)
    assert [means.weight for means in passage.stages] == [0.0]
    assert passage.panels.shape == (0, 2)
