"""A mistake in an assembly's file names its key, its line and what was probably meant."""

import pytest

import bylot
from bylot.files.assembly.parsing import parse_assembly
from bylot.files.assembly.syntax import parse_toml


def places(faults):
    return [(fault.code, fault.row) for fault in faults]


def test_every_mistake_in_the_keys_is_reported_at_once(elm):
    elm.edit("seats =", "seets =")
    elm.edit('id = "Response"', "id = 3")
    elm.edit("on = 2027-03-01", 'on = "next March"')
    elm.edit("lookup =", "look_up =")
    faults = elm.faults()
    assert places(faults) == [
        ("unknown-key", 2),
        ("bad-key", 5),
        ("bad-key", 16),
        ("unknown-key", 20),
    ]
    assert str(faults[0]) == f'{elm.file}, line 2: There is no key seets. The nearest is "seats".'
    assert "features.age.on" in faults[2].message
    assert 'features.region.look_up. The nearest is "lookup"' in faults[3].message


def test_every_name_that_the_other_files_lack_is_reported_at_once(elm):
    elm.edit('"Street", ', '"Stret", ')
    elm.edit('"Can you come?"', '"Can you com?"')
    elm.edit("Female =", "Femal =")
    elm.edit('"Born"', '"Borne"')
    elm.add("[features.regions]")
    found = {fault.row: fault.fields["suggestion"].fields["nearest"] for fault in elm.faults()}
    assert found == {6: "Street", 9: "Can you come?", 12: "Female", 15: "Born", 21: "region"}


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('"Response"', "“Response”", 5, "curly quotation marks"),
        ('"export.csv"', r'"C:\Users\export.csv"', 3, '"C:/Users/export.csv"'),
        ('"export.csv"', r'"forms\new.csv"', 3, '"forms/new.csv"'),
        ('"Born"', "Born", 15, "Text needs quotation marks"),
        ('"Can you come?"', "Can you come?", 9, "A key with spaces"),
        ("2027-03-01", "01/03/2027", 16, "with the year first"),
        ('"Street", ', '"Street" ', 6, "Put a comma"),
        ("[features.region]", "[features.age]", 18, "already further up"),
        ("on = ", "reserves = 2\non = ", 16, "belongs at the top"),
        ("seats = 3", 'seats = "3"', 2, "without quotation marks"),
        ("seats = 3", "seats = true", 2, "whole number"),
        ("seats = 3", "seats = 1001", 2, "1,000"),
        ("seats = 3", 'encoding = "klingon"', 2, "klingon"),
        ("seats = 3", 'date_order = "British"', 2, '"DMY", "MDY" or "YMD"'),
        ('["Yes"]', "[]", 9, "a list of answers"),
        ('"Man", ', '"Man", "woman", ', 12, 'already means "Female"'),
        ('"postcodes.csv"', '"postcodes.csv"\non = 2027-03-01', 21, "is for ages"),
        ('"postcodes.csv"', '"postcode.csv"', 20, 'nearest in its folder is "postcodes.csv"'),
        ('"export.csv"', '["export.csv",\n"./export.csv"]', 4, "counted twice"),
        ("[features.age]", '[[leave_out]]\nid = "r1"\n[features.age]', 14, "reason is missing"),
    ],
)
def test_a_slip_is_explained_at_its_line(elm, old, new, line, words):
    elm.edit(old, new)
    (fault,) = elm.faults()
    assert (fault.file, fault.row) == (str(elm.file), line)
    assert words in fault.message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_was_pasted_into_notepad_is_read(elm, encoding):
    before = elm.read()
    text = elm.file.read_text().replace("\n", "\r\n").replace('"export.csv"', r"'.\export.csv'")
    text = text.replace(" = ", " =\u00a0")
    elm.file.write_bytes(text.encode(encoding))
    assert (elm.read().rows, elm.read().rules) == (before.rows, before.rules)


def test_keys_keep_their_lines_among_comments_and_long_texts():
    lines = [
        '# a = "[b]',
        'text = """',
        "[not.a.table] “",
        'not_a_key = \\""""',
        "a . 'b.c' = [  # ]",
        '  "]", { "d\\u00e9" = 1979-05-27 07:32:00.5, e = [] },',
        "  2.5,",
        "]",
        "[[entry]]",
        "[[entry]]",
        "f = '#'",
    ]
    _, found = parse_toml("\n".join(lines), "a.toml")
    assert found.numbers == {
        ("text",): 2,
        ("a",): 5,
        ("a", "b.c"): 5,
        ("a", "b.c", 0): 6,
        ("a", "b.c", 1): 6,
        ("a", "b.c", 1, "dé"): 6,
        ("a", "b.c", 1, "e"): 6,
        ("a", "b.c", 2): 7,
        ("entry",): 9,
        ("entry", 0): 9,
        ("entry", 1): 10,
        ("entry", 1, "f"): 11,
    }


def test_no_edit_of_one_character_escapes_as_another_error(elm):
    text = elm.file.read_text() + '[[correct]]\nrow = 2\ncolumn = "a"\nanswer = 1\nreason = "b"'
    refused = 0
    for place in range(len(text)):
        for sign in ('"', "["):
            try:
                parse_assembly(text[:place] + sign + text[place + 1 :], "a.toml")
            except bylot.InputError:
                refused += 1
    assert len(text) / 2 < refused < 2 * len(text)


@pytest.mark.parametrize(
    "text", ["a" + ".a" * 50_000 + " = 1", "a = " + "[" * 5000, "#" * 2_000_001]
)
def test_a_file_that_would_overwhelm_the_parser_is_refused(text):
    with pytest.raises(bylot.InputError) as caught:
        parse_assembly(text, "a.toml")
    assert caught.value.faults[0].code == "bad-assembly"
