"""CSV files as people save them."""

import subprocess
import sys

import pytest
from files.saving import MEANING, POOL, QUOTAS, cells, delimited, faults, meaning, places, read

from bylot import InputError, read_problem
from bylot.files.readers import read_table

SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "sep line": lambda text: "sep=~\r\n" + text.replace(",", "~"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "doubled cr": lambda text: text.replace("\n", "\r\r\n"),
    "titles": lambda text: "Gender\nRound 2, as of May, final, signed, sent\n\n" + text,
    "title with another separator": lambda text: "a, b, c, d, e\n" + text.replace(",", ";"),
    "empty rows": lambda text: text.replace("\n", "\n,,,\n \n"),
    "empty columns": lambda text: "".join(f",{line},,\n" for line in text.splitlines()),
    "footer": lambda text: text + "\nSource: council, 2024\nChecked by the clerk\nTotal,,4,4\n",
    "header twice": lambda text: text + text.splitlines()[0],
    "padded quotes": lambda text: delimited(cells(text), quoting=1).replace('","', '" , "'),
    "ctrl-z": lambda text: text + "\x1a",
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_saved_another_way_reads_as_the_clean_one(tmp_path, way):
    problem = read(tmp_path, SAVED[way](POOL), SAVED[way](QUOTAS))
    assert meaning(problem) == MEANING
    name = problem.columns.index("name")
    assert [row[name] for row in problem.rows] == ["Zoë", "José", "Ann", "Bob"]


def test_clean_files_give_no_notes(tmp_path):
    assert read(tmp_path).notes == ()


def test_kept_cells_are_not_altered(tmp_path):
    name = ' Zoe\u0308  "Z",\r\n07123 '
    rows = cells(POOL)
    rows[1][1] = name
    assert read(tmp_path, delimited(rows)).rows[0][1] == name


def test_rows_are_numbered_as_a_spreadsheet_shows_them(tmp_path):
    pool = "sep=,\nTitle\n\n" + POOL.replace("Zoë", '"Zoë\nSmith"').replace("Bob,Male", "Bob,Mal")
    assert places(faults(tmp_path, pool)) == [("unknown-value", 7, "gender")]


def test_commas_in_a_table_of_one_column_belong_to_the_cells(tmp_path):
    quotas = "feature;value;min;max\ndrives;Yes, often;1;1\ndrives;No;0;1\n"
    assert read(tmp_path, "drives\nYes, often\nNo\n", quotas).rows == (("Yes, often",), ("No",))


@pytest.mark.parametrize(
    ("page", "name"),
    [("cp1252", "Søren Strauß"), ("cp1250", "Łukasz Wałęsa"), ("mac_roman", "José Müller")],
)
def test_a_code_page_that_alone_gives_real_words_is_used_and_noted(tmp_path, page, name):
    problem = read(tmp_path, POOL.replace("José", name).replace("Zoë", "Zoe").encode(page))
    assert problem.rows[1][1] == name
    assert [note.code for note in problem.notes] == ["encoding-assumed"]


@pytest.mark.parametrize(
    ("page", "word"),
    [("cp1251", "Женщина"), ("cp1253", "Γυναίκα"), ("cp1255", "אישה"), ("cp932", "女性")],
)
def test_the_other_file_settles_a_code_page(tmp_path, page, word):
    pool = POOL.replace("Female", word).replace("ë", "e").replace("é", "e")
    quotas = QUOTAS.replace("Female", word)
    assert read(tmp_path, pool.encode(page), quotas).rows[0][2] == word
    assert read(tmp_path, pool, quotas.encode(page)).quotas[0].value == word


def test_an_ambiguous_code_page_names_the_option_that_settles_it(tmp_path):
    pool = POOL.replace("Zoë", "Ольга").replace("José", "Иван").encode("cp1251")
    (fault,) = faults(tmp_path, pool)
    assert "--encoding" in fault.message
    assert 'cp1251 gives "Ольга"' in fault.message
    assert read(tmp_path, pool, QUOTAS.encode("utf-16"), encoding="cp1251").rows[1][1] == "Иван"


def test_a_file_pasted_from_two_encodings_is_refused_at_the_join(tmp_path):
    pool = POOL.encode() + "5,René,Male,25+\n".encode("cp1252")
    assert places(faults(tmp_path, pool)) == [("bad-encoding", 6, None)]


@pytest.mark.parametrize("name", ["klingon", "hex", ""])
def test_an_unknown_encoding_is_refused(tmp_path, name):
    assert places(faults(tmp_path, encoding=name)) == [("bad-encoding", None, None)]


@pytest.mark.parametrize("closing", ["Ann", 'Ann"'])
def test_a_stray_quotation_mark_never_swallows_people(tmp_path, closing):
    (fault,) = faults(tmp_path, POOL.replace("José", '"José').replace("Ann", closing))
    assert (fault.code, fault.row) == ("stray-quote", 3)


def test_a_row_longer_than_the_header_is_kept_and_noted(tmp_path):
    problem = read(tmp_path, POOL + "5,Cy,Male,25+,rang twice\n")
    assert problem.rows[4][4] == "rang twice"
    assert places(problem.notes) == [("long-row", 6, None)]


@pytest.mark.parametrize("content", [b"%PDF-1.7", b"<html><table>", b"\x89PNG\r\n\x1a\n\0\0\0\rI"])
def test_other_kinds_of_file_are_refused(tmp_path, content):
    assert [fault.code for fault in faults(tmp_path, content)] == ["not-a-table"]


def test_a_missing_file_and_a_folder_are_reported_together(tmp_path):
    (tmp_path / "quotas.csv").touch()
    with pytest.raises(InputError) as caught:
        read_problem(str(tmp_path), tmp_path / "quota.csv", 2)
    missing, folder = caught.value.faults
    assert '"quotas.csv"' in missing.message
    assert "folder" in folder.message


@pytest.mark.parametrize("headings", [(), ["id", ("chance", "target")]])
def test_any_table_can_be_read_with_or_without_expected_headings(tmp_path, headings):
    (tmp_path / "targets").write_text("Targets\n\nID;Target\na;0,25\nb;0,75\n")
    table = read_table(tmp_path / "targets", headings)
    assert (table.rows, table.numbers) == ([("a", "0,25"), ("b", "0,75")], [4, 5])
    assert table.places("target") == [1]


def test_reading_csv_imports_nothing_heavy(tmp_path):
    read(tmp_path)
    script = (
        "import sys, bylot; bylot.read_problem('pool', 'quotas', 2); print(*sys.modules, sep='\\n')"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    heavy = {"numba", "scipy", "python_calamine", "xlsxwriter", "difflib", "fractions"}
    assert not heavy.intersection(loaded.split())
