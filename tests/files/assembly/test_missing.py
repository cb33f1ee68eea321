"""People with no value are refused until the organiser decides, and are then named."""

import pytest


@pytest.fixture
def silent(elm):
    """Rows 8 to 10 give no gender."""
    for number, answer in enumerate(("", "Prefer not to say.", "KEINE ANGABE"), 7):
        elm.add(f"r{number},N{number},{answer},1970-01-20,{number} Elm,AB1 1AA,Yes", "export.csv")
    return elm


def test_by_default_they_are_refused_in_one_message(silent):
    (fault,) = silent.faults()
    assert (fault.code, fault.column, fault.fields["rows"]) == ("blank-value", "Gender", [8, 9, 10])


def test_five_hundred_different_answers_are_one_message_with_a_count(elm):
    rows = (f"x{n},N{n},answer {n},1970-01-20,{n} Oak,AB1 1AA,Yes" for n in range(500))
    elm.add("\n".join(rows), "export.csv")
    (fault,) = elm.faults()
    assert (fault.code, fault.fields["count"]) == ("unknown-value", 500)
    assert len(fault.message) < 600


@pytest.mark.parametrize(
    ("choice", "value", "quotas"),
    [("Exclude", None, 6), ("female", "Female", 6), ("Not stated", "Not stated", 7)],
)
def test_each_choice_is_applied_and_noted_with_the_rows(silent, choice, value, quotas):
    silent.set("gender", f'unknown = "{choice}"')
    values = silent.values("gender")
    assert [values.get(person) for person in ("r7", "r8", "r9")] == [value] * 3
    assert len(silent.read().quotas) == quotas
    assert [note.fields["rows"] for note in silent.notes("no-value")] == [[8, 9, 10]]


def test_a_value_with_no_quota_may_have_any_seat_and_is_pointed_out(silent):
    silent.set("gender", 'unknown = "Not stated"')
    quota = silent.read().quotas[2]
    assert (quota.feature, quota.value, quota.min, quota.max) == ("gender", "Not stated", 0, 3)
    assert [(note.row, note.severity) for note in silent.notes("no-quota")] == [(12, "note")]
    silent.edit("Female,1", "Female,2", "quotas.csv")
    assert [note.severity for note in silent.notes("no-quota")] == ["warning"]


@pytest.mark.parametrize(
    ("name", "meant"),
    [("Femle", "Female"), ("Woman", "Female"), ("exlude", "exclude"), ("Drop", "exclude")],
)
def test_a_slip_is_not_taken_for_a_new_value(silent, name, meant):
    silent.set("gender", f'unknown = "{name}"')
    assert [(fault.row, fault.fields["nearest"]) for fault in silent.faults()] == [(12, meant)]


def test_a_listed_answer_is_never_unknown(silent):
    silent.edit('"Man", ', '"Man", "keine Angabe", "", ')
    assert silent.faults()[0].fields["rows"] == [9]


def test_an_unlisted_answer_is_only_excluded_with_a_warning(elm):
    elm.edit("Cy,Man", "Cy,Mann", "export.csv")
    elm.set("gender", 'unknown = "exclude"')
    (note,) = elm.notes("no-value")
    assert (note.severity, note.row) == ("warning", 4)
    assert '"Mann" may mean "Man"' in note.message
    elm.set("gender", 'unmatched = "refuse"')
    assert [fault.row for fault in elm.faults()] == [4]


def test_a_child_or_an_outsider_does_not_count_as_having_declined(elm):
    elm.add("r7,Hal,M,2020-01-20,7 Elm,AB1 1AA,Yes\nr8,Ivy,F,,8 Elm,ZZ9 9ZZ,Yes", "export.csv")
    for feature in ("age", "region"):
        elm.set(feature, 'unknown = "Not stated"')
    assert [(fault.column, fault.row) for fault in elm.faults()] == [("Born", 8), ("Postcode", 9)]


def test_nobody_is_refused_whom_another_feature_excludes(elm):
    elm.add("r7,Hal,,never,7 Elm,AB1 1AA,Yes\nr8,Ivy,F,soon,8 Elm,AB1 1AA,Yes", "export.csv")
    elm.set("gender", 'unknown = "exclude"')
    (fault,) = elm.faults()
    assert (fault.fields["rows"], fault.fields["cell"]) == ([9], "soon")
