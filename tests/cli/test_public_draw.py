"""commit, lottery, pick and verify, as an organiser and a sceptic use them."""

import json
import re


def test_a_committed_draw_needs_only_the_files_the_plan_and_the_seed(cli, village, tmp_path):
    files = [village.pool, village.quotas]
    out = tmp_path / "out"
    options = ["--household", "address", "--method", "nash", "--seed-source", "dice", "--json"]
    digest = json.loads(cli("commit", *village.arguments, *options, "--out", out).out)[
        "plan_digest"
    ]
    follow = ["draw", *files, "--plan", out / "plan.json", "--json", "--out", out]
    unseeded = cli(*follow)
    assert (unseeded.status, "dice" in unseeded.err) == (2, True)
    drawn = json.loads(cli(*follow, "--seed", "1").out)
    assert (drawn["method"], drawn["plan_digest"]) == ("nash", digest)
    assert tuple(drawn["members"]) in village.panels(households=True)
    assert digest in (out / "report.html").read_text("utf-8")
    assert cli("verify", out, *files, "--digest", digest).status == 0

    village.edit(village.pool, "5 Elm,m,old", "5 Elm,f,old")
    failed = cli("verify", out, *files, "--json")
    assert (failed.status, json.loads(failed.out)["verified"]) == (5, False)
    assert "other values" in failed.err
    assert cli(*follow[:-2], "--seed", "1").status == 2
    assert cli("verify", out, tmp_path / "missing.csv", village.quotas).status == 2


def test_a_lottery_states_its_bound_and_pick_gives_a_line(cli, village, tmp_path):
    out = tmp_path / "out"
    ran = cli("lottery", *village.arguments, "--panels", 1000, "--seed", 1, "--out", out)
    assert "000 to 999" in ran.out
    assert "The lines are independent" in ran.out
    line = (out / "lottery.csv").read_text("utf-8-sig").splitlines()[43].split(",")
    assert ["042", *json.loads(cli("pick", out, "042", "--json").out)["members"]] == line
    assert cli("pick", out, 1000).status == 2


def test_a_walked_lottery_says_that_its_bound_is_a_guide(cli, village, tmp_path):
    options = ["--panels", 1, "--approximate", "--out", tmp_path / "out"]
    words = " ".join(cli("lottery", *village.arguments, *options).out.split())
    assert "not independent, so that bound is only a guide" in words
    assert len(re.search(r"no chance: (.*?) Method", words)[1].split(", ")) == 5
