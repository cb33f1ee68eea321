"""What changes between a commitment, a draw and a replacement is refused or said."""

import json
from pathlib import Path
from unittest.mock import patch

import pytest
from systems import words_of

import bylot

NAMES = [f"{first} {last}" for first in ("Ada", "Bea", "Cy", "Dov") for last in ("Ash", "Oak")]
NAMES += ["Eve Yew", "Fay Elm", "Gus Fir", "Hal Box"]
ASSEMBLY = """\
seats = 4
reserves = 2
pool = "export.csv"
quotas = "quotas.csv"
household = "Address"
[eligible]
Free = ["Yes"]
[features.gender]
column = "You are"
values = { f = ["Woman"], m = ["Man"] }
unknown = "Not stated"
"""
QUOTAS = "feature,value,min,max\ngender,f,1,3\ngender,m,1,3\n"
HEADINGS = ["id", "Name", "Address", "Phone", "You are", "Free"]


def everyone():
    rows = (
        [f"R{at}", name, f"{at} Elm Road", f"07700 9001{at:02}", ("Woman", "Man")[at % 2], "Yes"]
        for at, name in enumerate(NAMES)
    )
    return {row[0]: dict(zip(HEADINGS, row, strict=True)) for row in rows}


def export(people, file="export.csv", headings=HEADINGS):
    rows = [headings, *(person.values() for person in people.values())]
    Path(file).write_text("\n".join(map(",".join, rows)))


def swap_names(people, one, other):
    people[one]["Name"], people[other]["Name"] = people[other]["Name"], people[one]["Name"]


def edit(file, old, new):
    assert old in Path(file).read_text()
    Path(file).write_text(Path(file).read_text().replace(old, new))


@pytest.fixture
def digest(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    export(everyone())
    export(everyone(), "old.csv")
    Path("quotas.csv").write_text(QUOTAS)
    Path("old-quotas.csv").write_text(QUOTAS)
    Path("a.toml").write_text(ASSEMBLY)
    return json.loads(cli("commit", "a.toml", "--out", "plan", "--json").out)["plan_digest"]


@pytest.fixture
def draw(cli, digest):
    return lambda: cli("draw", "a.toml", "--plan", "plan", "--seed", "1", "--out", "one", "--json")


@pytest.fixture
def panel(draw):
    drawn = json.loads(draw().out)
    return drawn | {"others": sorted(everyone().keys() - {*drawn["members"], *drawn["reserves"]})}


@pytest.fixture
def mend(cli, panel):
    def call(*options):
        step = ["--panel", "one", "--withdrew", panel["members"][0], "--seed", "2", "--out", "two"]
        return cli("replace", "a.toml", *step, *options)

    return call


@pytest.fixture
def verify(cli, digest):
    def call(*earlier, folder="two"):
        options = [word for file in earlier for word in ("--earlier", file)]
        return cli("verify", folder, "a.toml", "--digest", digest, *options)

    return call


def test_an_older_export_and_older_quotas_are_read_by_the_assemblys_rules(mend, verify, panel):
    people = everyone()
    people[panel["others"][0]]["You are"] = ""
    export(people)
    edit("quotas.csv", "f,1,3", "f,0,4")
    assert mend().status == 0
    assert verify("old.csv").status == 5
    found = verify("old-quotas.csv", "old.csv")
    assert found.status == 0
    assert f'"gender" was changed for "{panel["others"][0]}"' in found.out


def test_an_older_tidy_pool_is_paired_with_the_assemblys_quotas(cli, mend, verify, panel):
    cli("pool", "a.toml", "--out", "tidy.csv")
    export({key: one for key, one in everyone().items() if key != panel["others"][0]})
    assert "has lost 1 person" in mend().err
    found = verify("tidy.csv")
    assert found.status == 0
    assert f'could not be drawn: "{panel["others"][0]}"' in found.out


def test_an_unchanged_pool_gets_no_warning(mend, verify):
    assert "Warning" not in mend().err + verify("old.csv").out


def test_names_that_changed_places_between_two_steps_are_named(mend, verify, panel):
    people = everyone()
    swap_names(people, *panel["others"][:2])
    export(people)
    assert mend().status == 0
    assert verify().status == 5
    (warning,) = (line for line in verify("old.csv").out.splitlines() if "changed places" in line)
    assert all(f'"{person}"' in warning for person in panel["others"][:2])


def test_a_member_cannot_be_given_another_persons_name(mend, panel):
    people = everyone()
    swap_names(people, panel["members"][1], panel["others"][0])
    export(people)
    refused = mend()
    assert (refused.status, Path("two").exists()) == (2, False)
    assert f'"{panel["members"][1]}" the name that another person had' in refused.err


def test_a_replacement_made_regardless_over_a_members_swapped_name_fails(mend, verify, panel):
    people = everyone()
    swap_names(people, panel["members"][1], panel["others"][0])
    export(people)
    with patch("bylot.records.recognition.with_moved_names", lambda *_: set()):
        assert mend().status == 0
    found = verify("old.csv")
    assert found.status == 5
    assert f'the places of "{panel["members"][1]}"' in found.err


def test_a_member_who_is_no_longer_eligible_stays_with_a_warning(mend, panel):
    people = everyone()
    people[panel["members"][1]]["Free"] = "No"
    export(people)
    assert f'still on the panel or in reserve: "{panel["members"][1]}"' in mend().err
    assert panel["members"][1] in json.loads(Path("two/record.json").read_text())["members"]


def test_a_reserve_who_is_no_longer_eligible_must_be_withdrawn_first(mend, verify, panel):
    people = everyone()
    people[panel["reserves"][0]]["Free"] = "No"
    export(people)
    assert (mend().status, Path("two").exists()) == (2, False)
    assert mend("--withdrew", panel["reserves"][0]).status == 0
    assert verify().status == 0


def test_other_seats_households_and_rules_than_the_panels_are_said(mend, verify):
    Path("old.toml").write_text(ASSEMBLY)
    edit("a.toml", "seats = 4", "seats = 5")
    edit("a.toml", '"Address"', '"Phone"')
    edit("a.toml", '"Not stated"', '"exclude"')
    said = mend().err
    assert "had 4 seats, and now has 5" in said
    assert 'households by "Phone"' in said
    assert 'other rules than the one before it, for "features.gender"' in verify("old.toml").out


def test_a_plan_is_not_drawn_under_other_rules(draw):
    edit("a.toml", '"Not stated"', '"exclude"')
    refused = draw()
    assert (refused.status, Path("one").exists()) == (2, False)
    assert '"features.gender"' in refused.err


@pytest.mark.parametrize("swapped", [False, True])
def test_a_new_heading_does_not_hide_changed_names(draw, verify, swapped):
    people = everyone()
    if swapped:
        swap_names(people, "R0", "R1")
    export(people, headings=["id", "Full name", *HEADINGS[2:]])
    assert draw().status == 2
    problem = bylot.read_assembly("a.toml")
    regardless = bylot.prepare(problem, plan=bylot.read_plan("plan")).draw("1")
    bylot.write_result(problem, regardless, "one")
    found = verify(folder="one")
    assert found.status == (5 if swapped else 0)
    assert found.out.count("Each id has the sealed") <= 1


def test_names_that_were_added_after_the_commitment_get_a_warning(cli, digest):
    nameless = {key: person | {"Name": ""} for key, person in everyone().items()}
    export(nameless)
    cli("commit", "a.toml", "--out", "bare")
    export(everyone())
    assert cli("draw", "a.toml", "--plan", "bare", "--seed", "1", "--out", "one").status == 0
    assert "added after the plan was committed" in cli("verify", "one", "a.toml").out


def test_the_public_seed_on_a_later_step_does_not_vouch_for_the_draw(cli, digest, mend):
    mend()
    published = ["verify", "two", "a.toml", "--digest", digest]
    assert cli(*published, "--seed", "2").status == 5
    assert cli(*published, "--seed", "1").status == 0
    assert cli(*published, "--seed", "1", "--seed", "2").status == 0
    assert 'record 1, "1", is none' in cli("verify", "two", "a.toml", "--seed", "2").out


def test_a_lottery_says_that_it_has_no_reserves(cli, digest):
    ran = cli("lottery", "a.toml", "--panels", 10, "--out", "lines")
    assert "asks for 2 reserves, but a lottery has none" in ran.err


def test_the_command_that_commit_prints_runs_as_it_stands(cli, digest):
    Path("my assembly.toml").write_text(ASSEMBLY)
    ran = cli("commit", "my assembly.toml", "--encoding", "cp1250", "--out", "my plan")
    words = words_of(ran.err.splitlines()[-1])
    assert "cp1250" in words
    assert cli(*words[1:]).status == 0
