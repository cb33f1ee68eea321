"""Reserves, empty seats and commitments in `bylot replace`."""

import json

import pytest


@pytest.fixture
def drawn(cli, village, tmp_path, monkeypatch):
    """A panel in the folder "draw", and two reserves."""
    monkeypatch.chdir(tmp_path)
    options = "--household", "address", "--reserves", 2, "--seed", 1, "--out", "draw", "--json"
    return json.loads(cli("draw", *village.arguments, *options).out)


def test_a_committed_replacement_repeats_no_option_and_is_drawn_once(cli, village, drawn):
    files = village.pool, village.quotas, "--panel", "draw"
    gone = next(one for one in drawn["members"] if one in ("p5", "p6", "p7", "p8"))
    committed = cli("commit", *files, "--withdrew", gone, "--seed-digits", 2, "--out", "next")
    assert "With 3 sitting and 1 withdrawn, it draws 1 from the reserves" in committed.err
    assert "--panel draw --plan next" in committed.err
    assert cli("verify", "next", *files[:2]).status == 0

    ran = cli("replace", *files, "--plan", "next", "--seed", "4 2", "--out", "next")
    assert "From the reserves: 1" in ran.out
    assert committed.out.splitlines()[0] in ran.out
    assert cli("verify", "next", *files[:2]).status == 0

    again = cli("replace", *files, "--plan", "next", "--seed", "43", "--out", "again")
    assert (again.status, again.out) == (2, "")
    assert "drawn from already" in again.err
    same = json.loads(cli("replace", *files, "--plan", "next", "--seed", "42", "--json").out)
    assert sorted(same["from_reserves"] + same["reserves"]) == drawn["reserves"]


def test_an_empty_seat_is_said_and_a_smaller_panel_is_recorded(cli, village, drawn):
    village.edit(village.quotas, "old,2,2", "old,1,2")
    village.edit(village.quotas, ",1,3", ",0,3")
    files = village.pool, village.quotas
    gone = next(one for one in drawn["members"] if one in ("p5", "p6", "p7", "p8"))
    options = "--withdrew", gone, "--leave-empty", 1, "--out", "short"
    ran = cli("replace", *files, "--panel", "draw", *options)
    assert "Left empty on purpose: 1" in ran.out
    assert "Nobody was drawn" in ran.out
    ran = cli("replace", *files, "--panel", "short", "--size", 3, "--out", "small", "--json")
    assert (json.loads(ran.out)["empty"], json.loads(ran.out)["new"]) == (0, [])
    assert cli("verify", "small", *files).status == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["commit", "--withdrew", "p1"], "Name the sitting panel"),
        (["commit", "--panel", "draw", "--panels", 5], "A replacement is one draw"),
        (["replace", "--panel", "draw/reserves.csv"], "member and as a reserve"),
        (["replace", "--panel", "draw", "--panel-reserves", "draw/reserves.csv"], "record says"),
    ],
)
def test_options_that_do_not_fit_are_refused_and_nothing_is_written(
    cli, village, drawn, tmp_path, arguments, words
):
    ran = cli(arguments[0], *village.arguments, *arguments[1:], "--out", "out")
    assert ran.status == 2
    assert words in ran.err
    assert not (tmp_path / "out").exists()
