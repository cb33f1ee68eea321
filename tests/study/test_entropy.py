"""Each kind of law's entropy against the sum over all its panels."""

import math

import numpy as np
import pytest
from legacy_oracle import legacy_law
from oracle import all_panels, law, problem_of, random_coded

import bylot
from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.study.attempts import attempt_panels
from bylot.study.seating_orders import SeatingOrders


def entropy_of(probabilities):
    return -math.fsum(each * math.log(each) for each in probabilities)


def estimate(problem, method, **options):
    (outcome,) = bylot.compare(problem, [method], seed="1", **options).outcomes
    return outcome.measures["entropy"]


@pytest.mark.parametrize(("seed", "households"), [(2, True), (2, False)])
def test_a_fair_method_has_the_entropy_of_its_weights(seed, households):
    problem = problem_of(random_coded(seed, people=14, size=5, households=households))
    fitted = bylot.prepare(problem, "fair-leximin").law
    truth = entropy_of(law(all_panels(fitted.reduced.coded), fitted.weights.tolist()).values())
    found = estimate(problem, "fair-leximin")
    assert abs(found.value - truth) < found.high - found.low < 0.1
    assert found.high < math.log(len(all_panels(canonical_form(problem).coded))) - 0.05


@pytest.mark.parametrize(("seed", "households"), [(2, True), (2, False), (15, True)])
def test_legacy_has_the_entropy_of_its_branches(seed, households):
    problem = problem_of(random_coded(seed, people=14, size=5, households=households))
    found = estimate(problem, "legacy")
    assert found.low < entropy_of(legacy_law(problem).values()) < found.high < found.low + 0.6


def test_seating_orders_add_up_to_each_panels_probability():
    problem = problem_of(random_coded(2, people=14, size=5, households=True))
    greedy = bylot.prepare(problem, "legacy").law
    panels, acceptance = attempt_panels(greedy, 10_000, "1", Run(1))
    orders = SeatingOrders(greedy, panels[100:], stream(b"", "test", "", 0))
    exact = legacy_law(problem)
    truths = np.log([exact[tuple(sorted(panel))] * acceptance for panel in panels[:100].tolist()])
    errors = np.array([orders.log_probability(panel) for panel in panels[:100]]) - truths[:, None]
    assert np.abs(errors.mean(axis=0)).max() < 0.03
    assert errors.std() < truths.std() / 3
