"""People, addresses, targets and sheets that a reader could lose without a word."""

import pytest
from files import saving
from files.saving import Formula, Tab, unzipped, xlsx, zipped
from files.town import HEADER, PEOPLE, POOL, SEATS, TABLE, csv

import bylot
from bylot.files.headings import columns_meaning


def read(folder, rows, **options):
    content = rows if isinstance(rows, bytes) else csv({"": rows})
    return saving.read(folder, content, csv({"": TABLE}), SEATS, **options)


def with_streets(*streets):
    changed = [[*row[:2], street, *row[3:]] for row, street in zip(PEOPLE, streets, strict=False)]
    return [HEADER, *changed, *PEOPLE[len(streets) :]]


def test_a_line_pasted_into_one_cell_is_refused(tmp_path):
    with pytest.raises(bylot.InputError, match=r"row 25: .* all in one cell"):
        read(tmp_path, [*POOL[:-1], [",".join(POOL[-1])]])


@pytest.mark.parametrize(
    ("heading", "cell", "named"),
    [
        ("Numéro de dossier", lambda turn: 7 * turn % 24, True),
        ("Löpnummer", lambda turn: 3 * turn, True),
        ("minutes", lambda turn: 7 * turn % 24, False),
        ("house number", lambda turn: 7 * turn % 24, False),
        ("joined", lambda turn: f"2024-05-{turn + 1:02}", False),
    ],
)
def test_own_numbers_are_named_in_any_column(tmp_path, heading, cell, named):
    rows = [["", *row[1:], cell(turn)] for turn, row in enumerate(PEOPLE)]
    notes = read(tmp_path, [["remark", *HEADER[1:], heading], *rows]).notes
    assert [note.fields["heading"] for note in notes] == [heading] * named


def test_ids_are_found_in_the_upper_row_of_a_split_header(tmp_path):
    upper = ["id", "About you", "", "sex", "More", ""]
    lower = ["", "name", "street", "", "age", "ward"]
    assert read(tmp_path, [upper, lower, *PEOPLE]).ids == tuple(row[0] for row in PEOPLE)


def test_an_unknown_word_for_no_address_is_pointed_out_but_a_couples_cottage_is_not(tmp_path):
    rows = with_streets("okänd", "Rose Cottage", "Okänd", "Rose Cottage", "okänd")
    (note,) = read(tmp_path, rows, household="street").notes
    assert (note.code, note.fields["groups"]) == ("household-placeholder", [[2, 4, 6]])


def test_an_unknown_abbreviation_is_near_the_one_word_that_it_starts(tmp_path):
    rows = with_streets("Storgatan 4", "Storg. 5", "Storg. 4", "Lillgatan 6", "Lill 6")
    (note,) = read(tmp_path, rows, household="street").notes
    assert (note.code, note.fields["groups"]) == ("household-near-address", [[2, 4]])


@pytest.mark.parametrize(
    ("meaning", "headings"),
    [
        ("family name", ["Surnames", "Last names", "Family names"]),
        ("name", ["Full names"]),
        ("address", ["primary_address1"]),
        ("postcode", ["primary_zip"]),
        ("house number", ["House no.", "Hausnummer", "Nr domu"]),
    ],
)
def test_the_headings_of_common_exports_are_known(meaning, headings):
    assert columns_meaning(headings, meaning) == list(range(len(headings)))


def test_error_cells_and_a_damaged_hidden_sheet_reach_the_notes(tmp_path):
    rows = with_streets(Formula("NA()", "#N/A"))
    parts = unzipped(xlsx({"Pool": rows, "Old": Tab(POOL, hidden=True)}))
    parts["xl/worksheets/sheet2.xml"] = parts["xl/worksheets/sheet2.xml"][:-200]
    notes = read(tmp_path, zipped(parts)).notes
    assert {note.code for note in notes} == {"error-cells", "unread-sheet"}


TARGETS = [["id", "chance"], *([row[0], SEATS / len(PEOPLE)] for row in PEOPLE)]


def targets(folder, sheets, **options):
    (folder / "targets").write_bytes(xlsx(sheets))
    return bylot.read_targets(folder / "targets", read(folder, POOL), **options)


@pytest.mark.parametrize(
    "sheets",
    [
        {"A": TARGETS[:-1], "Late": TARGETS[-1:]},
        {"A": TARGETS, "Corrected": [["P12", 0.5]]},
        {"A": [["P12", 0.5], *TARGETS]},
        {"A": [TARGETS[0], [*TARGETS[1], "", "P12", "50%"], *TARGETS[2:]]},
        {
            "A": [["probability", *range(SEATS)], [0.97, *range(SEATS)]],
            "B": [[0.03, *range(1, 21)]],
        },
    ],
)
def test_targets_outside_their_table_are_refused(tmp_path, sheets):
    with pytest.raises(bylot.InputError) as caught:
        targets(tmp_path, sheets)
    assert [fault.code for fault in caught.value.faults] == ["unread-targets"]


def test_the_pool_marks_and_sheets_that_are_not_named_do_not_refuse_targets(tmp_path):
    due = dict(TARGETS[1:])
    sheets = {"Pool": POOL, "A": TARGETS, "Came": [["P12", 1]], "Copy": TARGETS[1:3]}
    assert targets(tmp_path, sheets) == pytest.approx(due)
    assert targets(tmp_path, {**sheets, "Old": [["P12", 0.5]]}, sheet="A") == pytest.approx(due)
