"""Which rows are people, and how their cells meet the quotas."""

import pytest
from files.saving import MEANING, POOL, QUOTAS, faults, meaning, places, read

NO_IDS = "".join(line.partition(",")[2] + "\n" for line in POOL.splitlines())


@pytest.mark.parametrize(
    ("in_pool", "in_quotas"),
    [
        ("Male ", "male"),
        ("18–24", "18-24"),
        ("18 - 24", "18-24"),
        ("Re\u0301gion", "RÉGION"),
        ("North\u00a0 East\u200b", "north east"),
        ("Don’t know", "don't know"),
        ("KADIN", "kadın"),
        ("3.0", "3"),
    ],
)
def test_spellings_of_one_heading_or_value_match(tmp_path, in_pool, in_quotas):
    quotas = f"feature,value,min,max\n{in_quotas},other,0,1\n{in_quotas},{in_quotas},0,1\n"
    problem = read(tmp_path, f"id,{in_pool}\na,{in_pool}\n", quotas)
    assert problem.codes.tolist() == [[1]]
    assert problem.rows == (("a", in_pool),)


def test_a_pool_with_no_id_column_is_numbered_from_one(tmp_path):
    problem = read(tmp_path, NO_IDS.replace("\n", "\n\n") + "Checked by the clerk")
    assert meaning(problem) == MEANING
    assert problem.id_column is None


@pytest.mark.parametrize("heading", ["ID", "unique_id", "NationBuilder ID"])
def test_usual_id_columns_are_recognised(tmp_path, heading):
    assert read(tmp_path, POOL.replace("id", heading).replace("\n1,", "\n p9 ,")).ids[0] == "p9"


def test_another_id_column_is_used_only_when_named(tmp_path):
    pool = POOL.replace("id,name", "no,Person ID")
    assert "--id" in read(tmp_path, pool).notes[0].message
    assert read(tmp_path, pool, id_column="person id").ids == ("Zoë", "José", "Ann", "Bob")


def test_ids_lose_a_float_s_decimal_but_keep_leading_zeros(tmp_path):
    pool = POOL.replace("\n1,", "\n1.0,").replace("\n2,", "\n002,")
    assert read(tmp_path, pool).ids == ("1", "002", "3", "4")


def test_every_missing_column_is_named_with_the_nearest(tmp_path):
    found = faults(tmp_path, POOL.replace("gender", "gendre"), id_column="nme", household="street")
    assert [fault.code for fault in found] == ["missing-column"] * 3
    assert 'nearest is "gendre"' in found[0].message
    assert 'nearest is "name"' in found[1].message


def test_only_a_needed_column_may_not_repeat(tmp_path):
    assert meaning(read(tmp_path, POOL.replace("age\n", "age,name\n"))) == MEANING
    found = faults(tmp_path, POOL.replace("age\n", "age,Age\n"))
    assert places(found) == [("repeated-column", 1, None)]


def test_formulas_dragged_below_the_data_are_passed_over_with_a_note(tmp_path):
    problem = read(tmp_path, POOL + ",,,25+\n,0,#N/A,#N/A\n")
    assert meaning(problem) == MEANING
    assert places(problem.notes) == [("passed-over", 6, None)]


@pytest.mark.parametrize("row", [",Cy,Male,25+", " ,Cy,Mael,25+"])
def test_a_blank_id_on_a_complete_person_is_refused(tmp_path, row):
    assert places(faults(tmp_path, POOL + row)) == [("blank-id", 6, "id")]


def test_identical_rows_count_once_with_a_note(tmp_path):
    problem = read(tmp_path, POOL + "2,José,MALE ,25+\n")
    assert problem.ids == ("1", "2", "3", "4")
    assert places(problem.notes) == [("repeated-row", 6, None)]


def test_identical_rows_with_no_ids_are_different_people(tmp_path):
    assert len(read(tmp_path, NO_IDS + "Bob,Male,18-24\n").ids) == 5


def test_one_id_on_different_rows_is_refused(tmp_path):
    (fault,) = faults(tmp_path, POOL + "2,Cy,Male,25+\n")
    assert (fault.code, fault.row) == ("repeated-id", 6)
    assert 'row 3, with a different "name"' in fault.message


def test_an_unknown_value_comes_with_its_rows_and_the_nearest_value(tmp_path):
    (fault,) = faults(tmp_path, POOL.replace("Female", "Femal"))
    assert str(fault) == (
        f'{tmp_path / "pool"}, row 2, column "gender": "Femal" is in no quota. The nearest is '
        f'"Female". Nobody has "Female" ({tmp_path / "quotas"}, row 2). Correct the spelling, or '
        "add a quota for it. Likewise row 4."
    )


@pytest.mark.parametrize(
    "pool", [POOL + "5,Cy,,25+", POOL + "5,Cy,,", POOL + "5", NO_IDS + "Cy,,25+", NO_IDS + ",Mal"]
)
def test_a_person_with_a_blank_value_is_never_passed_over(tmp_path, pool):
    assert ("blank-value", 6) in [(fault.code, fault.row) for fault in faults(tmp_path, pool)]


@pytest.mark.parametrize("above", [1, 300])
def test_people_sorted_above_the_header_are_not_lost(tmp_path, above):
    pool = "".join(f"a{number},Cy,Male,25+\n" for number in range(above)) + POOL
    assert places(faults(tmp_path, pool)) == [("above-header", 1, None)]


@pytest.mark.parametrize("date", ["05-Jan", "1. Mai", "01/05/2024", "2024-01-05", "45296"])
def test_a_range_that_became_a_date_is_explained(tmp_path, date):
    pool = POOL.replace("18-24", "1-5")
    quotas = QUOTAS.replace("18-24", "1-5")
    for files in ((pool.replace("1-5", date), quotas), (pool, quotas.replace("1-5", date))):
        assert all("into a date" in fault.message for fault in faults(tmp_path, *files))


def test_a_range_that_became_a_date_in_both_files_is_still_refused(tmp_path):
    found = faults(tmp_path, POOL.replace("18-24", "05-Jan"), QUOTAS.replace("18-24", "05-Jan"))
    assert places(found) == [("date-value", 4, "value")]


def test_a_feature_whose_values_are_all_dates_is_allowed(tmp_path):
    quotas = "feature,value,min,max\nday,2025-03-01,0,1\nday,2025-03-08,0,1\n"
    assert read(tmp_path, "day\n2025-03-08\n", quotas).codes.tolist() == [[1]]


def test_a_flood_of_faults_is_counted_and_not_listed(tmp_path):
    pool = POOL + "".join(f"1,Cy,Male,{number}\n" for number in range(1000))
    found = faults(tmp_path, pool)
    assert len(found) == 101
    assert found[-1].message.startswith("900 more")


def test_control_characters_never_reach_a_message(tmp_path):
    (fault,) = faults(tmp_path, POOL + "5,Cy,\x1b[2J,25+")
    assert "\x1b" not in str(fault)


def test_addresses_match_after_tidying_but_never_loosely_or_when_blank(tmp_path):
    addresses = ["42 Mill Lane,A1", " 42  MILL lane,a1", "42B Mill Lane,A1", "42 Mill Lane,B2"]
    rows = "".join(f"Male,25+,{address}\n" for address in [*addresses, ",", " ,"])
    pool = "gender,age,street,postcode\n" + rows
    both = read(tmp_path, pool, household=["Street", "postcode"]).households.tolist()
    assert [both.index(home) for home in both] == [0, 0, 2, 3, 4, 5]
    street = read(tmp_path, pool, household="street").households.tolist()
    assert [street.index(home) for home in street] == [0, 0, 2, 0, 4, 5]


def test_a_household_that_rests_on_a_postcode_alone_is_noted(tmp_path):
    pool = "gender,age,street,postcode\nMale,25+,,A1\nFemale,25+,,A1\n"
    problem = read(tmp_path, pool, household=("street", "postcode"))
    assert places(problem.notes) == [
        ("household-blank-column", 1, "street"),
        ("vague-address", 3, "street"),
    ]
