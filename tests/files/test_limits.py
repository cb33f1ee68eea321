"""Each limit is reached, and refused by name when passed."""

import os
import struct
import sys
import zlib

import pytest
from files.saving import (
    MEANING,
    POOL,
    Tab,
    cells,
    faults,
    meaning,
    ods,
    read,
    unzipped,
    xlsx,
    zipped,
)

from bylot import InputError, read_problem
from bylot.files.formats.workbook import Workbook

SHEET = "xl/worksheets/sheet1.xml"


def refusal(folder, *files, **options):
    (fault,) = faults(folder, *files, **options)
    assert fault.code == "over-limit"
    return fault.message


def test_100_000_people(tmp_path):
    pool = "gender,age\n" + "Male,25+\n" * 100_000
    assert read(tmp_path, pool).ids[-1] == "100000"
    assert "100,000 people" in refusal(tmp_path, pool + "Male,25+\n")


def test_1000_seats(tmp_path):
    assert read(tmp_path, size=1000).size == 1000
    assert "1,000 seats" in refusal(tmp_path, size=1001)


def test_30_features(tmp_path):
    pool = ",".join(f"f{n}" for n in range(31)) + "\n" + "a," * 31
    quotas = "feature,value,min,max\n" + "".join(f"f{n},a,0,1\n" for n in range(30))
    assert len(read(tmp_path, pool, quotas).features) == 30
    assert "30 features" in refusal(tmp_path, pool, quotas + "f30,a,0,1")


def test_500_values(tmp_path):
    quotas = "feature,value,min,max\n" + "".join(f"ward,{n},0,1\n" for n in range(500))
    assert read(tmp_path, "ward\n499", quotas).codes.tolist() == [[499]]
    assert "500 values" in refusal(tmp_path, "ward\n499", quotas + "ward,500,0,1")


def test_50_megabytes(tmp_path):
    read(tmp_path)
    os.truncate(tmp_path / "pool", (50 << 20) + 1)
    with pytest.raises(InputError, match="50 MB a file"):
        read_problem(tmp_path / "pool", tmp_path / "quotas", 2)


def test_one_very_wide_row_does_not_widen_all_the_others(tmp_path):
    pool = POOL + "5,Cy,Male,25+\n" * 2000 + "," * 16_000 + "stray"
    assert "20,000,000 cells" in refusal(tmp_path, pool)


def test_a_workbook_that_unpacks_to_far_more_than_its_size(tmp_path):
    parts = unzipped(xlsx({"A": cells(POOL)}))
    parts[SHEET] += b" " * (51 << 20)
    assert "unpacks to 52 MB, but the limit is 50 MB" in refusal(tmp_path, zipped(parts))


def far_cell(content, claim="A1:XFD1048576"):
    parts = unzipped(xlsx({"A": cells(POOL)}))
    row = f'<row r="1048576"><c r="XFD1048576" s="0"{content}</row></sheetData>'
    parts[SHEET] = parts[SHEET].decode().replace("</sheetData>", row).replace("A1:D5", claim)
    return zipped(parts)


def test_a_stray_cell_in_the_far_corner(tmp_path):
    assert "row 1,048,576 and column 16,384" in refusal(tmp_path, far_cell("><v>1</v></c>"))


def test_a_far_cell_that_the_sheet_does_not_declare(tmp_path):
    assert "column 16,384" in refusal(tmp_path, far_cell("><v>1</v></c>", claim="A1:D5"))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
def test_a_far_cell_out_of_order_meets_the_cap_on_memory(tmp_path):
    data = far_cell('><v>1</v></c><c r="A1048576"><v>1</v></c>')
    assert "20,000,000 cells" in refusal(tmp_path, data)


def test_formatting_in_the_far_corner_is_harmless(tmp_path):
    assert meaning(read(tmp_path, far_cell("/>"))) == MEANING


def with_ods_rows(rows, columns, sheets, cell='office:value-type="float" office:value="1"'):
    """An ods file whose last sheet ends in a block of like cells."""
    parts = unzipped(ods(sheets))
    before, _, after = parts["content.xml"].decode().rpartition('"1048000"><table:table-cell')
    after = after.replace('"1024"', f'"{columns}" {cell}')
    parts["content.xml"] = f'{before}"{rows}"><table:table-cell{after}'
    return zipped(parts)


@pytest.mark.parametrize(
    ("rows", "columns", "words"),
    [
        (1, 10**6, "16,384 columns"),
        (10**9, 1, "1,048,576 rows"),
        (10**5, 1000, "20,000,000 cells"),
        (10**6, 4, "100,000 people"),
    ],
)
def test_the_repeats_of_an_ods_file_count(tmp_path, rows, columns, words):
    assert words in refusal(tmp_path, with_ods_rows(rows, columns, {"A": cells(POOL)}))


def test_formulas_copied_far_down_are_no_people(tmp_path):
    blank = 'table:formula="of:=T(0)" office:value-type="string" office:string-value=""'
    parts = unzipped(with_ods_rows(120_000, 1, {"A": cells(POOL)}, blank))
    assert len(Workbook("book", zipped(parts)).grids()[0].rows) == 5


def hidden_sheet(content):
    parts = unzipped(xlsx({"A": cells(POOL), "B": Tab([["x"]], hidden=True)}))
    name = SHEET.replace("1", "2")
    parts[name] = parts[name].replace(b"</row>", content + b"</row>")
    return zipped(parts)


@pytest.mark.parametrize(
    ("save", "code"),
    [
        (lambda: hidden_sheet(b'<c r="XFD9000"><v>1</v></c></row><row r="9000">'), None),
        (lambda: hidden_sheet(b'</row><row r="9000"><c r="XFD9000"><v>1</v></c>'), "over-limit"),
        (lambda: hidden_sheet(b'<c r="B1" t="s"><v>999</v></c>'), "damaged-workbook"),
        (
            lambda: with_ods_rows(10**6, 1000, {"A": cells(POOL), "B": Tab([], hidden=True)}),
            "over-limit",
        ),
    ],
    ids=["aborts the parser", "huge", "damaged", "huge ods"],
)
def test_a_hidden_sheet_that_cannot_be_read_refuses_nothing_and_is_told(save, code):
    book = Workbook("book", save())
    visible, hidden = book.grids()
    assert len(visible.rows) == 5
    assert [note.code for note in hidden.notes] == ["unread-sheet"]
    assert book.unread["B"].code == (code or "damaged-workbook")


def test_a_merged_range_ends_where_the_cells_do():
    parts = unzipped(xlsx({"A": Tab([["a", ""], ["", ""], [1, 2]], merged=("A1:B2",))}))
    parts[SHEET] = parts[SHEET].replace(b"A1:B2", b"A1:XFD1048576")
    assert Workbook("book", zipped(parts)).grids()[0].sheet.merged == (((1, 0), (3, 1)),)


def test_a_part_that_is_larger_than_it_declares(tmp_path):
    parts = unzipped(xlsx({"A": cells(POOL)}))
    sheet = parts[SHEET]
    parts[SHEET] += b" " * 1000
    data = zipped(parts)
    entry = data.rindex(SHEET.encode()) - 46
    packed = struct.unpack_from("<I", data, entry + 20)[0]
    true = struct.pack("<3I", zlib.crc32(parts[SHEET]), packed, len(parts[SHEET]))
    false = struct.pack("<3I", zlib.crc32(sheet), packed, len(sheet))
    assert faults(tmp_path, data.replace(true, false))[0].code == "damaged-workbook"


def test_an_ods_sheet_that_never_ends(tmp_path):
    parts = unzipped(ods({"A": cells(POOL)}))
    parts["content.xml"] = parts["content.xml"].partition(b"</table:table>")[0]
    assert faults(tmp_path, zipped(parts))[0].code == "damaged-workbook"


def test_no_entity_is_expanded(tmp_path):
    parts = unzipped(xlsx({"A": cells(POOL)}))
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    strings = parts["xl/sharedStrings.xml"].decode().replace("Ann", "&e9;")
    doctype = f'<!DOCTYPE sst [<!ENTITY e0 "ha">{entities}]><sst'
    parts["xl/sharedStrings.xml"] = strings.replace("<sst", doctype)
    assert faults(tmp_path, zipped(parts))[0].code == "damaged-workbook"


def test_a_formula_that_an_ods_file_repeats_millions_of_times(tmp_path):
    data = with_ods_rows(10**6, 15, {"A": cells(POOL)}, 'table:formula="of:=1"')
    assert "1,000,000 cells" in refusal(tmp_path, data)
