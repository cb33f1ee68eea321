import numpy as np
import pytest
from oracle import all_panels, make_coded, random_coded

from bylot.procedure.presolve import presolve


def small_problems(households):
    for seed in range(400):
        people = 5 + seed % 7
        size = 1 + seed // 7 % people
        yield random_coded(seed, people, size, 1 + seed % 4, households, feasible=seed % 3 == 0)


@pytest.mark.parametrize("households", [False, True])
def test_valid_panels_correspond_one_to_one(households):
    refuted = 0
    for coded in small_problems(households):
        reduced = presolve(coded)
        if reduced is None:
            assert all_panels(coded) == []
            refuted += 1
            continue
        panels = all_panels(reduced.coded)
        rows = np.array(panels, np.int64).reshape(len(panels), reduced.coded.size)
        assert sorted(map(tuple, reduced.restore(rows).tolist())) == all_panels(coded)
    assert refuted > 10


@pytest.mark.parametrize("households", [False, True])
def test_presolving_again_changes_nothing(households):
    for coded in small_problems(households):
        if (reduced := presolve(coded)) is not None:
            assert presolve(reduced.coded).coded.digest() == reduced.coded.digest()


def test_minima_leave_fewer_seats_for_the_other_values():
    coded = make_coded([[0]] * 9 + [[1]] * 9, [[(3, 9), (1, 9)]], 5)
    rest = presolve(coded).coded
    assert (rest.low.tolist(), rest.high.tolist()) == ([3, 1], [4, 2])


def test_a_group_that_is_needed_whole_is_seated_and_its_housemates_dropped():
    coded = make_coded([[1], [0], [1], [0], [1], [1]], [[(2, 2), (0, 3)]], 3, "aabcdd")
    reduced = presolve(coded)
    assert reduced.seated.tolist() == [1, 3]
    assert reduced.people.tolist() == [2, 4, 5]
    assert reduced.coded.households.tolist() == [0, 1, 1]
    assert reduced.coded.size == 1


def test_housemates_count_once_towards_a_minimum():
    assert presolve(make_coded([[0], [0], [1], [1]], [[(2, 2), (0, 2)]], 2, "aabc")) is None


def test_a_value_filled_by_one_nested_in_it_drops_its_other_people():
    rows = [[0, 0]] * 4 + [[1, 0]] * 3 + [[1, 1]] * 4
    reduced = presolve(make_coded(rows, [[(2, 4), (0, 4)], [(0, 2), (0, 4)]], 4))
    assert reduced.people.tolist() == [0, 1, 2, 3, 7, 8, 9, 10]


def test_the_only_person_outside_a_nearly_full_value_is_seated():
    rows = [[0, 0]] * 4 + [[0, 1]] + [[1, 1]] * 4
    reduced = presolve(make_coded(rows, [[(3, 5), (0, 5)], [(0, 2), (0, 5)]], 5))
    assert reduced.seated.tolist() == [4]


def test_a_single_valid_panel_leaves_no_seats_and_no_people():
    reduced = presolve(make_coded([[0], [1], [0]], [[(0, 2), (0, 0)]], 2))
    assert (reduced.coded.size, reduced.coded.people) == (0, 0)
    assert reduced.restore(np.empty((2, 0), np.int64)).tolist() == [[0, 2], [0, 2]]


def test_without_features_only_households_limit_the_seats():
    assert presolve(make_coded([[]] * 3, [], 2, "aab")).seated.tolist() == [2]
    assert presolve(make_coded([[]] * 3, [], 3, "aab")) is None
