import subprocess
import sys
from dataclasses import replace

from oracle import all_panels, make_coded, problem_of, random_coded

from bylot.infeasible.reasons import plain_reasons

ROWS = [[0]] * 2 + [[1]] * 6


def reasons(bounds, size, households=None):
    problem = problem_of(make_coded(ROWS, [bounds], size, households))
    quotas = [replace(quota, file="q.csv", row=row) for row, quota in enumerate(problem.quotas, 2)]
    return plain_reasons(replace(problem, quotas=tuple(quotas)))


def codes(*problem):
    return [fault.code for fault in reasons(*problem)]


def test_a_reason_is_given_only_when_no_panel_exists():
    explained = 0
    for seed in range(300):
        coded = random_coded(seed, 8, 2 + seed % 6, 2, households=True, feasible=False)
        if plain_reasons(problem_of(coded)):
            assert all_panels(coded) == []
            explained += 1
    assert explained > 10


def test_a_minimum_above_the_volunteers_names_its_row_and_the_way_out():
    assert [str(fault) for fault in reasons([(0, 7), (7, 7)], 7)] == [
        'q.csv, row 3: "f00 v001" needs at least 7 people, but the pool has 6. '
        "Lower the minimum to 6, or recruit more."
    ]


def test_housemates_count_once_towards_a_minimum():
    (fault,) = reasons([(2, 2), (0, 4)], 4, "aabcdefg")
    assert "the 2 in the pool live in 1 household" in fault.message


def test_sums_of_quotas_are_compared_with_the_seats():
    assert "sum to 5, above the panel's 4 seats" in reasons([(2, 2), (3, 4)], 4)[0].message
    assert "sum to 3, below the panel's 4 seats" in reasons([(0, 1), (0, 2)], 4)[0].message


def test_maxima_that_count_on_missing_volunteers_point_to_the_one_to_raise():
    (fault,) = reasons([(0, 5), (0, 2)], 5)
    assert (fault.code, fault.row) == ("maxima-out-of-reach", 3)
    assert "only 4 of the 5 seats" in fault.message


def test_a_pool_smaller_than_the_panel_is_said_once():
    assert codes([(0, 9), (0, 9)], 9) == ["too-few-people"]
    assert codes([(0, 9), (0, 9)], 5, "aabbccdd") == ["too-few-households"]


def test_all_reasons_come_at_once():
    assert codes([(3, 3), (7, 7)], 4) == ["minima-above-seats"] + ["too-few-volunteers"] * 2


def test_the_solver_is_not_loaded_for_plain_reasons():
    script = "import sys, bylot.infeasible.reasons; sys.exit('highspy' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
