"""What a table of quotas may look like, and what is refused."""

import pytest
from files.saving import MEANING, POOL, QUOTAS, cells, delimited, faults, meaning, places, read

from bylot.core.canonical.form import canonical_form

BODY = QUOTAS.partition("\n")[2]


@pytest.mark.parametrize(
    "header",
    [
        "category,name,min,max",
        "category,feature,min,max",
        "FeatureName,ValueName,MinQuota,MaxQuota",
        " Category ,VALUE,Minimum,Maximum",
    ],
)
def test_every_known_header_is_read(tmp_path, header):
    assert meaning(read(tmp_path, POOL, f"{header}\n{BODY}")) == MEANING


def test_amounts_are_exact_quotas_and_fix_the_size(tmp_path):
    problem = read(tmp_path, POOL, "category,value,amount\ngender,Male,2\ngender,Female,1", None)
    assert [(quota.min, quota.max) for quota in problem.quotas] == [(2, 2), (1, 1)]
    assert problem.size == 3


def test_columns_come_in_any_order_beside_working_columns(tmp_path):
    rows = [
        [high, "", 9, value, feature, low, "x", "y"] for feature, value, low, high in cells(BODY)
    ]
    header = "max,,suggest min,name,category,min,Notes,Notes\n"
    assert meaning(read(tmp_path, POOL, header + delimited(rows))) == MEANING


def test_flex_bounds_are_kept_and_checked(tmp_path):
    quotas = "feature,value,min,max,min_flex,max_flex\ngender,Male,1,2,0,3\ngender,Female,1,2,,\n"
    found = read(tmp_path, POOL, quotas).quotas
    assert [(quota.min_flex, quota.max_flex) for quota in found] == [(0, 3), (None, None)]
    assert places(faults(tmp_path, POOL, quotas.replace("0,3", "2,1"))) == [
        ("bad-flex", 2, "min_flex"),
        ("bad-flex", 2, "max_flex"),
    ]


def test_note_rows_below_the_quotas_are_passed_over_with_a_note(tmp_path):
    problem = read(tmp_path, POOL, QUOTAS + ",Total,3,5\n,ask the clerk,,\n\n,seats,2,2\n")
    assert meaning(problem) == MEANING
    assert places(problem.notes) == [
        ("passed-over", 6, None),
        ("passed-over", 7, None),
        ("left-out", 9, None),
    ]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("age,0-17,0.5,1", ("bad-number", 6, "min")),
        ("age,0-17,-1,1", ("bad-number", 6, "min")),
        ("age,0-17,0,125%", ("bad-number", 6, "max")),
        ("age,0-17,0,", ("bad-number", 6, "max")),
        ("age,0-17,0", ("bad-number", 6, "max")),
        ("age,0-17,2,1", ("min-above-max", 6, "min")),
        ("age,,0,1", ("blank-value", 6, "value")),
        (",0-17,1,1", ("blank-feature", 6, "feature")),
        ("AGE,18–24,0,1", ("repeated-quota", 6, "value")),
        ("a_ge,0-17,0,1", ("repeated-feature", 6, None)),
    ],
)
def test_one_bad_quota_row_stops_everything(tmp_path, row, expected):
    assert places(faults(tmp_path, POOL, QUOTAS + row)) == [expected]


def test_a_quota_sorted_above_the_header_is_not_lost(tmp_path):
    assert places(faults(tmp_path, POOL, "age,0-17,1,1\n" + QUOTAS)) == [("above-header", 1, None)]


def test_a_needed_column_twice_is_refused(tmp_path):
    (fault,) = faults(tmp_path, POOL, QUOTAS.replace("max", "max,Min"))
    assert "Columns C and E" in fault.message


def test_a_misspelt_heading_is_pointed_out(tmp_path):
    (fault,) = faults(tmp_path, POOL, QUOTAS.replace("max", "maxx"))
    assert 'nearest to "max" is "maxx"' in fault.message


def test_the_faults_of_both_files_and_the_size_come_at_once(tmp_path):
    quotas = QUOTAS.replace("Male,1,1", "Male,one,1").replace("0,1", "3,1")
    pool = POOL.replace("Ann,Female", "Ann,Femal").replace("4,Bob", "1,Bob")
    found = faults(tmp_path, pool, quotas, 0)
    assert [(fault.code, fault.file, fault.row) for fault in found] == [
        ("bad-number", str(tmp_path / "quotas"), 3),
        ("min-above-max", str(tmp_path / "quotas"), 4),
        ("bad-size", None, None),
        ("unknown-value", str(tmp_path / "pool"), 4),
        ("repeated-id", str(tmp_path / "pool"), 5),
    ]


@pytest.mark.parametrize("files", [(QUOTAS, POOL), (QUOTAS, QUOTAS)])
def test_swapped_files_are_noticed(tmp_path, files):
    assert [fault.code for fault in faults(tmp_path, *files)] == ["swapped-files"]


def test_one_exact_feature_fixes_the_size(tmp_path):
    assert read(tmp_path, size=None).size == 2


@pytest.mark.parametrize(
    ("bounds", "reason"), [("0,9", "from 1 to 3 seats"), ("7,7", '"gender" needs at least 8')]
)
def test_a_size_that_the_quotas_do_not_fix_is_asked_for(tmp_path, bounds, reason):
    (fault,) = faults(tmp_path, POOL, QUOTAS.replace("Male,1,1", f"Male,{bounds}"), None)
    assert reason in fault.message
    assert "--size" in fault.message


def test_quotas_that_cannot_be_met_are_not_an_input_error(tmp_path):
    problem = read(tmp_path, POOL, QUOTAS + f"age,0-17,{10**30},{10**30}", 500)
    assert canonical_form(problem).coded.low.max() > problem.size == 500
