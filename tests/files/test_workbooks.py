"""Workbooks and their sheets."""

import datetime

import pytest
from files.saving import (
    MEANING,
    POOL,
    QUOTAS,
    cells,
    faults,
    meaning,
    ods,
    places,
    read,
    xls,
    xlsx,
)

from bylot import InputError, read_problem

PEOPLE = cells(POOL)
TARGETS = cells(QUOTAS)


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_each_kind_of_workbook_reads_as_the_csv_does(tmp_path, save):
    problem = read(tmp_path, save({"Sheet1": PEOPLE}), save({"Sheet1": TARGETS}))
    assert meaning(problem) == MEANING
    assert problem.rows[0] == ("1", "Zoë", "Female", "18-24")


def test_one_workbook_may_hold_both_tables(tmp_path):
    path = tmp_path / "assembly.xlsx"
    path.write_bytes(xlsx({"Read me": [["Hello"]], "Targets": TARGETS, "People": PEOPLE}))
    assert meaning(read_problem(path, path, 2)) == MEANING
    with pytest.raises(InputError, match="Swap --pool-sheet and --quota-sheet"):
        read_problem(path, path, 2, pool_sheet="Targets", quota_sheet="People")


def test_two_sheets_that_would_do_need_the_option(tmp_path):
    book = xlsx({"Selected": PEOPLE[:2], "People": PEOPLE})
    assert "--pool-sheet" in faults(tmp_path, book)[0].message
    assert meaning(read(tmp_path, book, pool_sheet="people")) == MEANING
    assert 'nearest is "People"' in faults(tmp_path, book, pool_sheet="Peeple")[0].message


def test_a_fault_about_a_sheet_names_its_table_and_each_shell_names_the_option(tmp_path):
    (pool,) = faults(tmp_path, xlsx({"A": PEOPLE, "B": PEOPLE}))
    (quotas,) = faults(tmp_path, POOL, xlsx({"A": TARGETS}), quota_sheet="--pool-sheet")
    assert (pool.code, pool.fields["table"]) == ("which-sheet", "pool")
    assert (quotas.code, quotas.fields["table"]) == ("missing-sheet", "quotas")
    assert quotas.render(str.upper).endswith(
        'There is no sheet "--pool-sheet". The sheets are "A". Correct --QUOTA-SHEET.'
    )


def test_a_hidden_sheet_is_read_only_when_named(tmp_path):
    book = xlsx({"New": PEOPLE, "Old": PEOPLE[:2]}, lambda book: book.worksheets()[1].hide())
    assert len(read(tmp_path, book).ids) == 4
    assert len(read(tmp_path, book, pool_sheet="Old").ids) == 1


def test_a_date_cell_is_reported_at_its_sheet_and_row(tmp_path):
    rows = [*PEOPLE, [5, "Cy", "Male", datetime.date(2024, 1, 5)]]
    (fault,) = faults(tmp_path, xlsx({"People": [[], [], *(["", *row] for row in rows)], "B": []}))
    assert places([fault]) == [("date-value", 8, "age")]
    assert fault.file.endswith('sheet "People"')


def test_numbers_read_as_a_spreadsheet_shows_them(tmp_path):
    quotas = [TARGETS[0], [2024, 3, 0.1 * 3 * 10, 3.0], [2024, True, 0, 1]]
    problem = read(tmp_path, "id,2024\na,3\nb,true\n", xlsx({"A": quotas}))
    assert [(quota.value, quota.min) for quota in problem.quotas] == [("3", 3), ("TRUE", 0)]


def test_a_feature_merged_over_its_values_belongs_to_each(tmp_path):
    def merge(book):
        book.worksheets()[0].merge_range("A2:A3", "gender")
        book.worksheets()[0].merge_range("A4:A5", "age")

    assert meaning(read(tmp_path, POOL, xlsx({"A": TARGETS}, merge))) == MEANING
