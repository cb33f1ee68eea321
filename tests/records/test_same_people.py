"""Neither verifier passes a replacement in which other people took the sitting members' seats."""

from dataclasses import asdict

import pytest
from records.town import as_format_1, forge, load, said
from records.volunteers import COLUMNS, Register

from auditor.rules import Refused
from auditor.verifier import verify as audit
from bylot.records.cells import cells_of
from bylot.records.record import Record
from bylot.records.roster import Roster


def by_row_number(register, panel, members, roster=lambda own: own):
    """A replacement that keeps the members' ids, whoever has them now, chained to the panel.

    Its roster is true of the pool, and has the right keys, before `roster` changes it.
    """
    before = load(panel / "record.json")
    out = register.save(register.replace([*members], [[*members][-1]]))
    change = {"earlier": [before], "previous": before["digest"]}
    if before["format"] >= 2:
        old = Record.parse(before).roster
        people = Record.parse(load(out / "record.json")).people()
        change["roster"] = roster(
            asdict(Roster.of(register.read(), people, old.ids, register.keys))
        )

    def chain(record):
        record.update(change)
        record["plan"]["replacing"].update(previous=before["digest"], caveat=None)

    forge(out, chain)
    return out


def drawn(folder, ids):
    register = Register(folder, ids)
    register.people.sort(key=lambda person: person["gender"])
    panel, members = register.draw()
    roster = Record.parse(load(panel / "record.json")).roster
    pool = cells_of(register.read())
    register.keys = roster.open([pool[person] for person in roster.ids])
    return register, panel, members


def swap_a_member(register, members):
    """No id's values change, so the pool keeps its fingerprint."""
    member = next(iter(members.values()))
    other = next(
        person
        for person in register.people
        if person["gender"] == member["gender"]
        and person["address"] != member["address"]
        and person not in members.values()
    )
    for name in COLUMNS:
        member[name], other[name] = other[name], member[name]


def assert_refused(register, panel, out, words):
    assert words in said(register.verify(out))
    assert words in said(register.verify(out / "record.json"))
    with pytest.raises(Refused, match=r"other people"):
        audit(out, register.pool, register.quotas, earlier=[panel])


@pytest.mark.parametrize("ids", ["none", "stable"])
def test_the_forgers_method_gives_a_true_record_while_nobody_moves(tmp_path, ids):
    register, panel, members = drawn(tmp_path, ids)
    out = by_row_number(register, panel, members)
    assert said(register.verify(out)) == ""
    audit(out, register.pool, register.quotas)


@pytest.mark.parametrize("ids", ["none", "formula"])
def test_keeping_row_numbers_after_a_row_was_deleted_fails(tmp_path, ids):
    register, panel, members = drawn(tmp_path, ids)
    register.people.append(register.people.pop(0) | {"gender": "m"})
    assert_refused(register, panel, by_row_number(register, panel, members), "do not show")


@pytest.mark.parametrize("ids", ["none", "formula", "stable"])
def test_a_swapped_member_fails_and_is_named(tmp_path, ids):
    register, panel, members = drawn(tmp_path, ids)
    swap_a_member(register, members)
    out = by_row_number(register, panel, members)
    assert_refused(register, panel, out, f'counts "{next(iter(members))}" as')


def copy_the_old_digests(old, own):
    for theirs, ours in zip(old["columns"], own["columns"], strict=True):
        ours["cells"] = [*theirs["cells"], *ours["cells"][len(theirs["cells"]) :]]
    return own


def leave_out_the_names(old, own):
    return own | {"columns": [column for column in own["columns"] if not column["heading"]]}


def claim_a_column_that_nobody_has(old, own):
    own = copy_the_old_digests(old, own)
    return own | {"columns": [*own["columns"], own["columns"][0] | {"label": "f" * 16}]}


@pytest.mark.parametrize(
    "hide", [copy_the_old_digests, leave_out_the_names, claim_a_column_that_nobody_has]
)
def test_a_false_roster_does_not_hide_a_swap(tmp_path, hide):
    register, panel, members = drawn(tmp_path, "formula")
    swap_a_member(register, members)
    old = load(panel / "record.json")["roster"]
    out = by_row_number(register, panel, members, lambda own: hide(old, own))
    assert_refused(register, panel, out, "not the recorded ones")


def test_a_chain_cannot_go_back_to_the_format_that_has_no_roster(tmp_path):
    register, panel, members = drawn(tmp_path, "none")
    swap_a_member(register, members)
    out = by_row_number(register, panel, members)
    as_format_1(out)
    assert "earlier format" in said(register.verify(out))
    with pytest.raises(Refused, match="goes back"):
        audit(out, register.pool, register.quotas)


@pytest.mark.parametrize("ids", ["none", "formula"])
def test_an_old_replacement_holds_in_a_longer_pool_and_fails_beside_a_renumbered_one(tmp_path, ids):
    register, panel, members = drawn(tmp_path, ids)
    as_format_1(panel)
    register.people.append(register.waiting[0])
    out = by_row_number(register, panel, members)
    as_format_1(out)
    assert said(register.verify(out)) == ""
    audit(out, register.pool, register.quotas, earlier=[panel])
    del register.people[:2]
    out = by_row_number(register, panel, members)
    as_format_1(out)
    assert "by their row numbers" in said(register.verify(out))


def test_a_pool_with_its_names_removed_verifies_and_says_what_was_not_checked(tmp_path):
    register, panel, members = drawn(tmp_path, "none")
    register.people.reverse()
    out = register.save(register.replace(panel, [next(iter(members))]))
    assert "are the recorded ones" in " ".join(register.verify(out).checked)
    register.columns = ("address", "gender")
    register.read()
    found = register.verify(out / "record.json")
    assert said(found) == ""
    assert "are the recorded ones" not in " ".join(found.checked)
    (lacking,) = (remark for remark in found.unchecked if "lacks" in remark)
    assert all(f'"{column}"' in lacking for column in ("email", "name", "phone"))
    audit(out, register.pool, register.quotas, earlier=[panel])
