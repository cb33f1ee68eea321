"""The column that marks a replacement's new members."""

import pytest
from python_calamine import load_workbook
from records.town import QUOTAS, SIZE, people, read_csv, write_csv

import bylot

HEADER = ("id", "name", "address", "gender", "age", "area")


def chain(folder, further=()):
    """Draw a panel and replace one member. Returns the files and the replacement."""
    files = (folder / "pool.csv", folder / "quotas.csv")
    write_csv(files[0], [(*HEADER, *further), *((*row, *further) for row in people())])
    write_csv(files[1], [("feature", "value", "min", "max"), *QUOTAS])
    problem = bylot.read_problem(*files, SIZE)
    draw = bylot.prepare(problem).draw("1")
    bylot.write_result(problem, draw, folder / "first")
    mended = bylot.replace(problem, folder / "first", draw.members[:1], seed="2")
    bylot.write_result(problem, mended, folder / "second")
    return files, mended


@pytest.mark.parametrize(("further", "heading"), [((), "new"), (("New",), "new 2")])
def test_the_mark_is_checked_and_is_no_part_of_a_member_in_the_next_step(
    tmp_path, further, heading
):
    files, mended = chain(tmp_path, further)
    selected = tmp_path / "second/selected.csv"
    header, *rows = read_csv(selected)
    assert header == [*HEADER, *further, heading]
    assert {row[0]: row[-1] for row in rows} == {
        person: "yes" if person in mended.new else "no" for person in mended.members
    }
    sheet = load_workbook(tmp_path / "second/panel.xlsx").get_sheet_by_name("selected")
    assert [row[-1] for row in sheet.to_python()] == [heading, *(row[-1] for row in rows)]
    assert bylot.verify(tmp_path / "second", *files).verified

    # The new member's row is deleted, so that they are taken from the marked table.
    shorter = tmp_path / "shorter.csv"
    write_csv(shorter, [row for row in read_csv(files[0]) if row[0] not in mended.new])
    problem = bylot.read_problem(shorter, files[1], SIZE)
    leaves = next(person for person in mended.members if person not in mended.new)
    again = bylot.replace(problem, tmp_path / "second", [leaves], seed="3")
    bylot.write_result(problem, again, tmp_path / "third")
    assert again.first_draw_recorded
    assert read_csv(tmp_path / "third/selected.csv")[0] == header
    assert bylot.verify(tmp_path / "third", shorter, files[1], earlier=[files[0]]).verified

    write_csv(selected, [header, *([*row[:-1], "no"] for row in rows)])
    (fault,) = bylot.verify(tmp_path / "second", *files).faults
    assert (fault.code, fault.column) == ("other-table", heading)
