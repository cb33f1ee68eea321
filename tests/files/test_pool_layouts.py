"""Pools on several sheets, in several tables or under several header rows, and their account."""

import json
import pickle

import pytest
from files import saving
from files.saving import Formula, Tab, places, xlsx
from files.town import (
    FORMATS,
    HEADER,
    MEANING,
    PEOPLE,
    POOL,
    SEATS,
    TABLE,
    WORKBOOKS,
    beside,
    csv,
    meaning,
    reordered,
)

import bylot
from bylot.cli.app import run

FIRST = POOL[:17]
LATE = PEOPLE[16:]
SHUFFLED = reordered([HEADER, *LATE], [5, 2, 3, 0, 1, 4])


def read(folder, pool, **options):
    content = pool if isinstance(pool, bytes) else csv({"": pool})
    return saving.read(folder, content, csv({"": TABLE}), SEATS, **options)


def refusal(folder, pool, **options):
    with pytest.raises(bylot.InputError) as caught:
        read(folder, pool, **options)
    return caught.value


def warnings(problem):
    return [note for note in problem.notes if note.severity == "warning"]


@pytest.mark.parametrize("save", FORMATS)
@pytest.mark.parametrize(
    "rows",
    [
        [*FIRST, [], ["Sent by post"], *SHUFFLED],
        [*FIRST, *reordered([HEADER, *LATE], [0, 2, 1, 3, 4, 5])],
        beside(FIRST, SHUFFLED),
        beside(FIRST, [HEADER, *LATE], gap=0),
    ],
)
def test_a_second_table_of_people_is_read_by_its_own_header(tmp_path, save, rows):
    problem = read(tmp_path, save({"A": rows}))
    assert [list(row) for row in problem.rows] == PEOPLE
    assert [note.code for note in warnings(problem)] == ["tables-joined"]


@pytest.mark.parametrize("save", WORKBOOKS)
def test_people_on_two_sheets_are_one_pool_and_faults_name_the_sheet(tmp_path, save):
    problem = read(tmp_path, save({"Web": FIRST, "Notes": [["Hello"]], "Post": SHUFFLED}))
    assert meaning(problem) == MEANING
    assert [note.fields["sheets"] for note in warnings(problem)] == [["Web", "Post"]]
    book = save({"Web": FIRST, "Post": [HEADER, ["P10", *LATE[0][1:]]]})
    error = refusal(tmp_path, book, pool_sheet="Web,Post")
    (fault,) = pickle.loads(pickle.dumps(error)).faults
    assert (fault.code, fault.file[-6:], fault.row) == ("repeated-id", '"Post"', 2)
    assert 'row 2 (sheet "Web")' in fault.message


@pytest.mark.parametrize("save", WORKBOOKS)
@pytest.mark.parametrize(
    "second",
    [
        LATE,
        [["Nr", "Naam", "Straat", "Geslacht", "Leeftijd", "Wijk"], *LATE],
        [["id", "name", "street", "gender", "age", "ward"], *LATE],
        [HEADER[:3], *(person[:3] for person in LATE)],
        [[*person[:3], "V", "jong", "Haven"] for person in LATE],
        Tab([HEADER, *LATE], hidden=True),
    ],
)
def test_people_on_a_sheet_that_is_not_read_are_counted_in_a_warning(tmp_path, save, second):
    problem = read(tmp_path, save({"Post": second, "Web": FIRST}))
    (warning,) = warnings(problem)
    assert (warning.code, warning.file[-6:], warning.fields["count"]) == ("left-out", '"Post"', 8)


@pytest.mark.parametrize("second", [LATE, [[f"{name}2" for name in HEADER], *LATE]])
@pytest.mark.parametrize("side", [1, -1])
def test_people_beside_the_table_are_never_dropped_in_silence(tmp_path, second, side):
    problem = read(tmp_path, beside(*[FIRST, [[], *second]][::side]))
    assert [note.fields["count"] for note in warnings(problem) if note.code == "left-out"] == [8]


def test_people_under_the_header_again_are_read_with_a_warning(tmp_path):
    problem = read(tmp_path, [*FIRST, [], HEADER, *LATE])
    assert meaning(problem) == MEANING
    assert places(warnings(problem)) == [("passed-over", 19, None)]


def test_a_sheet_of_a_form_s_choices_holds_no_people(tmp_path):
    choices = [HEADER[3:], ["woman", "under 30", "Hill"], ["man", "over 64", "Harbour"]]
    problem = read(tmp_path, xlsx({"Lists": choices, "People": POOL}))
    assert (meaning(problem), problem.notes) == (MEANING, ())


def test_naming_a_sheet_still_names_who_is_left_out(tmp_path):
    book = xlsx({"Web": FIRST, "Post": SHUFFLED, "Backup": FIRST})
    problem = read(tmp_path, book, pool_sheet="Web")
    found = [(note.file[-5:], note.severity, note.fields["count"]) for note in problem.notes]
    assert found == [('Post"', "warning", 8), ('ckup"', "note", 16)]


@pytest.mark.parametrize(
    "sheets",
    [
        {"All": POOL, "First round": POOL[:5]},
        {"selected": FIRST, "remaining": [HEADER, *LATE]},
        {"Anmeldungen": FIRST, "Absagen": [HEADER, *LATE]},
        {"A": [row[1:] for row in POOL], "B": POOL[:5]},
    ],
)
def test_sheets_that_may_be_copies_or_not_for_drawing_are_never_joined_unasked(tmp_path, sheets):
    (fault,) = refusal(tmp_path, xlsx(sheets)).faults
    assert (fault.code, fault.fields["sheets"]) == ("which-sheet", list(sheets))


def test_a_sheet_that_lacks_the_household_column_is_refused(tmp_path):
    book = xlsx({"Web": FIRST, "Post": [["id", "name", "road", *HEADER[3:]], *LATE]})
    (fault,) = refusal(tmp_path, book, household="street").faults
    assert (fault.code, fault.file[-6:]) == ("missing-column", '"Post"')


@pytest.mark.parametrize("save", FORMATS)
@pytest.mark.parametrize("at", [1, 9, 17])
@pytest.mark.parametrize("lacking", [1, 2, 3])
def test_sign_ups_with_no_id_and_empty_cells_are_refused(tmp_path, save, at, lacking):
    late = [["", *person[1:-lacking]] for person in LATE[:2]]
    faults = refusal(tmp_path, save({"A": [*FIRST[:at], *late, *FIRST[at:]]})).faults
    assert places(faults) == [("blank-id", at + 1, "id")]
    assert f"row {at + 2}" in faults[0].message


def test_formulas_dragged_below_the_people_are_still_no_people(tmp_path):
    problem = read(tmp_path, [*POOL, *[["", "", "", "", "over 64", "Hill"]] * 3])
    assert meaning(problem) == MEANING
    assert places(warnings(problem)) == [("passed-over", 26, None)]


@pytest.mark.parametrize("save", WORKBOOKS)
def test_hidden_rows_are_read_and_counted(tmp_path, save):
    problem = read(tmp_path, save({"A": Tab(POOL, hidden_rows=(2, 3, 4, 9))}))
    assert meaning(problem) == MEANING
    (warning,) = warnings(problem)
    assert (warning.fields["count"], warning.fields["rows"]) == (4, ["2 to 4", "9"])


def test_only_a_needed_formula_must_have_been_calculated(tmp_path):
    rows = [[*HEADER, "score"], *([*person, Formula("=1")] for person in PEOPLE)]
    assert [note.code for note in warnings(read(tmp_path, xlsx({"A": rows})))] == ["uncalculated"]
    rows[4][2] = Formula("=A1")
    (fault,) = refusal(tmp_path, xlsx({"A": rows}), household="street").faults
    assert fault.fields["cells"] == ["C5"]


QUESTIONS = ["Kennung", "Ihr Name", "Wo wohnen Sie?", "Ihr Geschlecht", "Ihr Alter", "Ihr Bezirk"]
IMPORT = [f'{{"ImportId":"QID{number}"}}' for number in range(6)]
HEADERS = [
    [HEADER, QUESTIONS],
    [HEADER, QUESTIONS, IMPORT],
    [["id", "Q1", "Q2", "Q3", "Q4", "Q5"], ["", *HEADER[1:]], IMPORT],
    [["id", "Contact", "", *HEADER[3:]], ["", "name", "street", *["Réponse"] * 3]],
    [["id", "About you", "", "sex", "age", ""], ["", "name", "street", "Response", "", "ward"]],
]


@pytest.mark.parametrize("save", FORMATS)
@pytest.mark.parametrize("header", HEADERS)
def test_a_survey_s_header_may_have_several_rows(tmp_path, save, header):
    content = save({"A": [*header, *PEOPLE]})
    problem = read(tmp_path, content, id_column="id", household="street")
    assert meaning(problem) == MEANING
    assert list(problem.columns) == HEADER
    assert warnings(problem) == []


def test_further_header_rows_are_not_offered_as_values(tmp_path):
    (tmp_path / "pool").write_bytes(csv({"": [*HEADERS[1], *PEOPLE]}))
    assert set(bylot.read_columns(tmp_path / "pool")["sex"]) == {"woman", "man"}


def test_a_first_person_whose_every_value_is_wrong_is_no_header(tmp_path):
    faults = refusal(tmp_path, [HEADER, [*PEOPLE[0][:3], "x", "y", "z"], *PEOPLE[1:]]).faults
    assert {(fault.code, fault.row) for fault in faults} == {("unknown-value", 2)}


@pytest.mark.parametrize("heading", ["Lfd. Nr.", "N°", "Sorszám", "#", "Juokseva", ""])
def test_the_organiser_s_own_numbers_are_named_and_the_ids_stay_row_numbers(tmp_path, heading):
    rows = [[3 * turn + 2, *person[1:]] for turn, person in enumerate(PEOPLE)]
    problem = read(tmp_path, [[heading, *HEADER[1:]], *rows])
    assert problem.ids[:2] == ("1", "2")
    (warning,) = warnings(problem)
    assert (warning.code, warning.fields["heading"]) == ("id-assumed", heading)


def test_a_household_heading_may_have_commas(tmp_path):
    rows = [["id", "name", "Straße, Nr., Stock", *HEADER[3:]], *PEOPLE]
    problem = read(tmp_path, rows, household=["ward", "Straße", "Nr.", "Stock"])
    assert problem.household_columns == ("ward", "Straße, Nr., Stock")


def test_the_account_says_what_became_of_each_row_of_each_sheet(tmp_path):
    sheets = {
        "People": [["Spring assembly"], *POOL, PEOPLE[0], ["Checked: Monday"]],
        "Quotas": beside([*TABLE, ["ward", "Total", 20, 20]], [["comment"], ["ask the clerk"]]),
        "Help": Tab([["Fill in each row"]], hidden=True),
    }
    path = tmp_path / "all.xlsx"
    path.write_bytes(xlsx(sheets))
    account = bylot.read_problem(path, path, SEATS).account
    assert [(p.file.split('"')[1], p.use, p.rows, "".join(p.columns)) for p in account] == [
        ("People", "title", ((1, 1),), ""),
        ("People", "header", ((2, 2),), ""),
        ("People", "people", ((3, 26),), ""),
        ("People", "copies", ((27, 27),), ""),
        ("People", "remark", ((28, 28),), ""),
        ("Quotas", "header", ((1, 1),), "ABCD"),
        ("Quotas", "beside", ((1, 2),), "F"),
        ("Quotas", "quotas", ((2, 9),), "ABCD"),
        ("Quotas", "total", ((10, 10),), "ABCD"),
        ("Help", "other", ((1, 1),), ""),
    ]


@pytest.mark.parametrize("late", [[], [["", *LATE[0][1:]]]])
def test_check_prints_the_account_also_when_it_refuses(tmp_path, capsys, late):
    (tmp_path / "pool").write_bytes(csv({"": [*POOL, *late]}))
    (tmp_path / "quotas").write_bytes(csv({"": TABLE}))
    line = ["check", str(tmp_path / "pool"), str(tmp_path / "quotas"), "--size", str(SEATS)]
    run(line)
    assert "pool, rows 2 to 25: read as 24 people\n" in capsys.readouterr().out
    run([*line, "--json"])
    uses = [part["use"] for part in json.loads(capsys.readouterr().out)["account"]]
    assert uses == ["header", "people", *["refused"] * len(late), "header", "quotas"]
