import math
import random
from collections import Counter

import numpy as np
import pytest
from oracle import all_panels, law, make_coded, p_value, random_coded
from procedure.tree.handmade import ODD, wild_problem
from procedure.tries.handmade import SIGNIFICANCE, draw, medium_problem, random_weights

from bylot.core.progress import Run
from bylot.planning.tree.planner import TreePlanner
from bylot.procedure.tries.limits import LimitError

pytestmark = pytest.mark.filterwarnings("error")


def plan(coded, weights=None, threads=1):
    """The engine, whose building checks the plan, and its forecast."""
    run = Run(threads)
    planner = TreePlanner(coded, None if weights is None else np.array(weights))
    engine, forecast = planner.build(planner.forecast(run), run)
    assert engine.plan == forecast.plan
    assert 0 < forecast.acceptance <= 1
    assert 0 < forecast.seconds(1) < math.inf
    assert np.isfinite(forecast.costs).all()
    assert coded.are_valid(engine.chunk("try", "1", 0)).all()
    return engine, forecast


def extreme_weights(coded, largest):
    return random.Random(1).choices([1, largest], k=coded.people)


def test_any_small_problem_gets_a_plan_or_passes_a_limit():
    outcomes = Counter()
    for seed in range(70):
        rng = random.Random(seed)
        coded = wild_problem(rng)
        weights = rng.choice([None, random_weights(coded, seed), extreme_weights(coded, 2**53)])
        try:
            _, forecast = plan(coded, weights)
        except LimitError:
            outcomes["limit"] += 1
        else:
            outcomes["curves" if forecast.plan.curves else "no curves"] += 1
    assert outcomes["curves"] > 0
    assert outcomes["no curves"] > 0


def test_a_limit_or_a_pilot_that_finds_nothing_means_that_a_tiny_problem_has_no_panel():
    outcomes = Counter()
    for seed in range(40):
        coded = random_coded(seed, people=9, households=bool(seed % 2), feasible=False)
        try:
            found = plan(coded)[1].found_a_panel
        except LimitError:
            found = False
        assert found == bool(all_panels(coded)), seed
        outcomes[found] += 1
    assert min(outcomes[True], outcomes[False]) >= 5


@pytest.mark.parametrize("name", ODD)
def test_plans_for_problems_of_odd_shapes_give_the_law(name):
    coded = ODD[name]
    weights = random_weights(coded, 1)
    engine, _ = plan(coded, weights)
    assert p_value(draw(engine, 5000), law(all_panels(coded), weights)) > SIGNIFICANCE


AWKWARD = {
    "500-values": {"people": 600, "size": 40, "values": (20,) * 25},
    "30-features": {"people": 300, "size": 40, "values": (2, 3) * 15},
    "1000-seats": {"people": 2500, "size": 1000, "values": (2, 3, 2)},
    "nearly-everyone-seated": {"people": 203, "size": 200},
    "everyone-in-households": {"people": 400, "size": 40, "homes": 70},
    "a-seat-for-every-household": {"people": 200, "size": 40, "homes": 40},
}


@pytest.mark.parametrize("name", AWKWARD)
def test_a_large_or_awkward_problem_gets_a_plan(name):
    coded = medium_problem(1, **AWKWARD[name])
    engine, _ = plan(coded)
    assert sorted(engine.plan.order) == list(range(coded.values))


def test_cells_of_hundreds_of_seats_get_a_plan_that_finds_panels():
    _, forecast = plan(medium_problem(1, people=1500, size=600, values=(2, 3, 2), slack=0))
    assert forecast.acceptance > 0.01


def test_a_first_feature_of_many_loose_quotas_gets_a_plan_that_finds_panels():
    _, forecast = plan(medium_problem(1, people=3000, size=100, values=(2, 50, 5), slack=2))
    assert forecast.acceptance > 0.01


def test_quotas_that_are_all_wide_get_a_plan_that_finds_panels():
    _, forecast = plan(medium_problem(1, people=6000, size=600, values=(2, 5, 4), slack=60))
    assert forecast.acceptance > 0.01


@pytest.mark.parametrize("largest", [2**12, 2**24, 2**53])
def test_weights_that_are_far_apart_get_a_plan_that_finds_panels(largest):
    coded = medium_problem(1, people=300, size=50)
    engine, forecast = plan(coded, extreme_weights(coded, largest))
    assert forecast.acceptance > 0.01
    assert coded.are_valid(draw(engine, 5)).all()


def test_a_problem_whose_features_contradict_each_other_is_forecast_to_be_hopeless():
    coded = make_coded([(0, 0), (1, 1)] * 40, [[(10, 10)] * 2, [(12, 12), (8, 8)]], 20)
    engine, forecast = plan(coded)
    assert not forecast.found_a_panel
    assert forecast.acceptance < 0.01
    assert not len(engine.chunk("try", "1", 1))


@pytest.mark.parametrize("weighted", [False, True], ids=["equal", "weighted"])
@pytest.mark.parametrize(
    "shape",
    [
        {"people": 300, "size": 60, "slack": 0},
        {"people": 400, "size": 50, "values": (2, 5, 4, 3, 6, 2)},
        {"people": 400, "size": 50, "values": (2, 4, 3, 3, 2, 3), "slack": 0},
        {"people": 400, "size": 50, "homes": 250},
        {"people": 300, "size": 30, "homes": 100},
    ],
    ids=["exact", "many-values", "hard", "households", "crowded-households"],
)
def test_the_forecast_acceptance_is_within_half_of_the_measured_one(shape, weighted):
    coded = medium_problem(2, **shape)
    engine, forecast = plan(coded, random_weights(coded, 1) if weighted else None)
    assert engine.plan.curves
    chunks = math.ceil(400 / forecast.acceptance / engine.plan.chunk)
    found = sum(len(engine.chunk("try", "1", number)) for number in range(chunks))
    assert 1 / 1.5 < found / (chunks * engine.plan.chunk) / forecast.acceptance < 1.5


def test_the_plan_and_its_forecast_do_not_depend_on_the_threads():
    coded = medium_problem(2, people=400, size=60, slack=0, homes=300)
    forecasts = [plan(coded, random_weights(coded, 1), threads)[1] for threads in (1, 2, 5)]
    assert len(forecasts[0].plan.curves) > 2
    assert len({(one.plan, one.acceptance, one.try_seconds) for one in forecasts}) == 1
