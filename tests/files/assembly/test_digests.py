"""A rule's digest follows its meaning, and is the one that assembly.md specifies."""

import hashlib

import pytest

from bylot.core.canonical.digests import digest_of


def test_the_digests_are_those_of_the_specification(elm):
    elm.set("gender", 'unknown = "Not  Stated"')
    elm.add('[[leave_out]]\nid = "R2"\nreason = "Moved"')
    elm.add('[[correct]]\nrow = 2\ncolumn = "Born"\nanswer = 1969-05-20\nreason = "A slip"')
    values = {"woman": "female", "f": "female", "man": "male", "m": "male"}
    table = hashlib.sha256(b"ab1\tnorth\nab2\tsouth\n").hexdigest()
    rules = {
        "correct": [["", 2, "born"]],
        "eligible": {"canyoucome?": ["yes"]},
        "features.age": {"column": "born", "on": "2027-03-01"},
        "features.gender": {"column": "gender", "values": values, "unknown": "not stated"},
        "features.region": {"column": "postcode", "lookup": table},
        "leave_out": [["r2", 0, ""]],
    }
    assert elm.read().rules == tuple((name, digest_of(rule).hex()) for name, rule in rules.items())


def test_comments_order_case_and_file_names_change_no_digest(elm):
    before = elm.read().rules
    elm.write("areas.csv", "Code;Area\nab2;SOUTH\nab 1;north\n")
    elm.edit('lookup = "postcodes.csv"', 'lookup = "../elm/areas.csv"  # Moved.')
    elm.edit(
        'Female = ["Woman", "F"], Male = ["Man", "M"]',
        'male = ["m", "MAN"], female = ["f", "woman"]',
    )
    elm.edit("[features.age]", '[features.AGE]\nunknown = "refuse"')
    elm.edit("Elm Street", "Another name")
    assert elm.read().rules == before


@pytest.mark.parametrize(
    ("file", "old", "new", "rule"),
    [
        ("assembly.toml", '["Yes"]', '["Yes", "Perhaps"]', "eligible"),
        ("assembly.toml", '"F"]', '"F", "W"]', "features.gender"),
        ("assembly.toml", "2027-03-01", "2027-03-02", "features.age"),
        ("assembly.toml", "seats", 'date_order = "dmy"\nseats', "features.age"),
        ("assembly.toml", "lookup", 'unmatched = "exclude"\nlookup', "features.region"),
        ("postcodes.csv", "AB2,", "AB3,North\nAB2,", "features.region"),
    ],
)
def test_a_changed_rule_changes_its_own_digest_though_the_pool_stays(elm, file, old, new, rule):
    before = elm.read()
    elm.edit(old, new, file)
    after = elm.read()
    assert after.rows == before.rows
    assert [name for name, _ in set(after.rules) - set(before.rules)] == [rule]
