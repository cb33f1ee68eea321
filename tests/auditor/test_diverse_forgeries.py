"""Forged results of `diverse` fail in the second verifier."""

import json
from pathlib import Path

import pytest

from auditor import bits, search
from auditor.plans import plan_digest
from auditor.records import load
from auditor.rules import Refused, Unreadable
from auditor.verifier import verify

RECORDS = Path(__file__).parents[1] / "records"
FROZEN = RECORDS / "frozen-diverse" / "format-4"
FILES = FROZEN / "pool.csv", FROZEN / "quotas.csv"


def frozen(name):
    return load(FROZEN / name / "record.json")


@pytest.fixture
def audit(tmp_path):
    """Verifies a record alone, once its digests are renewed."""

    def renewed(record):
        record["plan_digest"] = plan_digest(record["plan"])
        own = {key: record[key] for key in record if key not in ("digest", "earlier")}
        record["digest"] = bits.digest(own).hex()
        (tmp_path / "record.json").write_text(json.dumps(record))
        return verify(tmp_path, *FILES)

    return renewed


def test_another_member_of_the_same_vector_fails(audit):
    record = frozen("committed")
    rows = [line.split(",") for line in FILES[0].read_text("utf-8").splitlines()]
    vectors = {row[0]: row[3:] for row in rows}
    member = record["members"][0]
    alike = {person for person in vectors if vectors[person] == vectors[member]}
    other = min(alike.difference(record["roster"]["ids"]))
    for ids in (record["members"], record["roster"]["ids"]):
        ids[ids.index(member)] = other
    with pytest.raises(Refused, match="the panel differs"):
        audit(record)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"law": {"least": 4, "highest": 6}}, "the list differs"),
        ({"law": {"least": 0, "highest": 6}}, "counts are out of range"),
        ({"law": {"least": 6, "highest": 5}}, "counts are out of range"),
        ({"law": {"least": 5, "highest": 8}}, "counts are out of range"),
        ({"law": {"least": 5, "highest": 5}}, "highest vector count is another"),
        ({"law": {"least": 5, "highest": 7}}, "highest vector count is another"),
        ({"law": {"least": 7, "highest": 7}}, "highest vector count is another"),
        ({"law": {"least": 5, "highest": 6, "weights": []}}, "the law has the wrong keys"),
        ({"pooled": [0, 2, 4]}, "the list differs"),
        ({"pooled": [2, 0, 4, 6]}, "do not rise"),
        ({"pooled": [0, 2, 4, 6, 6]}, "do not rise"),
        ({"pooled": [-1, 0, 2, 4, 6]}, "cannot be pooled"),
        ({"pooled": [0, 2, 4, 6, 8]}, "cannot be pooled"),
        ({"pooled": [0, 2, 4, 6, 99]}, "cannot be pooled"),
        ({"certificate": {"gap": 1, "prices": None, "tangent": None}}, "does not suit"),
        ({"method": "maxent"}, "the format does not suit the method"),
    ],
    ids=str,
)
def test_a_changed_plan_fails(audit, change, reason):
    record = frozen("lottery-some")
    record["plan"].update(change)
    with pytest.raises(Refused, match=reason):
        audit(record)


def test_an_earlier_format_fails_and_a_later_one_gets_no_verdict(audit):
    record = frozen("lottery-none")
    del record["plan"]["pooled"]
    record["plan"]["format"] = 3
    with pytest.raises(Refused, match="the format does not suit the method"):
        audit(record)
    record["plan"]["format"] = 5
    with pytest.raises(Unreadable, match="newer verifier"):
        audit(record)


def test_with_no_search_the_highest_count_is_unchecked_unless_a_panel_passes_it(audit, monkeypatch):
    monkeypatch.setattr(search, "STEPS", 0)
    record = frozen("lottery-some")
    assert "Not checked: the highest vector count" in " ".join(audit(record))
    record["plan"]["law"]["highest"] = 5
    with pytest.raises(Refused, match="highest vector count is another"):
        audit(record)


def test_no_replacement_has_the_method(audit):
    record = frozen("replacement")
    record["method"] = "diverse"
    record["plan"].update(method="diverse", format=4, law={"least": 1, "highest": 1}, pooled=[])
    with pytest.raises(Refused, match="makes no replacements"):
        audit(record)

    old = load(RECORDS / "frozen" / "format-1" / "replacement-maxent" / "record.json")
    old.update(method="diverse", plan=record["plan"] | {"replacing": None})
    with pytest.raises(Refused, match="another kind of result"):
        audit(old)
