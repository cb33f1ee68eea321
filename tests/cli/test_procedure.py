"""`--procedure`, on every command that makes tries."""

import csv
import json

import pytest

BOTH = pytest.mark.parametrize("procedure", ["bylot-1", "bylot-2"])


def answer(ran):
    assert ran.status == 0, ran.err
    return json.loads(ran.out)


@BOTH
def test_the_json_the_record_the_report_and_verify_name_the_procedure(
    cli, village, tmp_path, procedure
):
    out = tmp_path / "panel"
    drawn = answer(
        cli("draw", *village.arguments, "--procedure", procedure, "--out", out, "--json")
    )
    assert tuple(drawn["members"]) in village.panels()
    assert drawn["procedure"] == procedure
    assert json.loads((out / "record.json").read_text())["procedure"] == procedure
    assert f'id="procedure">{procedure}<' in (out / "report.html").read_text("utf-8")
    assert f"Procedure: {procedure}" in cli("verify", out, village.pool, village.quotas).out
    verified = answer(cli("verify", out, village.pool, village.quotas, "--json"))
    assert verified["procedure"] == procedure


@BOTH
def test_a_replacement_follows_its_own_procedure(cli, village, tmp_path, procedure):
    first = answer(cli("draw", *village.arguments, "--seed", 1, "--out", tmp_path / "a", "--json"))
    old = next(person for person in first["members"] if person not in ("p1", "p3", "p9"))
    options = ["--panel", tmp_path / "a", "--withdrew", old, "--out", tmp_path / "b", "--json"]
    mended = answer(cli("replace", *village.arguments, *options, "--procedure", procedure))
    assert mended["procedure"] == procedure
    assert cli("verify", tmp_path / "b", village.pool, village.quotas).status == 0


def test_a_lottery_by_the_tree_is_picked_from_and_verified(cli, village, tmp_path):
    options = ["--panels", 10, "--procedure", "bylot-2", "--out", tmp_path / "list", "--json"]
    assert answer(cli("lottery", *village.arguments, *options))["procedure"] == "bylot-2"
    assert answer(cli("pick", tmp_path / "list", 3, "--json"))["procedure"] == "bylot-2"
    assert cli("verify", tmp_path / "list", village.pool, village.quotas).status == 0


@pytest.mark.parametrize("command", ["sample", "chances"])
def test_one_seed_gives_other_panels_under_the_other_procedure(cli, village, command):
    options = [*village.arguments, "--panels", 400, "--seed", 1, "--independent", "--procedure"]
    table = cli(command, *options, "bylot-1")
    tree = cli(command, *options, "bylot-2")
    assert table.out != tree.out
    if command == "sample":
        assert set(map(tuple, csv.reader(tree.out.splitlines()))) == village.panels()


@pytest.mark.parametrize(("fixed", "other"), [("bylot-1", "bylot-2"), ("bylot-2", "bylot-1")])
def test_a_plan_refuses_the_other_procedure(cli, village, tmp_path, fixed, other):
    committed = cli("commit", *village.arguments, "--procedure", fixed, "--out", tmp_path / "plan")
    assert committed.status == 0
    options = [*village.arguments, "--plan", tmp_path / "plan/plan.json", "--seed", 1, "--json"]
    assert answer(cli("draw", *options))["procedure"] == fixed
    assert answer(cli("draw", *options, "--procedure", fixed))["procedure"] == fixed
    refused = cli("draw", *options, "--procedure", other)
    assert refused.status == 2
    assert f"fixed the procedure, {fixed}" in refused.err


@pytest.mark.parametrize("command", ["draw", "chances", "check", "count"])
def test_an_unknown_procedure_is_refused_with_the_choices(cli, village, command):
    ran = cli(command, *village.arguments, "--procedure", "tree")
    assert ran.status == 2
    assert 'no procedure "tree". Name bylot-1 or bylot-2' in ran.err


@pytest.mark.parametrize("options", [["--method", "leximin"], ["--approximate"]])
def test_a_procedure_is_refused_where_there_are_no_tries(cli, village, options):
    ran = cli("draw", *village.arguments, "--procedure", "bylot-2", *options)
    assert ran.status == 2
    assert "no tries" in ran.err


def test_the_tree_may_be_asked_for_when_only_one_panel_is_valid(cli, village, tmp_path):
    village.quotas.write_text("feature,value,min,max\nage,young,3,3\nage,old,0,0\n")
    options = [village.pool, village.quotas, "--procedure", "bylot-2", "--out", tmp_path / "panel"]
    assert "need no tries" in cli("commit", *options).err
    plan = ["--plan", tmp_path / "panel/plan.json", "--seed", 1, "--json"]
    assert answer(cli("draw", *options, *plan))["members"] == ["p1", "p3", "p9"]
    assert cli("verify", tmp_path / "panel", village.pool, village.quotas).status == 0
    assert cli("check", *options[:4]).status == 0
