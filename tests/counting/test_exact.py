import itertools
import random
from dataclasses import replace
from math import comb, prod

import pytest
from oracle import all_panels, make_coded, random_coded

from bylot.core.errors import TimeLimitError
from bylot.core.progress import Run
from bylot.counting.exact import halves
from bylot.counting.exact.count import exact_count
from bylot.counting.exact.layers import binding_only, layers_of, most_panels
from bylot.counting.exact.schedule import schedule_for
from bylot.counting.exact.table import count_by_table
from bylot.procedure.presolve import presolve


def counts_by_table(coded):
    """The count from each sort feature, in words and in Python integers."""
    rest = binding_only(coded, presolve(coded))
    bits = most_panels(rest).bit_length()
    for feature in range(rest.features):
        schedule = schedule_for(rest, layers_of(rest).sorted_by([feature]), feature, bits)
        for moduli in (0, 1 + bits // (schedule.modulus_bits - 1)):
            yield count_by_table(replace(schedule, moduli=moduli), Run())


def two_by_two(cell, bounds, size):
    """A pool with `cell` people for each pair of two binary features, and its count."""
    rows = list(itertools.product(range(2), repeat=2)) * cell
    (first, _), (second, _) = bounds
    ways = [comb(cell, seats) for seats in range(size + 1)]
    count = sum(
        ways[both] * ways[a - both] * ways[b - both] * ways[size - a - b + both]
        for a in range(first[0], first[1] + 1)
        for b in range(second[0], second[1] + 1)
        for both in range(max(0, a + b - size), min(a, b) + 1)
    )
    return make_coded(rows, bounds, size), count


@pytest.mark.parametrize("households", [False, True])
def test_every_route_agrees_with_enumeration(households, monkeypatch):
    monkeypatch.setattr(halves, "_BLOCK", 7)
    for seed in range(90):
        coded = random_coded(seed, 11, 1 + seed % 7, 1 + seed % 4, households, seed % 3 > 0)
        expected = len(all_panels(coded))
        assert exact_count(coded, Run()) == expected
        reduced = presolve(coded)
        if reduced is not None and reduced.coded.size:
            assert set(counts_by_table(coded)) == {expected}
            assert halves.count_by_halves(reduced.coded, Run()) == expected


@pytest.mark.parametrize("seed", range(4))
def test_the_routes_agree_beyond_the_reach_of_enumeration(seed):
    coded = random_coded(seed, 26, 10, 3, households=seed % 2 == 0)
    assert set(counts_by_table(coded)) == {halves.count_by_halves(coded, Run())}


def test_more_than_64_values_with_exact_quotas_multiply():
    groups = [(3 + value % 5, 1 + value % 3) for value in range(70)]
    rows = [[value] for value, (people, _) in enumerate(groups) for _ in range(people)]
    bounds = [(seats, seats) for _, seats in groups]
    coded = make_coded(rows, [bounds], sum(seats for _, seats in groups))
    assert exact_count(coded, Run()) == prod(comb(*group) for group in groups)


def test_seats_above_255_are_counted_to_the_last_digit():
    coded, count = two_by_two(160, [[(260, 262), (38, 40)], [(150, 151), (149, 150)]], 300)
    assert exact_count(coded, Run()) == count
    assert set(counts_by_table(coded)) == {count}


def test_a_count_of_many_words_from_many_small_layers_is_exact():
    coded, count = two_by_two(30, [[(24, 26), (24, 26)], [(20, 30), (20, 30)]], 50)
    # Three alike people in place of each one triple the choices for every seat.
    rows = (coded.codes % 2).tolist()
    bounds = [[(24, 26), (24, 26)], [(20, 30), (20, 30)]]
    tripled = make_coded(rows * 3, bounds, 50, list(range(len(rows))) * 3)
    assert set(counts_by_table(tripled)) == {count * 3**50}


def test_mixed_couples_give_a_choice_of_households_and_then_of_partners():
    couples = make_coded([[0], [1]] * 90, [[(20, 20), (25, 25)]], 45, [n // 2 for n in range(180)])
    assert exact_count(couples, Run()) == comb(90, 45) * comb(45, 20)
    assert set(counts_by_table(couples)) == {comb(90, 45) * comb(45, 20)}


def test_quotas_that_cannot_fail_cost_nothing():
    rng = random.Random(0)
    rows = [[rng.randrange(5) for _ in range(30)] for _ in range(500)]
    assert exact_count(make_coded(rows, [[(0, 40)] * 5] * 30, 40), Run()) == comb(500, 40)


@pytest.mark.parametrize(
    ("bounds", "size", "count"),
    [
        ([(0, 1), (0, 1), (0, 1)], 1, 7),
        ([(1, 1), (0, 1), (0, 1)], 1, 3),
        ([(0, 7), (0, 7), (0, 7)], 7, 1),
        ([(1, 1), (0, 3), (2, 2)], 3, 18),
        ([(0, 3), (1, 3), (0, 3)], 3, 0),
        ([(0, 8), (0, 8), (0, 8)], 8, 0),
    ],
)
def test_one_seat_all_seats_and_a_value_with_nobody(bounds, size, count):
    assert exact_count(make_coded([[0]] * 3 + [[2]] * 4, [bounds], size), Run()) == count


def test_25_people_are_counted_whatever_their_features():
    rng = random.Random(0)
    rows = [[rng.randrange(16) for _ in range(30)] for _ in range(25)]
    coded = make_coded(rows, [[(0, 3)] * 16] * 30, 12, [0, 0, 1, 1, *range(2, 23)])
    assert 0 < exact_count(coded, Run()) < comb(25, 12)


def test_a_count_beyond_the_budget_is_declined_before_any_work():
    reports = []
    run = Run(listener=reports.append)
    assert exact_count(random_coded(0, 1000, 100, 12), run) is None
    assert exact_count(random_coded(0, 60, 10, 2), run, budget=0) is None
    assert not reports


def test_counting_reports_progress_and_obeys_the_deadline():
    coded = random_coded(0, 60, 10, 2)
    reports = []
    exact_count(coded, Run(listener=reports.append))
    done = [report.done / report.total for report in reports]
    assert done == sorted(done)
    assert 0 == done[0] < done[-1] <= 1
    with pytest.raises(TimeLimitError):
        exact_count(coded, Run(time_limit=0))
