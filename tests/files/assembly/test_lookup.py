"""Look-up tables, and the longest prefix."""

import hashlib
import random

import pytest
import xlsxwriter

from bylot import InputError
from bylot.core import limits
from bylot.files.assembly.cells import Column, Missing
from bylot.files.assembly.lookup import look_up
from bylot.files.assembly.lookup_keys import key_of, keys_of
from bylot.files.assembly.lookup_table import read_lookup

VALUES = ["A", "B", "C", "Süd"]
NONE = Missing.UNMATCHED


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", **options):
        path = tmp_path / "table.csv"
        path.write_bytes(text.encode(saved_as))
        return read_lookup(path, VALUES, **options)

    return read


def find(table, *cells):
    return look_up(Column.of("pool.csv", "Postcode", cells, range(2, 9999)), table, VALUES)


def refusal(read, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return caught.value.faults[0]


def test_the_longest_prefix_wins_as_a_search_of_all_keys_finds(read):
    generator = random.Random(1)
    codes = ["".join(generator.choices("123", k=5)) for _ in range(300)]
    entries = {code[: generator.randint(2, 5)]: generator.choice("ABC") for code in codes[:20]}
    table = read("".join(f"{key},{value}\n" for key, value in entries.items()))
    fitting = [[key for key in entries if code.startswith(key)] for code in codes]
    expected = [entries[max(keys, key=len)] if keys else NONE for keys in fitting]
    assert set(expected) == {"A", "B", "C", NONE}
    assert find(table, *codes).values == expected


@pytest.mark.parametrize(
    ("table", "cells", "expected"),
    [
        ("E1,A", "E14 5AB|e145ab|E14|E1 4AB|e14ab|E1W 1AA|E14 5ABX", "---AAA-"),
        ("E14,B", "E1 4AB|E14AB|E14 5AB| e14  5ab |E1 4", "--BB-"),
        ("E,A\nE1 4,B\nE14,C", "E1 4AB|E1 5AB|E14 4AB|EC1A 1BB", "BAC-"),
        ("SW1,A\nSW1A,B\nsw1a1aa,C", "SW1A 1AA|SW1A 2AA|SW1P 3BU|SW10 9AA", "CBA-"),
        ("E145,A", "E14 5AB", "A"),
        ("K1A,A\nK1A 0,B\nK,C", "K1A 0B1|k1a0b1|K1A 1B1|K2P 1L4", "BBAC"),
        ("1012,A\n1012 AB,B", "1012AB|1012 ab|1012 CD", "BBA"),
        ("00-950,A\n114 55,B", "00950|11455|114 55", "ABB"),
        ("02138,A\n21381,B", "02138-1234|021381234|21381234|2138|21381", "AAAAB"),
        ("Bath,A\nSt Ives,B", "BATH|Bathgate|St  Ives|Bath, Somerset", "A-BA"),
        ("E05000026,A\nE0500003,B", "E05000026|E05000031", "AB"),
    ],
)
def test_a_prefix_is_a_part_of_the_code_that_means_something(read, table, cells, expected):
    found = find(read(table), *cells.split("|")).values
    assert found == [NONE if sign == "-" else sign for sign in expected]


@pytest.mark.parametrize(
    ("table", "cells", "notes"),
    [
        ("01067,A\n10675,B", ["1067", "10675"], ["lost-zeros"]),
        ("01,A\n10,B", ["1067", "10675"], ["lost-zeros"]),
        ("01,A\n02,B", ["1067", "2625"], ["lost-zeros"]),
        ("01,C\n02,C\n10,A\n26,B", ["1067", "2625"], ["short-code"]),
        ("02,A\n106,B\n21,C", ["2138", "10675-1234"], ["lost-zeros"]),
        ("1067,A\n10675,B", ["01067", "10675"], ["lost-zeros"]),
        ("1067,A\n10675,B", ["1067", "10675"], ["lost-zeros"]),
    ],
)
def test_zeros_that_a_spreadsheet_dropped_are_put_back(read, table, cells, notes):
    derived = find(read(table), *cells)
    assert derived.values == ["A", "B"]
    assert [note.code for note in derived.notes] == notes


def test_a_code_that_lost_its_zero_is_no_prefix_of_others(read):
    assert find(read("1067,A\n1069,B"), "01067", "10675").values == ["A", NONE]
    assert find(read("10,A\n02,B"), "1067", "10675").values == [NONE, "A"]
    assert [note.code for note in find(read("10,A"), "1067", "10675").notes] == ["short-code"]


def test_rows_with_no_value_are_named_once_for_each_reason(read):
    derived = find(read("N1,A\nN2,Elsewhere"), "", "N2 1AA", "b", *["Z9 9ZZ"] * 500)
    assert derived.values[:4] == [Missing.BLANK, NONE, "B", NONE]
    said = [(one.code, one.row, one.fields["count"]) for one in derived.refusals(NONE)]
    assert said == [("no-lookup-match", 5, 500), ("lookup-value-unknown", 3, 1)]


@pytest.mark.parametrize(
    ("text", "saved_as"),
    [
        ("N1 1AA,A\nN2,Süd\n", "utf-8"),
        ("Postcode;Region;Ward\r\nn2;SÜD;x\r\n\r\nN11AA; a;y\r\nN2;Süd;z\r\nN3;;z", "cp1252"),
        ("pcd7\tregion\nN2\tSüd\nN1  1AA\tA\n", "utf-16"),
        ("sep=|\nN2|Süd\nN1 1AA|A\n", "utf-8-sig"),
    ],
)
def test_the_digest_is_of_the_content_alone(read, text, saved_as):
    expected = hashlib.sha256("n11aa\ta\nn2\tsüd\n".encode()).hexdigest()
    assert read(text, saved_as).digest == expected


def test_a_workbook_and_named_columns_give_the_same_table(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "table.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["PLZ", "Ort"])
        sheet.write_number(1, 0, 1067, book.add_format({"num_format": "00000"}))
        sheet.write(1, 1, "A")
    named = read("n,area,code\n1,A,01067\n", columns=["Code", "Area"])
    assert read_lookup(tmp_path / "table.xlsx", VALUES).entries == named.entries == {"01067": "A"}
    assert refusal(read, "n,area\n1,A\n", columns=["Code", "Area"]).code == "missing-column"


def test_keys_in_bulk_are_the_keys_one_by_one():
    for texts in (["N1 1AA", " e14 ", "00-950"], ["E1 4", "E14"], ["a\nb", "c"], ["1.0", "É"]):
        assert keys_of(texts) == [key_of(text) for text in texts]


def test_a_key_with_two_values_is_refused_with_both_rows(read):
    fault = refusal(read, "N1 1AA,A\nN2,B\n\nn11aa,C\nN2,A\n")
    assert (fault.row, fault.fields["other_row"], fault.fields["count"]) == (4, 1, 2)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("", "bad-lookup"),
        ("N1\nN2\n", "bad-lookup"),
        ('N1,A\nN2,"B\n', "stray-quote"),
        ("%PDF-1.4", "not-a-table"),
        (f"N1,A\n{'x' * 101},B\n", "over-limit"),
    ],
)
def test_a_file_that_is_no_table_is_refused(read, text, code):
    assert refusal(read, text).code == code


def test_a_table_past_a_limit_is_refused_by_name(read, tmp_path, monkeypatch):
    path = tmp_path / "large.csv"
    with path.open("wb") as stream:
        stream.truncate((limits.MOST_LOOKUP_MEGABYTES << 20) + 1)
    assert refusal(read_lookup, path, VALUES).fields["limit"] == limits.MOST_LOOKUP_MEGABYTES
    monkeypatch.setattr(limits, "MOST_LOOKUP_ROWS", 3)
    assert len(read("1,A\n2,A\n3,A\n").entries) == 3
    assert refusal(read, "1,A\n2,A\n3,A\n4,A\n").fields["limit"] == 3
