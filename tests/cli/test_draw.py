import csv
import json

import pytest

import bylot


def test_json_holds_a_valid_panel_and_how_it_was_drawn(cli, village):
    ran = cli("draw", *village.arguments, "--household", "address", "--seed", "0", "--json")
    result = json.loads(ran.out)
    assert ran.status == 0
    assert tuple(result["members"]) in village.panels(households=True)
    assert (result["seed"], result["method"], result["exact"]) == ("0", "maxent", True)
    young = len({"p1", "p3", "p9"} & set(result["members"]))
    quota = {"feature": "age", "value": "young", "min": 2, "max": 2, "seats": young}
    assert result["quotas"][2] == quota


def test_the_command_and_the_library_draw_the_same_panel(cli, village):
    sampler = bylot.prepare(bylot.read_problem(village.pool, village.quotas, 4))
    for seed in ("1", "two", "4172 9035"):
        ran = cli("draw", *village.arguments, "--seed", seed, "--json", "--threads", 3)
        assert tuple(json.loads(ran.out)["members"]) == sampler.draw(seed).members


def test_the_printed_seed_repeats_a_draw_that_was_given_none(cli, village):
    first = cli("draw", *village.arguments).out
    seed = first.rpartition("Seed: ")[2].strip()
    assert cli("draw", *village.arguments, "--seed", seed).out == first
    assert seed not in cli("draw", *village.arguments).out


def test_the_screen_shows_names_values_and_seats_but_no_addresses(cli, village):
    village.edit(village.quotas, "sex,f,1,3\nsex,m,1,3", "sex,f,4,4\nsex,m,0,0")
    out = cli("draw", *village.arguments).out
    lines = [line.split() for line in out.splitlines()]
    assert ["p9", "Ivy", "f", "young"] in lines
    assert ["sex", "f", "4", "4", "4"] in lines
    assert "exact" in out
    assert "Elm" not in out


def test_out_saves_the_printed_panel_and_never_overwrites_it(cli, village, tmp_path):
    command = ["draw", *village.arguments, "--json", "--out", tmp_path / "result"]
    members = json.loads(cli(*command).out)["members"]
    selected = tmp_path / "result" / "selected.csv"
    saved = selected.read_bytes()
    assert [row["id"] for row in csv.DictReader(saved.decode("utf-8-sig").splitlines())] == members
    again = cli(*command)
    assert (again.status, again.out, selected.read_bytes()) == (2, "", saved)


def test_a_name_cannot_act_on_the_terminal(cli, village):
    village.edit(village.quotas, "sex,f,1,3\nsex,m,1,3", "sex,f,4,4\nsex,m,0,0")
    village.edit(village.pool, "Ivy", '"[red]I\x1b[2J\u202ev\ny"')
    assert r"[red]I\x1b[2J\u202ev\ny" in cli("draw", *village.arguments).out


@pytest.mark.parametrize(
    ("file", "old", "new", "status", "words"),
    [
        ("quotas", "young,2,2", "young,2,1", 2, "quotas.csv, row 4"),
        ("quotas", "young,2,2", "young,2,2.5", 2, "quotas.csv, row 4"),
        ("pool", "Ivy,7 Elm,f", "Ivy,7 Elm,\x1b[2Jx", 2, "pool.csv, row 10"),
        ("pool", "sex,age", "sex,years", 2, "age"),
        ("quotas", "young,2,2\nage,old,2,2", "young,4,4\nage,old,0,0", 3, "young"),
    ],
)
def test_bad_files_give_a_status_a_place_and_no_panel(cli, village, file, old, new, status, words):
    village.edit(getattr(village, file), old, new)
    ran = cli("draw", *village.arguments)
    assert (ran.status, ran.out) == (status, "")
    assert words in ran.err
    assert "\x1b" not in ran.err


@pytest.mark.parametrize(
    "option",
    [
        ("--size", "0"),
        ("--size", "many"),
        ("--threads", "0"),
        ("--time-limit", "-1"),
        ("--time-limit", "nan"),
        ("--method", "tombola"),
        ("--household", "castle"),
        ("--id", "passport"),
        ("--encoding", "runes"),
        ("--colour",),
    ],
)
def test_a_bad_option_is_status_2(cli, village, option):
    ran = cli("draw", *village.arguments, *option)
    assert (ran.status, ran.out) == (2, "")
    assert ran.err


def test_a_missing_file_is_named(cli, village):
    ran = cli("draw", "nowhere.csv", *village.arguments[1:])
    assert ran.status == 2
    assert "nowhere.csv" in ran.err


@pytest.mark.parametrize("command", [["draw"], ["count"], ["sample", "--panels", "3"]])
def test_running_out_of_time_is_status_4_with_no_result(cli, village, command):
    ran = cli(*command, *village.arguments, "--time-limit", "0")
    assert (ran.status, ran.out) == (4, "")
