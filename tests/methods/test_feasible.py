import pytest

import bylot


def problem(young):
    """The only young person is a woman, and there is one seat for a woman."""
    people = [{"sex": s, "age": a} for s, a in [("f", "young"), ("f", "old"), ("m", "old")]]
    quotas = [
        ("sex", "f", 1, 1),
        ("sex", "m", 1, 1),
        ("age", "young", young, 2),
        ("age", "old", 0, 2),
    ]
    return bylot.Problem.from_records(people, quotas, 2)


def test_check_feasible_raises_with_a_repair_just_when_no_panel_exists():
    bylot.check_feasible(problem(young=1))
    with pytest.raises(bylot.NoPanelError) as raised:
        bylot.check_feasible(problem(young=2))
    assert [quota.min for quota in raised.value.repair.quotas] == [1, 1, 1, 0]
