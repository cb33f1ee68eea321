"""Each limit is reached, and refused by name when passed."""

import os
import sys

import pytest
from files.saving import MEANING, POOL, cells, faults, meaning, read, unzipped, xlsx, zipped

from bylot import InputError, read_problem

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


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
def test_a_far_cell_that_the_sheet_does_not_declare(tmp_path):
    assert "20,000,000 cells" in refusal(tmp_path, far_cell("><v>1</v></c>", claim="A1:D5"))


def test_formatting_in_the_far_corner_is_harmless(tmp_path):
    assert meaning(read(tmp_path, far_cell("/>"))) == MEANING
