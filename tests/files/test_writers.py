"""The selected and remaining tables."""

import codecs
import csv

import pytest
from files.saving import POOL, cells, delimited, read, text_cells, xlsx

from bylot import InputError
from bylot.files.atomic import publish_folder
from bylot.files.readers import read_table
from bylot.files.writers import csv_bytes, panel_sheets, workbook_bytes

FORMULAS = ["=1+1", "@name", "+44 7123", "-1+1", " =A1", "\tx", "'=1", "''@"]
PLAIN = ["07123", "Zoë", "'t Hart", "-5", "<r>x</r>", "http://a.example", 'a,"b"\nc', "{=1}"]


def write_result(problem, members, folder):
    sheets = panel_sheets(problem, members)
    files = {f"{name}.csv": csv_bytes(rows) for name, rows in sheets.items()}
    publish_folder(folder, files | {"panel.xlsx": workbook_bytes(sheets)})


def saved(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


def test_the_tables_split_the_pool_and_keep_its_columns(tmp_path):
    write_result(read(tmp_path), ["4", "1"], tmp_path / "out")
    header, zoe, jose, ann, bob = (line.split(",") for line in POOL.splitlines())
    book = (tmp_path / "out/panel.xlsx").read_bytes()
    assert saved(tmp_path / "out/selected.csv") == text_cells(book, 1) == [header, zoe, bob]
    assert saved(tmp_path / "out/remaining.csv") == text_cells(book, 2) == [header, jose, ann]
    assert (tmp_path / "out/selected.csv").read_bytes().startswith(codecs.BOM_UTF8)


def test_a_pool_with_no_ids_gains_a_column_that_reads_back(tmp_path):
    write_result(read(tmp_path, "gender,age\nMale,25+\nFemale,25+\n"), ["1"], tmp_path / "out")
    assert read(tmp_path, (tmp_path / "out/remaining.csv").read_bytes()).ids == ("2",)


def test_formulas_stay_text_and_every_cell_reads_back_unchanged(tmp_path):
    names = FORMULAS + PLAIN
    rows = [cells(POOL)[0], *([n, name, "Male", "25+"] for n, name in enumerate(names))]
    guarded = ["'" + name for name in FORMULAS] + PLAIN
    text = delimited([rows[0], *([n, name, "Male", "25+"] for n, name in enumerate(guarded))])
    problem = read(tmp_path, text)
    write_result(problem, problem.ids, tmp_path / "out")
    assert [row[1] for row in saved(tmp_path / "out/selected.csv")[1:]] == guarded
    book = (tmp_path / "out/panel.xlsx").read_bytes()
    assert [row[1] for row in text_cells(book, 1)[1:]] == names
    assert [row[1] for row in read_table(tmp_path / "out/selected.csv").rows] == names


def test_an_apostrophe_in_a_workbook_is_the_user_s_own(tmp_path):
    book = xlsx({"A": [*cells(POOL), [5, "'=1", "Male", "25+"]]})
    assert read(tmp_path, book).rows[4][1] == "'=1"


def test_a_second_run_never_overwrites_the_first(tmp_path):
    problem = read(tmp_path)
    write_result(problem, ["1", "2"], tmp_path / "out")
    before = {file.name: file.read_bytes() for file in (tmp_path / "out").iterdir()}
    with pytest.raises(InputError, match="nothing is overwritten"):
        write_result(problem, ["3", "4"], tmp_path / "out")
    assert {file.name: file.read_bytes() for file in (tmp_path / "out").iterdir()} == before
    assert sorted(before) == ["panel.xlsx", "remaining.csv", "selected.csv"]


def test_a_member_who_is_not_in_the_pool_is_refused(tmp_path):
    with pytest.raises(InputError, match='"9"'):
        write_result(read(tmp_path), ["1", "9"], tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("cell", "stored"),
    [
        ("a\r\nb\x0b", "a_x000D_\nb_x000B_"),
        ("_x000D_", "_x005F_x000D_"),
        ("<r>a\r\nb</r>", "<r>a_x000D_\nb</r>"),
        ("<r>" + "x" * 40_000 + "</r>", "<r>" + "x" * 32_764),
        ("😀" * 20_000, "😀" * 16_383),  # Excel counts each as two.
        ("Zo\udceb", "Zo?"),
    ],
    ids=["controls", "escape", "markup", "long markup", "long emoji", "surrogate"],
)
def test_awkward_text_is_escaped_once_and_cut_to_what_excel_holds(cell, stored):
    assert text_cells(workbook_bytes({"A": [["name"], [cell]]}), 1) == [["name"], [stored]]
