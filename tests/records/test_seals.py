"""A commitment and a record tie each further column to the ids."""

import json
from dataclasses import replace

import pytest
from records.town import forge, load, read_csv, replaceable, said, write_csv

import bylot
from bylot.application import actions
from bylot.application.request import Request, read
from bylot.application.shell import Shell

NAME = 1
PHONE = 6


@pytest.fixture
def town(town):
    header, *rows = read_csv(town.pool)
    phones = ([*row, f"07700 900{place:03}"] for place, row in enumerate(rows))
    write_csv(town.pool, [[*header, "Telephone"], *phones])
    return town


@pytest.fixture
def public(town):
    """A committed draw, with its folder."""
    plan = bylot.commit(town.sampler(), town.folder / "out")
    draw = bylot.prepare(town.problem, plan=plan).draw("1")
    return draw, town.save(draw)


def edit(path, person, column, text):
    rows = read_csv(path)
    for row in rows:
        if row[0] == person:
            row[column] = text
    write_csv(path, rows)


def cell(town, person, column):
    return next(row[column] for row in read_csv(town.pool) if row[0] == person)


def swap(town, one, other, column, *paths):
    first, second = cell(town, one, column), cell(town, other, column)
    for path in (town.pool, *paths):
        edit(path, one, column, second)
        edit(path, other, column, first)


def drop(path, column):
    write_csv(path, [row[:column] + row[column + 1 :] for row in read_csv(path)])


def outsider(town, draw):
    return next(person for person in town.problem.ids if person not in draw.members)


def codes(found):
    return {fault.code for fault in found.faults}


def test_the_seal_does_not_change_the_panel(town, public):
    drop(town.pool, NAME)
    assert town.sampler().draw("1").members == public[0].members


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize("name", ["", "record.json"])
def test_swapped_names_fail_even_with_tables_to_match(town, public, published, name):
    draw, folder = public
    tables = folder / "selected.csv", folder / "remaining.csv"
    swap(town, draw.members[0], outsider(town, draw), NAME, *tables)
    (folder / "panel.xlsx").unlink()
    found = town.verify(folder / name, digest=draw.plan.digest if published else None)
    assert codes(found) == {"other-names"}
    assert '"name"' in said(found)


def test_a_new_record_over_swapped_names_fails_by_its_plans_seal(town, public):
    draw, _ = public
    swap(town, draw.members[0], outsider(town, draw), NAME)
    again = bylot.prepare(town.problem, plan=draw.plan).draw("1")
    assert codes(town.verify(town.save(again, "forged"))) == {"other-names"}


def test_a_changed_name_fails_with_a_digest_and_is_a_warning_without(town, public):
    draw, folder = public
    edit(town.pool, draw.members[0], NAME, "Somebody Else")
    assert codes(town.verify(folder, digest=draw.plan.digest)) == {"other-names"}
    found = town.verify(folder)
    assert found.verified
    assert any("Warning" in one and '"name"' in one for one in found.unchecked)


@pytest.mark.parametrize("name", ["", "record.json"])
def test_a_corrected_telephone_number_is_a_warning_along_a_chain(town, public, name):
    draw, folder = public
    mended = bylot.replace(town.problem, folder, replaceable(draw), seed="2")
    second = town.save(mended, "second")
    edit(town.pool, mended.members[0], PHONE, "07700 900999")
    for result in (folder, second):
        found = town.verify(result / name, digest=draw.plan.digest)
        assert found.verified, said(found)
        assert any("Warning" in one and '"telephone"' in one for one in found.unchecked)
    named = any("Warning" in one and mended.members[0] in one for one in found.unchecked)
    assert named == (name == "")


def test_a_correction_is_no_cover_for_a_changed_table(town, public):
    draw, folder = public
    edit(town.pool, draw.members[0], PHONE, "07700 900999")
    edit(folder / "selected.csv", draw.members[1], NAME, "Somebody Else")
    assert codes(town.verify(folder)) == {"other-table"}


def test_a_pool_without_names_verifies_and_says_so(town, public):
    draw, folder = public
    drop(town.pool, NAME)
    found = town.verify(folder / "record.json", digest=draw.plan.digest)
    assert found.verified
    assert any("lacks" in one and '"name"' in one for one in found.unchecked)


def test_the_tables_names_are_checked_even_by_a_pool_without_names(town, public):
    draw, folder = public
    drop(town.pool, NAME)
    assert town.verify(folder).verified
    edit(folder / "selected.csv", draw.members[0], NAME, "Somebody Else")
    assert "other-names" in codes(town.verify(folder))


def test_the_seal_is_the_same_for_other_case_and_order_of_rows(town, public):
    draw, _ = public
    header, *rows = read_csv(town.pool)
    write_csv(town.pool, [header, *([one.upper() for one in row] for row in rows[::-1])])
    assert bylot.commit(town.sampler(), town.folder / "again").digest == draw.plan.digest


def test_a_column_cannot_be_guessed_from_the_record_alone(town, public):
    """Its digests change with a value that the record does not show."""
    before = load(public[1] / "plan.json")["seal"]
    edit(town.pool, "p20", 3, {"Man": "Woman", "Woman": "Man"}[cell(town, "p20", 3)])
    bylot.commit(town.sampler(), town.folder / "again")
    after = load(town.folder / "again" / "plan.json")["seal"]
    assert [one["heading"] for one in before] == ["address", "name", "telephone"]
    assert all(old["by_id"] != new["by_id"] for old, new in zip(before, after, strict=True))
    assert "Nameless" not in json.dumps(before)


@pytest.mark.parametrize(
    "change",
    [
        lambda plan: plan.update(committed=False),
        lambda plan: plan["seal"].reverse(),
        lambda plan: plan["seal"][0].update(kind="x"),
        lambda plan: plan.update(rules=[["b", ""], ["a", ""]]),
        lambda plan: plan.update(reserves=1001),
    ],
)
def test_a_plan_that_breaks_a_rule_of_format_3_is_damaged(town, change):
    bylot.commit(town.sampler(), town.folder / "out")
    file = town.folder / "out" / "plan.json"
    plan = load(file)
    change(plan)
    file.write_text(json.dumps(plan))
    assert codes(town.verify(file)) == {"damaged-record"}


def test_a_draw_refuses_other_names_than_were_committed_and_notes_other_changes(town):
    bylot.commit(town.sampler(), town.folder / "out")
    request = Request(pool=town.pool, quotas=town.quotas, plan_file=town.folder / "out", seed="1")
    heard = []
    shell = Shell(heard.append)
    edit(town.pool, "p03", PHONE, "07700 900999")
    actions.draw(read(request, shell), shell)
    assert any("telephone" in (one.note or "") for one in heard)
    edit(town.pool, "p03", NAME, "Somebody Else")
    with pytest.raises(bylot.InputError, match="sealed"):
        actions.draw(read(request, shell), shell)


def test_a_false_roster_cannot_lead_from_the_sealed_pool_to_other_people(town, public):
    draw, folder = public
    leaver = replaceable(draw)
    true = town.folder / "true.csv"
    true.write_bytes(town.pool.read_bytes())
    seal = load(folder / "record.json")["seal"]
    member = next(one for one in draw.members if one not in leaver)
    edit(town.pool, member, NAME, "Somebody Else")
    edit(town.pool, member, PHONE, "07700 900999")
    false = town.save(replace(draw), "false")
    forge(false, lambda record: record.update(seal=seal))
    second = town.save(bylot.replace(town.problem, false, leaver, seed="2"), "second")
    found = town.verify(second, digest=draw.plan.digest, earlier=[true])
    assert codes(found) == {"changed-record"}
