"""What a published record gives away about its members' cells."""

import json

from records.town import load
from records.volunteers import Register

from bylot.records.cells import cells_of
from bylot.records.record import Record
from bylot.records.roster import label_of


def digests(folder):
    columns = load(folder / "record.json")["roster"]["columns"]
    return [text for column in columns for text in (column["lock"], *column["cells"])]


def test_one_unknown_cell_of_one_member_changes_every_digest_of_every_member(tmp_path):
    register = Register(tmp_path)
    first, members = register.draw()
    next(iter(members.values()))["phone"] += "1"
    second, _ = register.draw()
    assert len(digests(first)) == 5 * 7
    assert not set(digests(first)) & set(digests(second))


def test_equal_cells_have_different_digests_and_no_cell_is_written(tmp_path):
    register = Register(tmp_path)
    panel, members = register.draw()
    assert len(set(digests(panel))) == len(digests(panel))
    text = json.dumps(load(panel / "record.json"), ensure_ascii=False).lower()
    private = ("name", "email", "phone", "address")
    assert not any(one[name].lower() in text for one in members.values() for name in private)


def test_the_same_people_and_seed_give_the_same_roster_in_any_order_of_rows(tmp_path):
    register = Register(tmp_path, "stable")
    first, _ = register.draw()
    assert load(register.draw()[0] / "record.json") == load(first / "record.json")
    register.people.reverse()
    register.columns = register.columns[::-1]
    assert digests(register.draw()[0]) == digests(first)


def test_a_later_pool_without_names_does_not_give_the_key_to_the_names(tmp_path):
    register = Register(tmp_path, "stable")
    panel, members = register.draw()
    register.columns = ("gender",)
    out = register.save(register.replace(panel, [next(iter(members))]))
    public = cells_of(register.read())
    later = Record.parse(load(out / "record.json")).roster
    assert set(later.open([public[person] for person in later.ids])) == {label_of("gender")}
    earlier = Record.parse(load(panel / "record.json")).roster
    assert earlier.open([public[person] for person in earlier.ids]) is None


def test_a_record_and_its_plan_are_of_format_3(tmp_path):
    record = load(Register(tmp_path).draw()[0] / "record.json")
    assert (record["format"], record["plan"]["format"]) == (3, 3)
