"""Who is certain, against enumeration, and the widening, against a fresh check."""

from dataclasses import replace

import pytest
import synthetic
from direct import knotted
from oracle import all_panels, problem_of, random_coded

import bylot


@pytest.fixture(scope="module")
def slow(tmp_path_factory):
    files = synthetic.make(1000, 80, "fixed", tmp_path_factory.mktemp("slow"), features=10)
    return bylot.read_problem(files.pool, files.quotas, files.size)


def with_quotas(problem, quotas):
    return replace(problem, quotas=tuple(quotas))


@pytest.mark.parametrize("make", [knotted, random_coded])
@pytest.mark.parametrize("seed", range(6))
def test_the_certain_people_are_those_of_enumeration(make, seed):
    coded = make(seed, households=seed % 2 == 1)
    problem = problem_of(coded)
    panels = [{problem.ids[person] for person in panel} for panel in all_panels(coded)]
    found = bylot.check(problem, threads=1)
    assert set(found.never) == set(problem.ids).difference(*panels)
    assert set(found.always) == set.intersection(*panels)
    assert found.widening is None


def test_the_forecast_is_for_the_procedure_that_draws(tmp_path):
    procedures = []
    for features in (3, 9):
        files = synthetic.make(2000, 200, "fixed", tmp_path / str(features), features=features)
        problem = bylot.read_problem(files.pool, files.quotas, files.size)
        procedures.append(bylot.check(problem).procedure)
        assert bylot.prepare(problem).draw("1").plan.procedure == procedures[-1]
    assert procedures == ["bylot-1", "bylot-2"]


def test_a_widening_has_the_seats_and_the_forecast_that_it_states(slow):
    found = bylot.check(slow)
    widening = found.widening
    assert widening.seconds <= 30 < 60 < found.seconds
    pairs = list(zip(slow.quotas, widening.quotas, strict=True))
    assert all(new.min <= old.min and new.max >= old.max for old, new in pairs)
    assert widening.changes == tuple((old, new) for old, new in pairs if old != new)
    assert widening.cost == sum(old.min - new.min + new.max - old.max for old, new in pairs)
    again = bylot.check(with_quotas(slow, widening.quotas))
    assert (again.seconds, again.widening) == (widening.seconds, None)


@pytest.mark.slow
def test_a_widening_keeps_within_the_flex_bounds_and_leaves_a_maximum_of_0(slow):
    def limited(quota):
        if quota.value == "origin-0":
            return replace(quota, min=0, max=0)
        if quota.value == "origin-3":
            return replace(quota, min=quota.min + 3, max=quota.max + 3)
        if quota.feature == "origin":
            return quota
        return replace(quota, min_flex=quota.min - 1, max_flex=quota.max + 1)

    widening = bylot.check(with_quotas(slow, map(limited, slow.quotas))).widening
    for old, new in widening.changes:
        assert old.max > 0
        assert old.feature == "origin" or old.min_flex <= new.min <= new.max <= old.max_flex


def test_quotas_that_may_not_move_get_no_widening(slow):
    held = (replace(quota, min_flex=quota.min, max_flex=quota.max) for quota in slow.quotas)
    found = bylot.check(with_quotas(slow, held))
    assert found.seconds > 60
    assert found.widening is None
