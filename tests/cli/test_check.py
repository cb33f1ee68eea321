import json

import pytest
import synthetic


@pytest.fixture
def strained(village):
    """Three seats for men and two for the young, of four, in a pool with no young man."""
    village.edit(village.quotas, "sex,m,1,3", "sex,m,3,3")
    village.edit(village.pool, "2 Elm,m,young", "2 Elm,m,old")
    return village


def test_sound_files_pass_with_a_forecast(cli, village):
    ran = cli("check", *village.arguments)
    assert ran.status == 0
    assert "can meet all the quotas" in ran.out
    assert "few seconds" in ran.out


def test_the_people_named_as_certain_are_those_of_enumeration(cli, village):
    village.edit(village.quotas, "sex,f,1,3", "sex,f,1,1")
    panels = [panel for panel in village.panels() if len({"p3", "p4", "p7", "p8"} & {*panel}) == 3]
    answer = json.loads(cli("check", *village.arguments, "--json").out)
    everyone = {f"p{number}" for number in range(1, 10)}
    assert set(answer["never"]) == everyone - set().union(*panels) != set()
    assert set(answer["always"]) == everyone.intersection(*panels) != set()


def test_faults_in_both_files_come_at_once_with_their_cells(cli, village):
    village.edit(village.pool, "3 Elm,f,old", "3 Elm,f,oldd")
    village.edit(village.quotas, "sex,m,1,3", "sex,m,1,many")
    ran = cli("check", *village.arguments, "--json")
    assert ran.status == 2
    faults = json.loads(ran.out)["faults"]
    assert {(fault["row"], fault["column"]) for fault in faults} == {(6, "age"), (3, "max")}
    assert any('"oldd"' in fault["message"] and '"old"' in fault["message"] for fault in faults)


def test_swapped_files_are_noticed(cli, village):
    ran = cli("check", village.quotas, village.pool, "--size", 4)
    assert ran.status == 2
    assert "swap" in ran.out.lower()


@pytest.mark.parametrize("command", ["check", "draw"])
def test_a_conflict_is_explained_with_its_rows_and_a_repair(cli, strained, command):
    ran = cli(command, *strained.arguments)
    assert ran.status == 3
    for words in ("can meet these 2 quotas together", "row 3", "The smallest repair"):
        assert words in ran.out + ran.err


@pytest.mark.parametrize("name", ["mended.csv", "mended.xlsx"])
def test_a_saved_repair_can_be_drawn_from_and_is_never_overwritten(cli, strained, tmp_path, name):
    saved = tmp_path / name
    before = strained.quotas.read_bytes()
    assert cli("check", *strained.arguments, "--write-repair", saved).status == 3
    assert strained.quotas.read_bytes() == before
    assert cli("draw", strained.pool, saved, "--size", 4).status == 0
    written = saved.read_bytes()
    assert cli("check", *strained.arguments, "--write-repair", saved).status == 2
    assert saved.read_bytes() == written


def test_a_saved_repair_keeps_working_columns(cli, strained, tmp_path):
    lines = strained.quotas.read_text().splitlines()
    notes = ["Notes", "ask Jo", "", "census", ""]
    strained.quotas.write_text("".join(f"{a},{b}\n" for a, b in zip(lines, notes, strict=True)))
    cli("check", *strained.arguments, "--write-repair", tmp_path / "mended.csv")
    saved = (tmp_path / "mended.csv").read_text("utf-8-sig").splitlines()
    assert [line.split(",")[-1] for line in saved] == notes


def test_no_repair_is_written_for_quotas_that_need_none(cli, village, tmp_path):
    ran = cli("check", *village.arguments, "--write-repair", tmp_path / "mended.csv")
    assert ran.status == 0
    assert not (tmp_path / "mended.csv").exists()


def test_json_lists_every_row_of_a_doubt_that_its_sentence_cuts_short(cli, village):
    with village.pool.open("a", encoding="utf-8") as pool:
        pool.writelines(f"q{n},Name {n},N/A,m,old\n" for n in range(15))
        pool.writelines(f"r{n},Other {n},9 Oak,f,old\n" for n in range(12))
    ran = cli("check", *village.arguments, "--household", "address", "--json")
    notes = {note["code"]: note for note in json.loads(ran.out)["notes"]}
    assert notes["household-placeholder"]["rows"] == list(range(11, 26))
    assert notes["household-large"]["groups"] == [list(range(26, 38))]


def test_a_warning_is_labelled_as_one_and_a_note_as_a_note(cli, village):
    with village.pool.open("a", encoding="utf-8") as pool:
        pool.write("p10,Jo,N/A,m,old\n,,,,old\n")
    lines = cli("check", *village.arguments, "--household", "address").err.splitlines()
    assert [line.partition(":")[0] for line in lines] == ["Note", "Warning"]


@pytest.fixture
def slow(tmp_path):
    return synthetic.make(1000, 80, "fixed", tmp_path, features=10)


def test_a_slow_draw_gets_a_widening_that_is_saved_like_a_repair(cli, slow, tmp_path):
    saved = tmp_path / "wider.csv"
    ran = cli("check", slow.pool, slow.quotas, "--size", slow.size, "--write-repair", saved)
    assert ran.status == 0
    assert "Widening the quotas by" in ran.out
    assert f"Saved the wider quotas in {saved}" in ran.err
    assert (
        json.loads(cli("check", slow.pool, saved, "--size", slow.size, "--json").out)["seconds"]
        < 60
    )


def test_check_says_when_no_widening_helps(cli, slow):
    header, *rows = slow.quotas.read_text().splitlines()
    held = [f"{row},{row.split(',', 2)[2]}" for row in rows]
    slow.quotas.write_text("\n".join([f"{header},min_flex,max_flex", *held]))
    assert "No small widening" in cli("check", slow.pool, slow.quotas, "--size", slow.size).out
