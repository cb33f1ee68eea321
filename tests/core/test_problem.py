"""Problems built in memory, and the engines' view of them."""

from collections import namedtuple

import numpy as np
import pytest

from bylot import InputError, Problem
from bylot.core.canonical.form import canonical_form

PEOPLE = [
    {"id": "c", "gender": "Male", "children": 2, "street": "1 Mill Lane"},
    {"id": "A", "gender": "female ", "children": 0.0, "street": None},
    {"id": "b", "gender": "Female", "children": np.float32(2), "street": "1 MILL LANE"},
    {"id": "d", "gender": "male", "children": np.int64(0), "street": float("nan")},
    {"id": "e", "gender": "male", "children": "0"},
]
QUOTAS = [
    ("gender", "Male", 1, 9),
    ("gender", "Female", 1, 1),
    ("children", 2, 0, 1),
    ("children", 0, 1.0, 2),
]


class Frame:
    """As much of a DataFrame as bylot asks for."""

    def __init__(self, columns, rows):
        self.columns = columns
        self.rows = rows

    def itertuples(self, index, name):
        return iter(self.rows)


def test_the_engines_see_people_features_and_values_in_sorted_order():
    coded = canonical_form(Problem.from_records(PEOPLE, QUOTAS, 2, household="street")).coded
    assert coded.codes.tolist() == [[0, 2], [1, 2], [1, 3], [0, 3], [0, 3]]
    assert coded.feature_of.tolist() == [0, 0, 1, 1]
    assert (coded.low.tolist(), coded.high.tolist()) == ([1, 0, 1, 1], [2, 1, 1, 2])
    assert coded.households.tolist() == [0, 1, 1, 2, 3]


def test_the_user_sees_their_own_order_and_spelling():
    problem = Problem.from_records(iter(PEOPLE), iter(QUOTAS), 2)
    assert problem.ids == ("c", "A", "b", "d", "e")
    assert problem.features == ("gender", "children")
    assert problem.rows[1] == ("A", "female ", "0", "")


def test_every_form_of_records_gives_one_problem():
    first = Problem.from_records(PEOPLE, QUOTAS, 2)
    header = ["category", "name", "min", "max"]
    columns = ["id", "gender", "children"]
    rows = [[person[column] for column in columns] for person in PEOPLE]
    person = namedtuple("Person", columns)
    for people, quotas in [
        (PEOPLE[::-1], QUOTAS[::-1]),
        (PEOPLE, [dict(zip(header, quota, strict=True)) for quota in QUOTAS]),
        (Frame(columns, rows), Frame(header, QUOTAS)),
        (map(person._make, rows), first.quotas),
    ]:
        assert (
            canonical_form(Problem.from_records(people, quotas, 2)).coded.digest()
            == canonical_form(first).coded.digest()
        )


def test_faults_count_records_from_one():
    with pytest.raises(InputError) as caught:
        Problem.from_records([*PEOPLE, {"id": "f", "gender": "x", "children": 0}], QUOTAS, 2)
    (fault,) = caught.value.faults
    assert (fault.file, fault.row, fault.column) == ("people", 6, "gender")


@pytest.mark.parametrize("odd", [{}, {"id": "Ann Lee"}, {"id": "# 7", "gender": "?"}, {"age": 3}])
def test_no_record_is_passed_over(odd):
    with pytest.raises(InputError, match="row 6"):
        Problem.from_records([*PEOPLE, odd], QUOTAS, 2)


@pytest.mark.parametrize(
    ("people", "quotas"),
    [
        ("pool.csv", QUOTAS),
        (None, QUOTAS),
        ({"gender": ["Male"]}, QUOTAS),
        ([("a", "Male")], QUOTAS),
        ([], QUOTAS),
        (PEOPLE, []),
        (PEOPLE, [("gender", "Male", 1)]),
    ],
)
def test_records_of_the_wrong_shape_are_our_own_error(people, quotas):
    with pytest.raises(InputError):
        Problem.from_records(people, quotas, 2)


@pytest.mark.parametrize("size", [0, -1, 2.5, "2", True, float("nan"), float("inf")])
def test_a_size_must_be_a_whole_number_of_seats(size):
    with pytest.raises(InputError, match="whole number of seats"):
        Problem.from_records(PEOPLE, QUOTAS, size)


def test_a_problem_cannot_be_changed():
    problem = Problem.from_records(PEOPLE, QUOTAS, np.int64(2))
    assert type(problem.size) is int
    with pytest.raises(ValueError, match="read-only"):
        problem.codes[0, 0] = 1
