"""A short seeded run of each target, and proof that a fault would be caught."""

import json
import random
import sys

import pytest
from fuzz import plans, records, results, settings, tables
from fuzz.harness import fuzz

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The limits are Linux's.")


@pytest.mark.parametrize(
    ("target", "cases"),
    [(tables, 50), (settings, 100), (plans, 30), (records, 20)],
    ids=["tables", "settings", "plans", "records"],
)
@pytest.mark.slow
def test_a_reader_accepts_or_refuses_every_case(target, cases, tmp_path):
    found = fuzz(target.__name__, 1, range(cases), tmp_path)
    assert [(folder / "failure.txt").read_text() for folder in found.failures.values()] == []
    answers = {outcome.rpartition(": ")[2] for outcome in found.outcomes}
    assert "accepted" in answers
    assert len(answers) > 3


@pytest.mark.parametrize("target", [tables, settings])
def test_a_seed_decides_a_case(target):
    first, second = ([target.make(random.Random(seed)) for seed in range(20)] for _ in range(2))
    assert first == second
    assert first[0] != first[1]


def test_each_planted_fault_is_caught_and_saved_once_and_the_run_goes_on(tmp_path):
    faults = ["KeyError", "InternalError", "RuntimeWarning", "crash", "hang", "memory"]
    names = [*faults, "KeyError", "refused", "sound"]
    folders = [tmp_path / str(number) for number in range(len(names))]
    for folder, name in zip(folders, names, strict=True):
        folder.mkdir()
        (folder / "options.json").write_text(json.dumps(name))
    found = fuzz("fuzz.planted", 1, map(str, folders), tmp_path / "out")
    assert [failure.split()[0] for failure in found.failures] == faults
    saved = [json.loads((kept / "options.json").read_text()) for kept in found.failures.values()]
    assert saved == faults
    assert found.outcomes["refused: missing-file"] == found.outcomes["sound: accepted"] == 1


def test_resealing_gives_a_chain_the_digests_that_bylot_gave_it():
    folder = results.FROZEN / "frozen/format-2/replacement-twice"
    record = results.load(folder)
    for link in (*record["earlier"], record):
        link["digest"] = link["plan_digest"] = link["previous"] = "0"
    results.reseal(record)
    assert record == results.load(folder)
