"""What a sheet shows: number formats, merged cells, hidden parts and formulas."""

import datetime
import re
from pathlib import Path

import pytest
from files.saving import Formatted, Formula, Tab, ods, unzipped, xlsx, zipped

from bylot.files.formats.workbook import Workbook
from bylot.files.table import stored_text

SHEET = "xl/worksheets/sheet1.xml"
SAVED = Path(__file__).parent / "libreoffice"
PHONE = "[<=9999999]###-####;(###) ###-####"

# A value, its format, and what a spreadsheet shows, which is also what is read.
LABELS = [
    (1, '"V"000', "V001"),
    (1234, r"\V000", "V1234"),
    (7, '"P-"0', "P-7"),
    (7, '"ID "000', "ID 007"),
    (7, '0"/24"', "7/24"),
    (7, '"2024-"0000', "2024-0007"),
    (1066, "00000", "01066"),
    (1066, '[$-407]"D-"00000', "D-01066"),
    (10661234, "00000-0000", "01066-1234"),
    (11455, r"000\ 00", "114 55"),
    (5551234, PHONE, "555-1234"),
    (2025551234, PHONE, "(202) 555-1234"),
    (612345678, r'0#" "##" "##" "##" "##', "06 12 34 56 78"),
    (0, "000;-000;[Red]00", "00"),
    ("ab", '"ID-"@', "ID-ab"),
    (0.5, "0%", "50%"),
    (0.07, "0%", "7%"),
    (48, '0"%"', "48%"),
]
# The same, and then the text that is read instead.
QUANTITIES = [
    (0.1234, "0%", "12%", "12.34%"),
    (0.5, "0.00%", "50.00%", "50%"),
    (12.34, r"0.0\ \%", "12.3 %", "12.34%"),
    (5, "0.00", "5.00", "5"),
    (0, "0.00", "0.00", "0"),
    (1234, "#,##0", "1,234", "1234"),
    (1234, r"#\ ##0", "1 234", "1234"),
    (5, '0 "seats"', "5 seats", "5"),
    (5, '00 "seats"', "05 seats", "5"),
    (5, '"min. "0', "min. 5", "5"),
    (5, '"$"#,##0_)', "$5", "5"),
    (123456789012, "0.00E+00", "1.23E+11", "123456789012"),
    (4.6, "0", "5", "4.6"),
    (4.6, "000", "005", "4.6"),
    (0, '0;-0;"-"', "-", "0"),
    (3, ";;;", "", "3"),
    (1, '[=1]"yes";"no"', "yes", "1"),
    ("18-24", '@" years"', "18-24 years", "18-24"),
    (datetime.date(2024, 1, 5), "dd mmm", "05 Jan", "2024-01-05"),
]
CASES = [(*case, case[2]) for case in LABELS] + QUANTITIES
# The files in SAVED are `xlsx(BOOK)`, converted by `soffice --headless --convert-to`.
BOOK = {
    "Formats": [[Formatted(*case[:3]) for case in CASES]],
    "Layout": Tab(
        [["a", "", 1], ["", "", 2], ["b", Formula("=1-1"), 3], ["", Formula("=NA()"), 4]],
        hidden_rows=(2, 9),
        hidden_columns=(2, 7),
        merged=("A1:B2", "A3:A4"),
    ),
    "Old": Tab([["x", Formula('=""')]], hidden=True),
}

both = pytest.mark.parametrize("save", [xlsx, ods])
libreoffice = pytest.mark.parametrize("ending", ["xlsx", "ods", "xls"])


def grid_of(data, **options):
    return Workbook("book", data, **options).grids()[0]


def edited(data, part, edit):
    parts = unzipped(data)
    parts[part] = edit(parts[part].decode())
    return zipped(parts)


@both
def test_a_format_counts_where_it_makes_a_label_or_a_percentage(save):
    assert list(grid_of(save(BOOK)).rows[0]) == [case[3] for case in CASES]


@libreoffice
def test_a_workbook_saved_by_libreoffice_reads_alike(ending):
    formats, layout, old = Workbook("book", (SAVED / f"book.{ending}").read_bytes()).grids()
    assert list(formats.rows[0]) == [case[3] for case in CASES]
    assert layout.rows == [("a", "", "1"), ("a", "", "2"), ("b", "0", "3"), ("b", "", "4")]
    assert layout.sheet == ("Layout", False, {2}, {2}, set(), (((1, 0), (2, 1)), ((3, 0), (4, 0))))
    assert [(note.code, note.fields["cell"]) for note in layout.notes] == [("error-cells", "B4")]
    assert (old.sheet.hidden, old.sheet.uncalculated, old.rows[0][0]) == (True, set(), "x")


@pytest.mark.parametrize(
    ("value", "shown", "read"),
    [
        (1234, "1.234", "1234"),
        (1234, "1\u202f234,00 €", "1234"),
        (1234567, "12,34,567", "1234567"),
        (0.125, "12,5\u00a0%", "12.5%"),
        (0.5, "%50", "50%"),
        (12, "١٢", "12"),
    ],
)
def test_the_locale_of_an_ods_file_changes_no_quantity(value, shown, read):
    assert grid_of(ods({"A": [[Formatted(value, "", shown)]]})).rows == [(read,)]


@both
def test_an_id_that_needs_no_zeros_keeps_the_prefix_of_its_column(save):
    rows = [[Formatted(number, '"ID "000', f"ID {number:03}")] for number in (1000, 99, 100)]
    assert grid_of(save({"A": rows})).rows == [("ID 1000",), ("ID 099",), ("ID 100",)]


@both
def test_the_stored_text_stays_within_reach(save):
    data = save({"A": [[Formatted(1, "00", "01"), Formatted(0.5, "0%", "50%"), "02"]]})
    (row,) = grid_of(data).rows
    assert row == ("01", "50%", "02")
    assert list(map(stored_text, row)) == ["1", "0.5", "02"]
    assert grid_of(data, formatted=False).rows == [("1", "0.5", "02")]


@pytest.mark.parametrize(("save", "below"), [(xlsx, "b"), (ods, "")])
def test_unformatted_reading_merges_only_what_the_first_release_did(save, below):
    rows = grid_of(save({"A": BOOK["Layout"]}), formatted=False).rows
    assert [row[0] for row in rows] == ["a", "", "b", below]


@both
def test_merged_and_hidden_parts_are_told(save):
    _, layout, old = Workbook("book", save(BOOK)).grids()
    assert [row[0] for row in layout.rows] == ["a", "a", "b", "b"]
    assert layout.sheet.merged == (((1, 0), (2, 1)), ((3, 0), (4, 0)))
    assert (layout.sheet.hidden_rows, layout.sheet.hidden_columns) == ({2}, {2})
    assert (layout.sheet.hidden, old.sheet.hidden) == (False, True)


@both
def test_a_formula_with_no_result_or_a_placeholder_is_uncalculated(save):
    rows = [
        [Formula("=2+2"), Formula("=2+2", 0), Formula("=2-2", 0), 0],
        [Formula("=2+2", 4), Formula("=2+3", 0), Formula("=2+2", 4), 0],
    ]
    assert grid_of(save({"A": rows})).sheet.uncalculated == {(1, 0), (1, 1), (2, 1)}


def test_a_zero_that_was_calculated_is_a_result():
    assert not grid_of(xlsx({"A": [[Formula("=2-2", 0)]]}, calculated=True)).sheet.uncalculated


@pytest.mark.parametrize(("program", "found"), [("ODFPY/1.4", {(1, 0)}), ("LibreOffice/7", set())])
def test_a_zero_in_an_ods_file_is_trusted_by_the_program_that_saved_it(program, found):
    parts = unzipped(ods({"A": [[Formatted(Formula("=2-2", 0), "0", "0")]]}))
    parts["meta.xml"] = f"<office:meta><meta:generator>{program}</meta:generator></office:meta>"
    assert grid_of(zipped(parts)).sheet.uncalculated == found


@pytest.mark.parametrize(
    "edit",
    [
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r' r="[B-Z]\d+"', "", xml),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r'( r="\w+")( s="\d+")', r"\2\1", xml).replace('"', "'"),
    ],
    ids=["no addresses", "some addresses", "prefixes", "other order and quotes"],
)
def test_other_programs_spell_an_xlsx_sheet_in_other_ways(edit):
    rows = [["a", "b", "c"], [Formatted(1, "00", ""), Formula("=1"), Formatted(2, "000", "")]]
    grid = grid_of(edited(xlsx({"A": Tab(rows, hidden_rows=(2,))}), SHEET, edit))
    assert grid.rows[1] == ("01", "", "002")
    assert (grid.sheet.hidden_rows, grid.sheet.uncalculated) == ({2}, {(2, 1)})


def test_repeated_rows_and_cells_of_an_ods_sheet_keep_their_places():
    def repeat(xml):
        filtered = '<table:table-row table:number-rows-repeated="2" table:visibility="filter">'
        xml = xml.replace("<table:table-row>", filtered, 1)
        return xml.replace("cell office:", 'cell table:number-columns-repeated="2" office:')

    rows = [["a", Formatted(1, "00", "01")], ["", Formatted(2, "00", "02")]]
    grid = grid_of(edited(ods({"A": rows}), "content.xml", repeat))
    assert grid.rows == [("a", "a", "01", "01"), ("a", "a", "01", "01"), ("", "02", "02", "")]
    assert grid.sheet.hidden_rows == {1, 2}
