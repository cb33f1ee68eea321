import math
from dataclasses import replace

import numpy as np
import pytest
from procedure.tries.handmade import (
    SIGNIFICANCE,
    build,
    fit,
    medium_problem,
    random_weights,
    small_problem,
    tilted_plan,
)

from bylot.core.progress import Run
from bylot.planning.tries import layout, planner
from bylot.planning.tries.importance import log_constant, log_total
from bylot.planning.tries.measured_axes import measure_axes
from bylot.planning.tries.measured_tilt import measure_acceptance, refit_tilt
from bylot.planning.tries.table_sample import TableSample
from bylot.procedure.presolve import presolve
from bylot.procedure.tries.branches import build_proposal
from bylot.procedure.tries.plan import Axis


def tight_problem(seed, homes=None):
    return presolve(medium_problem(seed, 80, 16, (5, 2, 3, 4, 3, 2), slack=0, homes=homes)).coded


def sample_of(coded, plan):
    return TableSample(plan, build_proposal(coded, plan, Run(1)))


def log_mass(coded, plan):
    """From the plan's own table, with no sampling."""
    proposal = build_proposal(coded, plan, Run(1))
    return log_total(proposal.table) + log_constant(proposal, plan)


@pytest.mark.parametrize("seed", range(3))
def test_a_small_tables_sets_show_the_mass_of_a_larger_one_with_another_tilt(seed):
    coded = medium_problem(seed, 60, 12, (3, 2, 3, 2))
    small = tilted_plan(coded, sort_feature=0, axes=(Axis(5, 0),))
    factors = np.array(small.factors) * np.random.default_rng(seed).uniform(0.8, 1.2, coded.values)
    # Values 4 and 7 are implied, and the second of them by a count that wraps.
    large = replace(small, axes=(Axis(5, 0), Axis(3, 0), Axis(6, 3)), factors=tuple(factors))
    assert log_mass(coded, small) > log_mass(coded, large) + 0.3
    shown = sample_of(coded, small).under(large).log_mass
    assert shown == pytest.approx(log_mass(coded, large), abs=0.07)


@pytest.mark.parametrize("seed", range(3))
def test_refitting_wins_back_what_a_bad_tilt_loses(seed):
    coded = tight_problem(seed)
    good = tilted_plan(coded, sort_feature=0)
    bad = tilted_plan(coded, "random", seed=seed, sort_feature=0)
    refitted = refit_tilt(coded, bad, sample_of(coded, bad).under(bad))
    assert log_mass(coded, bad) > log_mass(coded, good) + 0.1
    assert log_mass(coded, refitted) < log_mass(coded, good) + 0.03


@pytest.mark.parametrize("homes", [None, 70])
def test_the_measured_table_fills_its_room_and_is_lighter_for_it(homes):
    coded = tight_problem(0, homes)
    bare = tilted_plan(coded, sort_feature=0, seats_modulus=1, fold_households=homes is not None)
    plan = measure_axes(coded, bare, 1e5, Run(1))
    assert 4e4 < len(build_proposal(coded, plan, Run(1)).table.entries) < 1.3e5
    assert log_mass(coded, plan) < log_mass(coded, bare) - 4


def test_the_forecast_is_near_the_share_of_tries_that_succeed():
    coded = tight_problem(1)
    plan = measure_axes(coded, tilted_plan(coded, sort_feature=0, seats_modulus=1), 3e3, Run(1))
    engine = build(coded, plan)
    share = sum(len(engine.chunk("try", "1", number)) for number in range(20)) / 20 / plan.chunk
    assert 0 < share < 0.05
    assert abs(math.log(measure_acceptance(plan, engine.main.proposal) / share)) < 0.4


@pytest.mark.parametrize("households", [False, True])
def test_a_measured_plan_has_the_law_and_does_not_depend_on_threads(households, monkeypatch):
    coded, panels = small_problem(1, households)
    weights = np.array(random_weights(coded, 1))

    def engine(threads):
        return planner.Planner(coded, weights, lambda _: None).plan(1, Run(threads)).engine

    monkeypatch.setattr(layout, "_LEAST_HOUSEHOLD_COST", math.inf)  # So that the table is sorted.
    modelled = engine(1)
    monkeypatch.setattr(planner, "_SLOW", 0.0)
    measured = engine(1)
    assert modelled.plan != measured.plan == engine(2).plan
    assert fit(measured, panels, 20_000) > SIGNIFICANCE
