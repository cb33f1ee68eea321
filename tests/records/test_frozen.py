"""Results from every released format still verify. These folders are never rewritten."""

import shutil
from pathlib import Path

import pytest
from records.town import Town, load, said

import bylot
from auditor.verifier import verify as audit

HERE = Path(__file__).parent
FOLDERS = sorted({path.parent for path in HERE.glob("frozen*/*/*/*.json")})
FORMAT_3 = [folder for folder in FOLDERS if folder.parent.name == "format-3"]
FORMAT_4 = [
    pytest.param(folder, marks=[pytest.mark.slow] if folder.name in ("approximate", "draw") else [])
    for folder in FOLDERS
    if folder.parent.name == "format-4"
]


def test_there_is_a_frozen_record_of_every_kind_and_method():
    records = [load(path) for path in HERE.glob("frozen/*/*/record.json")]
    found = {(record["kind"], record["method"]) for record in records}
    kinds = ("draw", "lottery", "replacement")
    first_methods = set(bylot.METHODS) - {"diverse"}
    assert found >= {(kind, method) for kind in kinds for method in first_methods}
    assert "pick" in dict(found)


def test_the_frozen_records_of_diverse_use_its_devices():
    paths = HERE.glob("frozen-diverse*/*/*/record.json")
    plans = {path.parent.name: load(path)["plan"] for path in paths}
    pooled = [len(plans[f"lottery-{name}"]["pooled"]) for name in ("none", "some", "all")]
    assert 0 == pooled[0] < pooled[1] < pooled[2]
    assert plans["lottery-all"]["law"]["least"] < plans["lottery-all"]["law"]["highest"] < 7
    assert plans["lottery-tree"]["procedure"] == "bylot-2"
    assert plans["lottery-walked"]["route"]["starts"] > 0
    assert plans["approximate"]["route"]["origin"]
    assert plans["lottery"]["route"]["tries"] is None
    assert plans["draw"]["law"]["highest"] < 60


def test_the_frozen_records_of_the_tree_use_its_devices():
    paths = HERE.glob("frozen-bylot-2*/*/*/record.json")
    records = {path.parent.name: load(path) for path in paths}
    assert {record["procedure"] for record in records.values()} == {"bylot-2"}
    routes = {name: record["plan"]["route"] for name, record in records.items()}
    assert routes["draw-units"]["tries"]["unit_threshold"] == 0
    assert routes["lottery-curves"]["tries"]["log_base"] != 0
    assert routes["lottery-walked"]["starts"] > 0
    assert len(routes["draw"]["tries"]["curves"]) >= 10
    assert len(set(records["draw-fair-leximin"]["plan"]["law"]["weights"])) > 1
    assert records["replacement"]["earlier"]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: "/".join(path.parts[-3:]))
def test_a_frozen_result_verifies(folder, threads, monkeypatch):
    # The remarks take most of the time, and no verdict rests on them.
    monkeypatch.setattr("bylot.records.verification.remarks_on_law", lambda *_: ([], []))
    files = folder.parent / "pool.csv", folder.parent / "quotas.csv"
    earlier = sorted(folder.parent.glob("earlier-*.csv"))
    found = bylot.verify(folder, *files, earlier=earlier, threads=threads, time_limit=200)
    assert said(found) == ""
    warnings = [sentence for sentence in found.unchecked if "Warning" in sentence]
    if "frozen-chain" in folder.parts:
        assert ["left 1 seat empty" in warning for warning in warnings] == [True]
    else:  # The earlier pools of the renumbered chain are not given.
        assert bool(warnings) == ("frozen-renumbered" in folder.parts)


@pytest.mark.parametrize("folder", FORMAT_3, ids=lambda path: "/".join(path.parts[-3:]))
def test_the_second_verifier_proves_a_frozen_result_of_format_3(folder):
    files = folder.parent / "pool.csv", folder.parent / "quotas.csv"
    notes = audit(folder, *files, earlier=sorted(folder.parent.glob("earlier-*.csv")))
    gave_up = ("Warning", "too many", "signature")
    assert [note for note in notes if any(words in note for words in gave_up)] == []


@pytest.mark.parametrize("folder", FORMAT_4, ids=lambda path: "/".join(path.parts[-3:]))
def test_the_second_verifier_proves_a_frozen_result_of_diverse(folder):
    (note,) = audit(folder, folder.parent / "pool.csv", folder.parent / "quotas.csv")
    assert note.startswith("The plan's least vector count is")


def test_the_frozen_assembly_verifies_from_its_raw_sign_ups():
    folder = HERE / "frozen-assembly" / "format-3"
    record = load(folder / "draw" / "record.json")
    assert len(record["plan"]["rules"]) == 3
    found = bylot.verify(folder / "draw", folder / "assembly.toml", digest=record["plan_digest"])
    assert said(found) == ""


@pytest.mark.parametrize("name", ["draw", "replacement"])
def test_the_facts_of_a_frozen_report_are_checked(name, tmp_path):
    town = Town(shutil.copytree(HERE / "frozen-reports" / "format-3", tmp_path / "copy"))
    report = town.folder / name / "report.html"
    digest = load(town.folder / name / "record.json")["plan_digest"]
    report.write_bytes(report.read_bytes().replace(digest[:4].encode(), b"0000"))
    assert "report.html" in said(town.verify(town.folder / name))


def test_the_frozen_chain_has_every_kind_of_committed_replacement():
    last = load(HERE / "frozen-chain" / "format-3" / "replacement" / "record.json")
    first, *later = [*last["earlier"], last]
    assert all(record["plan"]["committed"] for record in [first, *later])
    plans = [record["plan"]["replacing"] for record in later]
    steps = [
        (len(one["new"]), plan["others"], plan["empty"])
        for one, plan in zip(later, plans, strict=True)
    ]
    assert steps == [(1, 0, 0), (2, 1, 0), (2, 0, 1), (0, 0, 1)]
    assert last["problem"]["people"] > first["problem"]["people"]
    assert last["problem"]["quotas"] != first["problem"]["quotas"]
