"""`replace` keeps the same people in a pool that has changed, or says who cannot be found."""

import random
import shutil

import pytest
from records.town import as_format_1, load, read_csv, said, write_csv
from records.volunteers import COLUMNS, SIZE, Register, names, names_in

import bylot
from auditor.verifier import verify as audit


def others(register, members):
    return [person for person in register.people if person not in members.values()]


def refusal(register, panel, withdrew):
    with pytest.raises(bylot.InputError) as caught:
        register.replace(panel, withdrew)
    return caught.value.faults


def assert_kept(register, panel, members, chained=True):
    """Withdraw the last member. The others must stay, and the result must verify."""
    *staying, leaver = members
    result = register.replace(panel, [leaver])
    out = register.save(result)
    assert names_in(out / "selected.csv") > names(members[id_] for id_ in staying)
    assert names_in(out / "withdrawn.csv") == {members[leaver]["name"]}
    assert members[leaver]["name"] not in names_in(out / "remaining.csv")
    assert (load(out / "record.json")["previous"] is not None) == chained
    assert said(register.verify(out)) == ""
    return result


@pytest.mark.parametrize("form", ["csv", "xlsx", "ods"])
@pytest.mark.parametrize("ids", ["none", "formula", "prefixed"])
def test_the_same_people_stay_when_a_row_above_them_is_deleted(tmp_path, ids, form):
    register = Register(tmp_path, ids, form)
    panel, members = register.draw()
    register.people.remove(others(register, members)[0])
    result = assert_kept(register, panel, members)
    now = {old: str(register.id_of(person)) for old, person in members.items()}
    assert result.renamed == {old: new for old, new in now.items() if old != new} != {}


@pytest.mark.parametrize("ids", ["none", "formula", "stable"])
@pytest.mark.parametrize("which", [0, -1], ids=["sitting", "withdrawing"])
def test_a_member_whose_row_was_deleted_is_taken_from_the_tables(tmp_path, ids, which):
    register = Register(tmp_path, ids)
    panel, members = register.draw()
    register.people.remove([*members.values()][which])
    assert_kept(register, panel, members)


def correct_phone(register, member):
    member["phone"] = "+44 1632 960000"


def correct_spelling(register, member):
    member["name"] += "e"


def change_email(register, member):
    member["email"] = "someone@work.example"


def add_column(register, member):
    register.columns += ("status",)
    for person in register.people:
        person["status"] = "called" if person is member else "waiting"


def drop_column(register, member):
    register.columns = tuple(name for name in COLUMNS if name != "email")


def reformat_column(register, member):
    for person in register.people:
        person["phone"] = person["phone"].replace("+44 ", "0")


EDITS = [correct_phone, correct_spelling, add_column, drop_column, reformat_column]


@pytest.mark.parametrize("ids", ["none", "formula", "stable"])
@pytest.mark.parametrize("edit", [*EDITS, change_email])
def test_an_edit_that_moves_no_row_changes_nothing(tmp_path, ids, edit):
    register = Register(tmp_path, ids)
    panel, members = register.draw()
    untouched = register.replace(panel, [[*members][-1]])
    edit(register, next(iter(members.values())))
    assert assert_kept(register, panel, members).members == untouched.members


@pytest.mark.parametrize("edit", EDITS)
def test_people_are_found_when_the_pool_is_both_edited_and_sorted(tmp_path, edit):
    register = Register(tmp_path)
    panel, members = register.draw()
    edit(register, next(iter(members.values())))
    register.people.sort(key=lambda person: person["name"])
    assert_kept(register, panel, members)


def test_a_spelling_may_be_corrected_where_names_are_all_that_there_is(tmp_path):
    register = Register(tmp_path, "formula", columns=("name", "gender"))
    panel, members = register.draw()
    correct_spelling(register, next(iter(members.values())))
    assert_kept(register, panel, members)
    assert "these are corrections" in " ".join(register.verify(tmp_path / "2").unchecked)


def test_with_stable_ids_the_names_may_be_dropped(tmp_path):
    register = Register(tmp_path, "stable")
    panel, members = register.draw()
    register.columns = ("gender",)
    register.people.reverse()
    *staying, leaver = members
    result = register.replace(panel, [leaver])
    assert set(result.members) > set(staying)
    found = register.verify(register.save(result))
    assert said(found) == ""
    assert 'lacks "address", "email", "name" and "phone"' in " ".join(found.unchecked)


def test_a_correction_in_the_pool_and_in_the_table_keeps_the_chain(tmp_path):
    register = Register(tmp_path)
    panel, members = register.draw()
    id_, member = next(iter(members.items()))
    change_email(register, member)
    register.people.reverse()
    (fault,) = refusal(register, panel, [[*members][-1]])
    assert (fault.code, fault.row) == ("not-recognised", 2)
    assert f'"{id_}" cannot be found' in fault.message
    assert f'pool\'s "{register.id_of(member)}"' in fault.message
    rows = read_csv(panel / "selected.csv")
    rows[1][2] = member["email"]
    write_csv(panel / "selected.csv", rows)
    assert_kept(register, panel, members)
    (panel / "panel.xlsx").unlink()
    assert_kept(register, panel, members, chained=False)


@pytest.mark.parametrize("ids", ["none", "stable"])
def test_a_stranger_written_over_a_member_does_not_get_the_seat(tmp_path, ids):
    register = Register(tmp_path, ids)
    panel, members = register.draw()
    member = next(iter(members.values()))
    member.update({name: register.waiting[0][name] for name in COLUMNS[:-1]})
    assert [fault.code for fault in refusal(register, panel, [[*members][-1]])] == ["differs"]


def test_a_housemate_who_moves_up_into_a_members_row_does_not_get_the_seat(tmp_path):
    register = Register(tmp_path, columns=("name", "phone", "address", "gender"))
    _, members = register.draw()
    member = [*members.values()][2]
    housemate = register.people[register.people.index(member) + 1]
    housemate.update({name: member[name] for name in ("phone", "address", "gender")})
    panel = tmp_path / "again"
    ids = [*members]
    bylot.write_result(register.read(), register.replace(ids, [ids[0]]), panel)
    register.people.remove(member)
    out = register.save(register.replace(panel, [ids[1]]))
    assert member["name"] in names_in(out / "selected.csv")


def test_rows_that_are_alike_in_every_cell_are_told_apart_only_while_none_moves(tmp_path):
    register = Register(tmp_path)
    _, members = register.draw()
    id_, member = [*members.items()][1]
    twin = next(one for one in others(register, members)[::-1] if one["gender"] == member["gender"])
    twin.update({name: member[name] for name in COLUMNS})
    panel, members = register.draw()
    register.people.append(register.waiting[0])
    assert id_ in register.replace(panel, [next(iter(members))]).members
    register.people.reverse()
    (fault,) = refusal(register, panel, [next(iter(members))])
    assert f'"{id_}" cannot be found' in fault.message


@pytest.mark.parametrize("ids", ["none", "formula", "prefixed"])
@pytest.mark.parametrize("change", ["sort", "delete", "insert"])
def test_a_pool_of_features_alone_may_grow_but_its_rows_may_not_move(tmp_path, ids, change):
    register = Register(tmp_path, ids, columns=("gender",))
    # In this order, deleting one of the last half changes no row's cells.
    register.people.sort(key=lambda person: person["gender"])
    panel, members = register.draw()
    *staying, leaver = members
    register.people.append(register.waiting.pop())
    result = register.replace(panel, [leaver])
    assert set(result.members) > set(staying)
    assert said(register.verify(register.save(result))) == ""
    register.people.pop()
    if change == "sort":
        register.people.reverse()
    elif change == "delete":
        del register.people[30]
    else:
        register.people.insert(0, register.waiting[0] | {"gender": "f"})
    (fault,) = refusal(register, panel, [leaver])
    assert fault.code == "not-recognised"
    assert all(f'"{id_}"' in fault.message for id_ in members)


def test_those_who_withdraw_are_named_by_the_panels_ids_and_the_changes_are_told(tmp_path):
    register = Register(tmp_path)
    panel, members = register.draw()
    register.people.reverse()
    leaver = next(id_ for id_ in members if str(41 - int(id_)) not in members)
    (fault,) = refusal(register, panel, [str(41 - int(leaver))])
    assert "ids that the panel shows" in fault.message
    heard = []
    (tmp_path / "left.csv").write_text(f"id\n{leaver}\n")
    result = register.replace(panel, tmp_path / "left.csv", progress=heard.append)
    assert result.withdrawn == (str(41 - int(leaver)),)
    notes = " ".join(progress.note or "" for progress in heard)
    assert all(f'"{id_}" is now "{41 - int(id_)}"' in notes for id_ in members)


def test_someone_who_withdrew_is_not_drawn_under_a_new_number(tmp_path):
    register = Register(tmp_path)
    panel, members = register.draw()
    leaver, person = next(iter(members.items()))
    register.people.remove(person)
    first = register.replace(panel, [leaver])
    panel = register.save(first)
    register.people = [person, *(register.person(id_) for id_ in first.members)]
    with pytest.raises(bylot.NoPanelError):
        register.replace(panel, [first.members[0]])


@pytest.mark.parametrize("table", ["selected.csv", "panel.xlsx", "copy"])
def test_the_people_of_a_table_are_found_too(tmp_path, table):
    register = Register(tmp_path)
    panel, members = register.draw()
    register.people.reverse()
    bare = shutil.copy(panel / "selected.csv", tmp_path / "ours.csv")
    assert_kept(register, bare if table == "copy" else panel / table, members, table != "copy")


def test_a_folder_that_has_lost_the_remaining_people_still_does(tmp_path):
    register = Register(tmp_path)
    panel, members = register.draw()
    (panel / "remaining.csv").unlink()
    (panel / "panel.xlsx").unlink()
    register.people.reverse()
    assert_kept(register, panel, members)


def test_bare_ids_are_the_pools_and_a_note_says_so_if_they_are_row_numbers(tmp_path):
    register = Register(tmp_path)
    _, members = register.draw()
    heard = []
    *staying, leaver = members
    assert set(register.replace([*members], [leaver], progress=heard.append).members) > set(staying)
    assert any("row numbers today" in (progress.note or "") for progress in heard)


@pytest.mark.parametrize("ids", ["none", "formula"])
def test_an_old_record_is_followed_only_while_its_members_rows_have_not_moved(tmp_path, ids):
    register = Register(tmp_path, ids)
    panel, members = register.draw()
    as_format_1(panel)
    register.people.append(register.waiting[0])
    correct_phone(register, next(iter(members.values())))
    assert_kept(register, panel, members)
    register.people.remove(others(register, members)[0])
    (fault,) = refusal(register, panel, [[*members][-1]])
    assert "too old" in fault.message
    assert f'"{[*members][-1]}"' in fault.message


def test_a_pick_is_followed_into_a_sorted_pool(tmp_path):
    register = Register(tmp_path)
    listed = register.save(bylot.lottery(bylot.prepare(register.read(), "legacy"), 5, "1"))
    picked = bylot.pick(listed, 3, register.read())
    members = {id_: register.person(id_) for id_ in picked.members}
    panel = register.save(picked)
    register.people.reverse()
    assert_kept(register, panel, members)


@pytest.mark.parametrize("ids", ["none", "formula"])
def test_a_line_is_not_picked_from_a_pool_whose_rows_have_changed_places(tmp_path, ids):
    register = Register(tmp_path, ids)
    register.people.sort(key=lambda person: person["gender"])
    listed = register.save(bylot.lottery(bylot.prepare(register.read(), "legacy"), 5, "1"))
    correct_phone(register, register.people[0])
    assert bylot.pick(listed, 3, register.read()).number == 3
    register.people.sort(key=lambda person: (person["gender"], person["name"]))
    with pytest.raises(bylot.InputError, match="mean other people"):
        bylot.pick(listed, 3, register.read())
    with pytest.raises(bylot.InputError, match="mean other people"):
        register.save(bylot.pick(listed, 3))
    assert "mean other people" in said(register.verify(listed))


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_people_are_followed_through_any_sorting_shortening_and_lengthening(tmp_path, seed):
    rng = random.Random(seed)
    ids = ["none", "formula", "prefixed", "stable"][seed % 4]
    register = Register(tmp_path, ids, seed=seed)
    panel, members = register.draw()
    folders = []
    pools = []
    gone = []
    for _ in range(3):
        for _ in range(rng.randrange(4)):
            register.people.pop(rng.randrange(len(register.people)))
        for _ in range(rng.randrange(3)):
            newcomer = register.waiting.pop()
            newcomer["address"] = f"{newcomer['who']} Medlar Road"
            register.people.insert(rng.randrange(len(register.people)), newcomer)
        if rng.random() < 0.5:
            rng.shuffle(register.people)
        if rng.random() < 0.3:
            correct_phone(register, rng.choice(register.people))
        leaver = rng.choice([*members])
        gone.append(members.pop(leaver))
        pools.append(shutil.copy(register.pool, tmp_path / f"pool-{len(pools)}.csv"))
        result = register.replace(panel, [leaver], seed=str(seed))
        members = {result.renamed.get(id_, id_): person for id_, person in members.items()}
        members |= {id_: register.person(id_) for id_ in result.new}
        folders.append(panel)
        panel = register.save(result)
        assert len(names([*members.values(), *gone])) == SIZE + len(gone)
        assert names_in(panel / "selected.csv") == names(members.values())
        assert names_in(panel / "withdrawn.csv") == names(gone)
        assert not names_in(panel / "remaining.csv") & names([*members.values(), *gone])
        assert len(load(panel / "record.json")["earlier"]) == len(folders)
        assert said(register.verify(panel)) == ""
    whole = bylot.verify(panel, register.pool, register.quotas, earlier=pools, threads=1)
    assert said(whole) == ""
    assert not any("not replayed" in remark for remark in whole.unchecked)
    audit(panel, register.pool, register.quotas, earlier=folders)
