import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, make_coded, problem_of, random_coded

import bylot
from bylot.core.progress import Run
from bylot.infeasible.conflict import smallest_conflict
from bylot.infeasible.repair import repair
from bylot.planning.existence import no_panel


def impossible(count):
    """Small problems that have no panel, half of them with households."""
    seeds = itertools.count()
    drawn = (random_coded(seed, 9, 4, 3, seed % 2 == 1, feasible=False) for seed in seeds)
    return list(itertools.islice((coded for coded in drawn if not all_panels(coded)), count))


def seatings(coded, sizes=None, households=True):
    """The seats by value of every set of people, whatever the quotas."""
    return {
        tuple(
            sum(value in coded.codes[person] for person in panel) for value in range(coded.values)
        )
        for size in sizes or [coded.size]
        for panel in itertools.combinations(range(coded.people), size)
        if not households or len({coded.households[person] for person in panel}) == size
    }


def breaches(quotas, counts):
    """For each seating, the bounds that it breaks."""
    return {
        frozenset(
            ("min" if taken < quota.min else "max", quota)
            for quota, taken in zip(quotas, seats, strict=True)
            if not quota.min <= taken <= quota.max
        )
        for seats in counts
    }


def conflicts(bounds, broken):
    return all(each & set(bounds) for each in broken)


def test_the_repair_is_the_cheapest_within_the_flex_bounds():
    rng = random.Random(1)
    outcomes = set()
    for coded in impossible(40):
        problem = problem_of(coded)
        quotas = tuple(
            replace(q, min_flex=rng.choice([None, q.min]), max_flex=rng.choice([None, q.max]))
            for q in problem.quotas
        )
        counts = seatings(coded)
        costs = [
            sum(
                (1 + 2 / q.min) * (q.min - taken) if taken < q.min else max(0, taken - q.max)
                for q, taken in zip(quotas, seats, strict=True)
            )
            for seats in counts
            if all(
                (q.min_flex or 0) <= taken <= (coded.size if q.max_flex is None else q.max_flex)
                for q, taken in zip(quotas, seats, strict=True)
            )
        ]
        found = repair(replace(problem, quotas=quotas), Run())
        outcomes.add(found is None)
        assert (found is None) == (not costs)
        if found:
            assert found.cheapest
            assert found.cost == pytest.approx(min(costs))
            assert frozenset() in breaches(found.quotas, counts)
            assert [new for _, new in found.changes] == [q for q in found.quotas if q not in quotas]
    assert outcomes == {True, False}


def test_the_conflict_is_a_smallest_one_and_says_what_else_takes_part():
    seen = set()
    for coded in impossible(30):
        problem = problem_of(coded)
        found = no_panel(problem).conflict
        bounds = [("min", q) for q in found.minima] + [("max", q) for q in found.maxima]
        broken = breaches(problem.quotas, seatings(coded))
        assert found.smallest
        assert conflicts(bounds, broken)
        fewer = itertools.combinations(frozenset().union(*broken), len(bounds) - 1)
        assert not any(conflicts(other, broken) for other in fewer)
        any_size = breaches(problem.quotas, seatings(coded, range(coded.people + 1)))
        housemates = breaches(problem.quotas, seatings(coded, households=False))
        assert found.seats != conflicts(bounds, any_size)
        assert found.households != conflicts(bounds, housemates)
        seen.add((found.seats, found.households))
    assert len(seen) > 2


def test_with_no_budget_a_conflict_is_irreducible_and_claims_no_more():
    for coded in impossible(8):
        quotas = problem_of(coded).quotas
        found = smallest_conflict(coded, Run(), rounds=0)
        bounds = {("min", quotas[value]) for value in np.flatnonzero(found.minima)}
        bounds |= {("max", quotas[value]) for value in np.flatnonzero(found.maxima)}
        broken = breaches(quotas, seatings(coded))
        assert (found.irreducible, found.smallest) == (True, False)
        assert conflicts(bounds, broken)
        assert not any(conflicts(bounds - {bound}, broken) for bound in bounds)


def test_the_order_of_rows_changes_neither_repair_nor_conflict():
    for coded in impossible(6):
        problem = problem_of(coded)
        turned = bylot.Problem(
            problem.ids[::-1],
            problem.features[::-1],
            problem.quotas[::-1],
            problem.size,
            coded.values - 1 - coded.codes[::-1, ::-1],
            coded.households[::-1],
        )
        one = no_panel(problem)
        other = no_panel(turned)
        assert one.repair.quotas == other.repair.quotas[::-1]
        assert one.conflict.minima == other.conflict.minima[::-1]
        assert one.conflict.maxima == other.conflict.maxima[::-1]


def test_a_minimum_far_above_the_seats_is_priced_in_full():
    problem = problem_of(make_coded([[0], [0], [1]], [[(10, 10), (0, 2)]], 2))
    assert repair(problem, Run()).cost == pytest.approx(8 * 1.2)


def test_households_are_never_relaxed():
    problem = problem_of(make_coded([[0], [0]], [[(0, 2)]], 2, households="aa"))
    error = no_panel(problem)
    assert repair(problem, Run()) is error.repair is None
    assert [fault.code for fault in error.faults] == ["too-few-households", "no-repair"]


def test_a_count_of_some_features_blames_and_repairs_those_alone():
    coded = make_coded([[0, 0], [1, 1], [1, 1]], [[(2, 2), (0, 2)]] * 2, 2)
    with pytest.raises(bylot.NoPanelError) as caught:
        bylot.count(problem_of(coded), ["f01"])
    assert "f00" not in str(caught.value)
    assert [(new.feature, new.min) for _, new in caught.value.repair.changes] == [("f01", 1)]


def test_the_time_limit_cuts_an_explanation_short_and_says_so():
    error = no_panel(problem_of(impossible(1)[0]), Run(time_limit=0))
    assert error.repair is None
    assert error.faults[-1].code == "explanation-cut-short"
