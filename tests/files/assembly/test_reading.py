"""From the raw export to the problem: files, eligibility, amendments and columns."""

import pytest

import bylot

POST = "Can you come?;Postcode;Street;Birthday;Gender;Response\n"


def rows_used(problem, use):
    parts = [part for part in problem.account if part.use == use and "quotas" not in part.file]
    return [row for part in parts for first, last in part.rows for row in range(first, last + 1)]


def test_the_problem_has_the_raw_columns_and_then_the_derived_ones(elm):
    problem = elm.read()
    assert (problem.name, problem.size, problem.id_column) == ("Elm Street", 3, "Response")
    assert problem.ids == ("r1", "r2", "r3", "r5", "r6")
    assert problem.columns[2] == "Gender (as answered)"
    assert problem.columns[7:] == ("gender", "age", "region")
    assert problem.rows[0][2:4] + problem.rows[0][7:] == (
        "Woman",
        "1999-05-20",
        "Female",
        "16-29",
        "North",
    )
    assert problem.households.tolist() == [0, 0, 2, 3, 4]


def test_the_ineligible_are_named_and_accounted_for(elm):
    problem = elm.read()
    assert rows_used(problem, "ineligible") == [5]
    assert rows_used(problem, "people") == [2, 3, 4, 6, 7]
    assert [note.fields["rows"] for note in elm.notes("not-in-pool")] == [[5]]


def test_the_answers_of_the_ineligible_are_not_judged(elm):
    elm.add("r7,Hal,?!,soon,6 Elm,nowhere,No", "export.csv")
    assert "r7" not in elm.read().ids


def test_only_the_eligible_need_an_id_and_a_correction_can_give_one(elm):
    elm.add(",Hal,M,1970-01-20,6 Elm,AB1 1AA,No\n,Ivy,F,1971-01-20,7 Elm,AB1 1AA,Yes", "export.csv")
    assert [(fault.code, fault.row) for fault in elm.faults()] == [("blank-id", 9)]
    elm.add('[[correct]]\nrow = 9\ncolumn = "Response"\nanswer = "r8"\nreason = "On paper"')
    assert elm.read().ids[-1] == "r8"


def test_rules_that_leave_nobody_say_what_people_answered(elm):
    elm.edit('["Yes"]', '["Yes, all days"]')
    (fault,) = elm.faults()
    assert fault.code == "no-people"
    assert '5 "Yes" and 1 "No"' in fault.message


def test_an_answer_that_nobody_gave_is_named_at_its_line(elm):
    elm.edit('"Man", "M"', '"Man", "M", "Bloke"')
    (note,) = elm.notes("answer-not-given")  # The ineligible gave "M".
    assert (note.row, note.fields["answers"], note.severity) == (12, ["Bloke"], "warning")


def test_options_override_the_file(elm):
    problem = elm.read(size=2, id_column="Name", household="Postcode")
    assert (problem.size, problem.ids[0], problem.household_columns) == (2, "Ada", ("Postcode",))


def test_a_household_column_may_share_its_name_with_a_feature(elm):
    elm.edit("region", "postcode", "quotas.csv")
    elm.edit("features.region", "features.postcode")
    elm.edit('["Street", "Postcode"]', '"Postcode"')
    problem = elm.read()
    assert problem.households.tolist() == [0, 0, 2, 3, 4]
    assert (
        elm.read(household=[name.lower() for name in problem.household_columns]).rows
        == problem.rows
    )


def test_titles_further_headers_totals_and_copies_are_not_people(elm):
    header, *people = (elm.folder / "export.csv").read_text().splitlines()
    imports = ",".join(['"{""ImportId"":""QID1""}"'] * 7)
    lines = ["Sign-ups so far", header, imports, *people, header, people[0], "Total: 6 responses"]
    elm.write("export.csv", "\n".join(lines))
    problem = elm.read()
    assert problem.ids == ("r1", "r2", "r3", "r5", "r6")
    uses = ("title", "header", "ineligible", "copies", "remark")
    assert [rows_used(problem, use) for use in uses] == [[1], [2, 3, 10], [7], [11], [12]]


def test_a_total_is_no_person_where_every_feature_is_derived(elm):
    elm.edit("gender,Female,1,2\ngender,Male,1,2\n", "", "quotas.csv")
    elm.edit('[features.gender]\nvalues = { Female = ["Woman", "F"], Male = ["Man", "M"] }', "")
    elm.add("Total,6", "export.csv")
    assert rows_used(elm.read(), "remark") == [8]


def test_somebody_who_signed_up_twice_is_still_doubted(elm):
    elm.add("r7,Ada,Woman,1999-05-20,1 Elm,AB1 2CD,Yes", "export.csv")
    elm.edit("Ada", "Ada Quill", "export.csv")
    assert [note.fields["rows"] for note in elm.notes("signed-up-twice")] == [[2, 8]]


def test_a_later_no_under_the_same_id_is_not_passed_over(elm):
    elm.add("r1,Ada,Woman,1999-05-20,1 Elm,AB1 2CD,No", "export.csv")
    assert [(fault.code, fault.row) for fault in elm.faults()] == [("repeated-id", 8)]
    elm.add('[[leave_out]]\nid = "r1"\nrow = 8\nreason = "She can come after all"')
    assert "r1" in elm.read().ids


def test_amendments_change_the_pool_and_not_the_export(elm):
    elm.add('[[leave_out]]\nid = "R2"\nreason = "Moved away"')
    elm.add('[[correct]]\nid = "r4"\ncolumn = "can you come?"\nanswer = "Yes"\nreason = "Rang"')
    elm.add('[[correct]]\nrow = 2\ncolumn = "Born"\nanswer = 1969-05-20\nreason = "A slip"')
    assert elm.values("age") == {"r1": "30+", "r3": "16-29", "r4": "30+", "r5": "30+", "r6": "30+"}
    assert rows_used(elm.read(), "listed") == [3]
    assert [note.row for note in elm.notes("answer-corrected")] == [2, 5]


@pytest.mark.parametrize("who", ['id = "r9"', "row = 1", 'id = "r1"\nrow = 3'])
def test_an_amendment_that_finds_nobody_is_refused(elm, who):
    elm.add(f'[[leave_out]]\n{who}\nreason = "Moved away"')
    assert [(fault.file, fault.row) for fault in elm.faults()] == [(str(elm.file), 22)]


def test_without_ids_the_pool_is_numbered(elm):
    elm.edit('id = "Response"\n', "")
    assert elm.read().ids == ("1", "2", "3", "4", "5")


def by_post(elm, keys, *rows):
    elm.write("post.csv", POST + "\n".join(rows))
    entry = f'{{ file = "post.csv", columns = {{ Born = "Birthday" }}{keys} }}'
    elm.edit('"export.csv"', f'["export.csv", {entry}]')


def test_a_second_file_may_have_other_headings_in_another_order(elm):
    by_post(elm, "", "Yes;AB2 3XY;9 Elm;2005-03-04;F;p1", "No;AB1 3XY;8 Elm;1970-03-04;M;p2")
    assert elm.values("region")["p1"] == "South"
    (note,) = elm.notes("not-in-pool")
    assert list(map(str, note.fields["rows"])) == ["5 (export.csv)", "3 (post.csv)"]


def test_a_row_that_two_files_have_needs_its_file(elm):
    by_post(elm, "", "Yes;AB2 3XY;9 Elm;2005-03-04;F;p1", "Yes;AB1 3XY;8 Elm;1970-03-04;M;p2")
    elm.add('[[leave_out]]\nrow = 2\nreason = "Moved away"')
    assert [fault.code for fault in elm.faults()] == ["unknown-row"]
    elm.add('file = "post.csv"')
    assert {"r1", "p1", "p2"} - set(elm.read().ids) == {"p1"}


def test_files_that_both_count_from_one_are_one_mistake_that_a_prefix_mends(elm):
    rows = [f"Yes;AB2 3XY;{10 + number} Elm;2005-03-04;F;r{number}" for number in (1, 2, 3)]
    by_post(elm, "", *rows)
    (fault,) = elm.faults()
    assert (fault.code, fault.fields["count"]) == ("repeated-id", 3)
    elm.edit('"Birthday" }', '"Birthday" }, id_prefix = "post-"')
    assert elm.read().ids[-3:] == ("post-r1", "post-r2", "post-r3")


def test_one_files_dates_do_not_prove_the_order_of_anothers(elm):
    elm.edit("1999-05-20", "20/05/1999", "export.csv")
    by_post(elm, "", "Yes;AB2 3XY;9 Elm;02/04/1997;F;p1")
    (fault,) = elm.faults()
    assert (fault.code, fault.file) == ("date-order", str(elm.folder / "post.csv"))
    elm.add("\nYes;AB2 3XY;8 Elm;02/25/1980;F;p2", "post.csv")
    assert elm.values("age")["p1"] == "30+"  # Born on 4 February, so 30 since a few weeks.


def test_a_look_up_is_asked_before_an_answer_counts_as_declined(elm):
    elm.add("unknown,South", "postcodes.csv")
    elm.edit("AB1 5EE", "Unknown", "export.csv")
    assert elm.values("region")["r6"] == "South"


def test_raw_ages_in_a_tidy_pool_are_one_fault():
    people = [{"age": age} for age in range(16, 90)]
    with pytest.raises(bylot.InputError) as caught:
        bylot.Problem.from_records(people, [("age", "16-29", 1, 1), ("age", "30+", 1, 1)])
    (fault,) = caught.value.faults
    assert (fault.code, fault.fields["count"]) == ("unknown-value", 74)
