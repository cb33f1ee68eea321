"""A replacement's record follows the record before it."""

from dataclasses import replace

import pytest
from records.town import QUOTAS, SIZE, forge, load, read_csv, replaceable, reseal, said, write_csv

import bylot


def chain(town, first, method="maxent"):
    """The folders of a result and of two replacements after it."""
    folders = [town.save(first, "0")]
    result = first
    for turn in "12":
        result = bylot.replace(
            town.problem, folders[-1], replaceable(result), method=method, seed=turn
        )
        folders.append(town.save(result, turn))
    return folders


@pytest.mark.parametrize("method", ["maxent", "legacy", "leximin", "fair-leximin"])
def test_the_last_folder_verifies_the_whole_chain(town, samplers, method):
    folders = chain(town, samplers(method).draw("1"), method)
    records = [load(folder / "record.json") for folder in folders]
    assert [record["previous"] for record in records] == [None, *(r["digest"] for r in records[:2])]
    found = town.verify(folders[-1])
    assert said(found) == ""
    assert sum("the seed" in sentence for sentence in found.checked) == 3


def test_a_chain_may_start_from_a_lottery(town, samplers):
    town.save(bylot.lottery(samplers("maxent"), 10, "1"), "list")
    found = town.verify(chain(town, bylot.pick(town.folder / "list", 3))[-1])
    assert said(found) == ""
    assert any("line 3" in sentence for sentence in found.checked)


def test_a_false_first_draw_fails_however_well_the_chain_is_sealed(town, samplers):
    def change(record):
        record["earlier"][0]["seed"] = "2"
        reseal(record["earlier"][0])
        record["previous"] = record["earlier"][0]["digest"]

    second = chain(town, samplers("maxent").draw("1"))[1]
    assert 'seed "2"' in said(town.verify(forge(second, change)))


def test_a_made_up_draw_cannot_hide_by_claiming_other_files(town, samplers):
    def change(record):
        record["earlier"][0]["problem"]["values"] = "0" * 64
        reseal(record["earlier"][0])
        record["previous"] = record["earlier"][0]["digest"]

    second = chain(town, samplers("maxent").draw("1"))[1]
    assert "other files than its plan" in said(town.verify(forge(second, change)))


def test_a_replacement_cannot_draw_someone_from_outside_the_pool(town, samplers):
    draw = samplers("maxent").draw("1")
    rows = read_csv(town.pool)
    first = town.save(draw, "first")
    twin = next(row for row in rows if row[0] == replaceable(draw)[0])
    write_csv(town.pool, [*rows, ["friend", "Una", "9 Far", *twin[3:]]])
    tries = (bylot.replace(town.problem, first, replaceable(draw), seed=n) for n in range(200))
    second = next(result for result in tries if result.new == ("friend",))
    out = town.save(second)
    other = replaceable(replace(second, members=[one for one in second.members if one != "friend"]))
    later = town.save(bylot.replace(town.problem, out, other, seed="1"), "later")
    write_csv(town.pool, rows)
    for folder in (out, later):
        assert '"friend", who is not in the pool' in said(town.verify(folder))


def test_a_replacement_cannot_be_joined_to_another_draw(town, samplers):
    other = load(town.save(samplers("maxent").draw("other")) / "record.json")
    second = chain(town, samplers("maxent").draw("1"))[1]
    forged = forge(second, lambda record: record.update(earlier=[other], previous=other["digest"]))
    assert "cells do not show that they are" in said(town.verify(forged))


def test_a_record_made_with_other_quotas_is_said_not_to_be_replayed(town, samplers):
    draw = samplers("maxent").draw("1")
    first = town.save(draw, "first")
    write_csv(
        town.quotas, [("feature", "value", "min", "max"), *QUOTAS[:-1], ("area", "Upland", 3, 6)]
    )
    found = town.verify(town.save(bylot.replace(town.problem, first, replaceable(draw), seed="1")))
    assert found.verified
    assert any("not replayed. The quotas differ" in sentence for sentence in found.unchecked)
    assert not town.verify(town.folder / "out", digest=draw.plan.digest).verified


def test_a_replacement_from_the_remaining_table_verifies_with_either_pool(town, samplers):
    draw = samplers("maxent").draw("1")
    first = town.save(draw, "first")
    rest = bylot.read_problem(first / "remaining.csv", town.quotas, SIZE, household="address")
    out = town.save(bylot.replace(rest, first, replaceable(draw), seed="1"))
    for pool in (town.pool, first / "remaining.csv"):
        found = bylot.verify(out, pool, town.quotas)
        assert said(found) == ""
        assert sum("the seed" in sentence for sentence in found.checked) == 2


def test_members_from_outside_a_pool_with_no_ids_verify(town):
    rows = read_csv(town.pool)
    write_csv(town.pool, [row[1:] for row in rows])
    write_csv(town.folder / "seated.csv", [rows[0], ["x", "Una", "9 Far", "Man", "Older", "Côte"]])
    found = town.verify(
        town.save(bylot.replace(town.problem, town.folder / "seated.csv", seed="1"))
    )
    assert said(found) == ""
    assert any("has no record" in sentence for sentence in found.unchecked)


def test_edited_tables_break_the_chain_with_a_warning(town, samplers):
    first = town.save(samplers("maxent").draw("1"), "first")
    heard = []
    write_csv(first / "selected.csv", read_csv(first / "selected.csv")[:-1])
    out = town.save(bylot.replace(town.problem, first, seed="1", progress=heard.append))
    assert load(out / "record.json")["previous"] is None
    assert any("does not chain" in (progress.note or "") for progress in heard)


def test_households_cannot_be_forgotten(town, samplers):
    draw = samplers("maxent").draw("1")
    with pytest.raises(bylot.InputError, match="--household address"):
        bylot.replace(
            bylot.read_problem(town.pool, town.quotas, SIZE), town.save(draw), replaceable(draw)
        )
