"""Forgeries of format 3 fail in the second verifier, as they do in bylot."""

import json
import shutil
import sys
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pytest
from records.freeze import DICE, ROUND_1000
from records.town import Town, load, read_csv, replaceable, write_csv

import bylot
from auditor import bits, problems, reserves, search, seeds
from auditor.certificates import check_law
from auditor.plans import plan_digest
from auditor.rules import Refused, Unreadable
from auditor.verifier import verify

RECORDS = Path(__file__).parents[1] / "records"
PROOFS = RECORDS / "frozen-proofs" / "format-3"
CHAIN = RECORDS / "frozen-chain" / "format-3"
is_signature = cache(seeds._is_signature)
DRAWN = {}


@pytest.fixture(autouse=True)
def remembering(monkeypatch):
    """Most forgeries start from the same draw."""

    def draw_once(*arguments):
        key = repr(arguments)
        DRAWN[key] = DRAWN.get(key) or reserves.draw_reserves(*arguments)
        return DRAWN[key]

    monkeypatch.setattr("auditor.verifier.draw_reserves", draw_once)
    monkeypatch.setattr("auditor.seeds._is_signature", is_signature)


@pytest.fixture
def town(tmp_path):
    return Town(shutil.copytree(PROOFS, tmp_path / "town"))


def audit(town, name, *published, **options):
    return " ".join(verify(town.folder / name, town.pool, town.quotas, published, **options))


def forged(town, name, change):
    """The name of a folder with the record alone, changed and with its digests renewed."""
    record = load(town.folder / name / "record.json")
    change(record)
    record["plan_digest"] = plan_digest(record["plan"])
    own = {key: record[key] for key in record if key not in ("digest", "earlier")}
    record["digest"] = bits.digest(own).hex()
    (town.folder / "forged").mkdir(exist_ok=True)
    (town.folder / "forged" / "record.json").write_text(json.dumps(record))
    return "forged"


def assert_both_refuse(town, name, reason):
    with pytest.raises(Refused, match=reason):
        audit(town, name)
    assert not town.verify(town.folder / name).verified


def edit(path, change):
    rows = read_csv(path)
    change(rows)
    write_csv(path, rows)


def swap_names(rows):
    rows[1][1], rows[2][1] = rows[2][1], rows[1][1]


def test_swapped_names_fail(town):
    edit(town.pool, swap_names)
    assert_both_refuse(town, "digits", "'name' have moved")


def test_names_that_the_pool_lacks_are_checked_in_the_tables(town):
    write_csv(town.pool, [[row[0], *row[2:]] for row in read_csv(town.pool)])
    assert "Not checked: the sealed column 'name'" in audit(town, "digits")
    edit(town.folder / "digits" / "selected.csv", swap_names)
    assert_both_refuse(town, "digits", "'name' have moved")


@pytest.mark.parametrize("swapped", [False, True])
def test_names_cannot_be_swapped_under_a_new_heading_after_the_commitment(town, swapped):
    plan = bylot.read_plan(town.folder / "digits")
    edit(town.pool, lambda rows: rows[0].__setitem__(1, "full name"))
    town.save(bylot.prepare(town.problem, plan=plan).draw(DICE))
    if not swapped:
        assert "sealed" not in audit(town, "out", plan.digest)
        return
    edit(town.pool, swap_names)
    other = load(town.save(town.sampler("legacy").draw("1"), "other") / "record.json")
    name = forged(town, "out", lambda record: record.update(seal=other["seal"]))
    with pytest.raises(Refused, match="'name' have changed"):
        audit(town, name, plan.digest)


@pytest.mark.parametrize("change", ["member swapped", "others swapped", "member respelt"])
def test_between_two_steps_only_a_swap_of_a_members_name_fails(tmp_path, change):
    town = Town.make(tmp_path)
    # With an email as well as an address, a member is recognised under any name.
    header, *rows = read_csv(town.pool)
    emails = [[*row, f"{row[0]}@example.org"] for row in rows]
    write_csv(town.pool, [[*header, "email"], *emails])
    draw = town.sampler("legacy").draw("1")
    folder = town.save(draw, "draw")
    earlier = [Path(shutil.copy(town.pool, tmp_path / "earlier.csv"))]
    gone = replaceable(draw)
    rows = read_csv(town.pool)
    member = next(row for row in rows if row[0] in draw.members and row[0] not in gone)
    other, another, *_ = (row for row in rows[1:] if row[0] not in draw.members)
    if change == "member respelt":
        member[1] = member[1].replace("Nameless", "Namelesse")
    else:
        one = member if change == "member swapped" else another
        one[1], other[1] = other[1], one[1]
    write_csv(town.pool, rows)

    if change == "member swapped":
        with patch("bylot.records.recognition.with_moved_names", lambda *_: set()):
            town.save(bylot.replace(town.problem, folder, gone, seed="2"))
        with pytest.raises(Refused, match="names moved"):
            audit(town, "out", earlier=earlier)
    else:
        town.save(bylot.replace(town.problem, folder, gone, seed="2"))
        audit(town, "out", earlier=earlier)
    assert town.verify(tmp_path / "out", earlier=earlier).verified == (change != "member swapped")


def test_a_column_that_was_added_to_the_pool_does_no_harm(town):
    write_csv(town.pool, [[*row, "notes"] for row in read_csv(town.pool)])
    assert audit(town, "digits") == ""


def test_a_changed_name_fails_only_under_a_published_digest(town):
    edit(town.pool, lambda rows: rows[1].__setitem__(1, "Someone Else"))
    assert "Warning: cells of the sealed column 'name' have changed" in audit(town, "digits")
    with pytest.raises(Refused, match="have changed"):
        audit(town, "digits", load(PROOFS / "digits/record.json")["plan_digest"])


@pytest.mark.parametrize(
    ("name", "seed", "reason"),
    [
        ("digits", DICE, "not 20 digits"),
        ("digits", "４" + DICE.replace(" ", "")[1:], "not 20 digits"),
        ("beacon", ROUND_1000.upper(), "not the signature"),
        ("beacon", "c" + "0" * 95, "not the signature"),
        ("beacon", "3" + ROUND_1000[1:], "not the signature"),
    ],
)
def test_a_respelt_seed_fails(town, name, seed, reason):
    assert_both_refuse(town, forged(town, name, lambda record: record.update(seed=seed)), reason)


def test_another_round_fails_or_is_said_to_be_unchecked(town, monkeypatch):
    name = forged(town, "beacon", lambda record: record["plan"].update(beacon_round=1001))
    assert_both_refuse(town, name, "not the signature of round 1001")
    monkeypatch.undo()
    monkeypatch.setitem(sys.modules, "py_ecc.bls.g2_primitives", None)
    assert "Not checked: that the seed is the signature" in audit(town, name)


def test_a_swapped_reserve_fails(town):
    sampler = bylot.prepare(town.problem, plan=bylot.read_plan(town.folder / "digits"))
    draw = sampler.draw(DICE)
    other = next(one for one in town.problem.ids[8:] if one not in draw.members + draw.reserves)

    def swap(record):
        for ids in (record["reserves"], record["roster"]["ids"]):
            ids[ids.index(draw.reserves[0])] = other

    assert_both_refuse(town, forged(town, "digits", swap), "the reserves differ")


def test_a_replacement_drawn_twice_under_one_commitment_fails(town):
    plan = bylot.read_plan(town.folder / "plan")
    for seed in ("000001", "000002"):
        town.save(bylot.replace(town.problem, town.folder / "digits", plan=plan, seed=seed), seed)
    audit(town, "000001", plan.digest, seeds=[DICE, "000 001"])
    with pytest.raises(Refused, match="seed is not the published one"):
        audit(town, "000002", plan.digest, seeds=[DICE, "000 001"])

    first = load(town.folder / "000001" / "record.json")
    after = {"previous": first["digest"], "earlier": [*first["earlier"], first | {"earlier": []}]}
    name = forged(town, "000002", lambda record: record.update(after))
    assert_both_refuse(town, name, "the plan is for another panel")


def test_passing_over_a_reserve_fails_or_is_said_to_be_unproved(town, monkeypatch):
    true = load(PROOFS / "another-tool/record.json")["plan"]["replacing"]
    # The forger draws as if the reserves had withdrawn, and then lists them as waiting.
    gone = true["withdrawn"] + true["reserves"]
    panel = true["sitting"] + true["withdrawn"]
    town.save(bylot.replace(town.problem, panel, gone, reserves=true["reserves"], seed="1"))

    def wait(record):
        lists = {key: true[key] for key in ("withdrawn", "reserves")}
        record.update(lists)
        record["plan"]["replacing"].update(lists)

    name = forged(town, "out", wait)
    assert_both_refuse(town, name, "more of the reserves could have been seated")
    monkeypatch.setattr(search, "STEPS", 0)
    assert "Unproved: that no more reserves could sit" in audit(town, name)


def test_a_chain_needs_each_earlier_file_and_takes_each_published_digest():
    town = Town(CHAIN)
    last = load(CHAIN / "replacement/record.json")
    digests = [record["plan_digest"] for record in [*last["earlier"], last]]
    earlier = sorted(CHAIN.glob("earlier-*.csv"))
    notes = audit(
        town, "replacement", *digests, earlier=earlier, seeds=[DICE, "0 0 1", "002", "003"]
    )
    assert "leaves 1 of the seats empty" in notes
    assert [f"seed of step {step}" in notes for step in (4, 5)] == [False, True]
    with pytest.raises(Refused, match="seed is not the published one"):
        audit(town, "replacement", *digests, earlier=earlier, seeds=[DICE, "002"])
    with pytest.raises(Refused, match="an earlier record is for other files"):
        audit(town, "replacement", earlier=earlier[:1])
    with pytest.raises(Refused, match="seed is not the published one"):
        audit(town, "replacement", earlier=earlier, seeds=["004", "001"])


def test_a_false_mark_of_a_new_member_fails(town):
    edit(town.folder / "another-tool/selected.csv", lambda rows: rows[1].__setitem__(-1, "maybe"))
    assert_both_refuse(town, "another-tool", "selected.csv differs")


def test_a_later_format_gets_no_verdict(town):
    with pytest.raises(Unreadable, match="newer verifier"):
        audit(town, forged(town, "pick", lambda record: record.update(format=4)))


def problem_of(town):
    people = problems.read_people(town.pool, "id")
    return problems.canonical(people, problems.read_quotas(town.quotas), 7, ["address"]).problem


@pytest.mark.parametrize("method", ["leximin", "maximin", "nash", "goldilocks"])
def test_a_feasible_law_that_is_not_optimal_fails(method, monkeypatch):
    plan = load(PROOFS / f"draw-{method}/record.json")["plan"]
    plan["law"]["shares"] = [0.8 * share for share in plan["law"]["shares"]]
    plan["law"]["shares"][0] += 0.2
    with pytest.raises(Refused, match="does not prove"):
        check_law(problem_of(Town(PROOFS)), plan)
    monkeypatch.setattr(search, "STEPS", 100)
    assert "Not checked: the certificate's bound" in check_law(problem_of(Town(PROOFS)), plan)[0]


@pytest.mark.parametrize("method", ["fair-leximin", "fair-goldilocks"])
def test_targets_that_are_feasible_but_not_optimal_fail(method):
    problem = problem_of(Town(PROOFS))
    plan = load(PROOFS / f"draw-{method}/record.json")["plan"]
    targets = [0.8 * target for target in plan["law"]["targets"]]
    profiles = problem.profiles()
    for person in next(search.valid_panels(problem)):
        targets[profiles[person]] += 0.2 / profiles.count(profiles[person])
    plan["law"]["targets"] = targets
    with pytest.raises(Refused, match="does not prove"):
        check_law(problem, plan)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda plan: plan.update(certificate=None), "does not suit"),
        (lambda plan: plan["certificate"]["prices"].pop(), "does not suit"),
        (lambda plan: plan["certificate"].update(gap=0), "gap is out of range"),
        (lambda plan: plan["certificate"]["prices"].__setitem__(0, 1), "do not sum to 1"),
        (lambda plan: plan.update(seed_digits=1), "not committed"),
    ],
)
def test_a_plan_that_is_amiss_fails(town, change, reason):
    name = forged(town, "draw-maximin", lambda record: change(record["plan"]))
    assert_both_refuse(town, name, reason)


def test_a_list_that_leaves_out_a_valid_panel_fails():
    folder = RECORDS / "frozen" / "format-1"
    plan = load(folder / "lottery-listed/record.json")["plan"]
    plan["law"]["panels"].pop()
    with pytest.raises(Refused, match="leaves out a valid panel"):
        check_law(problem_of(Town(folder)), plan)
