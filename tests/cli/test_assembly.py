"""Every command takes an assembly's file alone, and `pool` and `check` report on it."""

import json
from itertools import combinations
from pathlib import Path

import pytest
from systems import words_of

GENDERS = ["Woman"] * 6 + ["Man"] * 5 + ["", "Prefer not to say"]
ASSEMBLY = """\
name = "Elm Street"
seats = 4
pool = "export.csv"
quotas = "quotas.csv"
id = "Response"
household = ["Street, number"]
[eligible]
Free = ["Yes"]
[features.age]
column = "Born"
on = 2027-03-01
[features.gender]
values = { Female = ["Woman"], Male = ["Man"] }
"""
QUOTAS = {"Female": (2, 3), "Male": (1, 2), "16-29": (1, 2), "30+": (2, 3)}


def age_of(person):
    return "16-29" if person % 3 == 0 else "30+"


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("elm").mkdir()
    rows = ['Response,Name,Gender,Born,"Street, number",Free']
    for person, gender in enumerate([*GENDERS, "Man"]):
        born = f"{2000 if age_of(person) == '16-29' else 1960}-01-{10 + person}"
        free = "Yes" if person < len(GENDERS) else "No"
        rows.append(f"r{person},={chr(65 + person)}x,{gender},{born},{person or 1} Elm,{free}")
    Path("elm/export.csv").write_text("\n".join(rows))
    features = ("gender", "gender", "age", "age")
    rows = [
        f"{name},{value},{low},{high}"
        for name, (value, (low, high)) in zip(features, QUOTAS.items(), strict=True)
    ]
    Path("elm/quotas.csv").write_text("\n".join(["feature,value,min,max", *rows]))
    Path("elm/refusing.toml").write_text(ASSEMBLY)
    Path("elm/a.toml").write_text(ASSEMBLY + 'unknown = "Not stated"\n')


def edit(file, old, new):
    assert old in Path(file).read_text()
    Path(file).write_text(Path(file).read_text().replace(old, new))


def answer(cli, *arguments, status=0):
    ran = cli(*arguments, "--json")
    assert ran.status == status, ran.err
    return json.loads(ran.out)


def test_a_draw_and_its_replacement_verify_from_the_export_and_from_the_tidy_pool(cli):
    saved = cli("pool", "elm/a.toml", "--out", "tidy.csv")
    assert cli("commit", "elm/a.toml", "--out", "plan").status == 0
    drawn = answer(cli, "draw", "elm/a.toml", "--plan", "plan", "--seed", "1", "--out", "first")
    leaver = drawn["members"][0]
    answer(
        cli, "replace", "elm/a.toml", "--panel", "first", "--withdrew", leaver, "--out", "second"
    )
    assert saved.status == 0
    for result in ("first", "second"):
        assert answer(cli, "verify", result, "elm/a.toml")["verified"]
        assert answer(cli, "verify", result, "tidy.csv", "tidy-quotas.csv")["verified"]
    edit("elm/a.toml", '["Yes"]', '["Yes", "Perhaps"]')
    assert not answer(cli, "verify", "first", "elm/a.toml", status=5)["verified"]


@pytest.mark.parametrize("name", ["tidy.csv", "tidy.xlsx"])
def test_the_printed_command_draws_the_same_panel_from_the_tidy_pool(cli, name):
    command = words_of(cli("pool", "elm/a.toml", "--out", name).err.splitlines()[-1])
    for seed in "12":
        raw = answer(cli, "draw", "elm/a.toml", "--seed", seed)
        assert answer(cli, *command[1:], "--seed", seed)["members"] == raw["members"]


def test_the_tidy_pool_has_no_sources_and_overwrites_nothing(cli):
    edit("elm/a.toml", "Not stated", "exclude")
    saved = answer(cli, "pool", "elm/a.toml", "--out", "tidy.csv")["saved"]
    assert Path(saved["quotas"]) == Path("elm/quotas.csv")
    text = Path("tidy.csv").read_text("utf-8-sig")
    assert text.splitlines()[:2] == [
        'Response,Name,"Street, number",gender,age',
        "r0,'=Ax,1 Elm,Female,16-29",
    ]
    assert cli("pool", "elm/refusing.toml", "--out", "tidy.csv").status == 2
    assert Path("tidy.csv").read_text("utf-8-sig") == text


def test_no_tidy_pool_is_saved_if_its_quotas_cannot_be(cli):
    Path("tidy-quotas.csv").write_text("mine")
    assert cli("pool", "elm/a.toml", "--out", "tidy.csv").status == 2
    assert not Path("tidy.csv").exists()


def test_pool_counts_while_answers_are_refused_and_quotas_cannot_be_met(cli):
    edit("elm/quotas.csv", "Male,1,2", "Male,6,6")
    found = answer(cli, "pool", "elm/refusing.toml", "--out", "tidy.csv", status=2)
    assert (found["signed_up"], found["people"], found["saved"]) == (14, 13, None)
    assert [(one["kind"], one["rows"], one["ids"]) for one in found["left_out"]] == [
        ("ineligible", [15], ["r13"])
    ]
    counts = [(one["value"], one["people"], one["supply"]) for one in found["values"]]
    assert counts[:3] == [("Female", 6, None), ("Male", 5, "short"), (None, 2, None)]
    assert [fault["rows"] for fault in found["faults"]] == [[13, 14]]
    assert "1 too few" in cli("pool", "elm/refusing.toml").out


def test_pool_takes_a_tidy_pool_and_its_quotas(cli, village):
    found = answer(cli, "pool", *village.arguments)
    assert [one["people"] for one in found["values"]] == [5, 4, 3, 6]


def true_chance(value):
    """Of the two who gave no gender, if they count as this value. By enumeration."""
    genders = ["Female"] * 6 + ["Male"] * 5 + [value] * 2

    def valid(panel):
        cells = [cell for person in panel for cell in (genders[person], age_of(person))]
        meets = all(low <= cells.count(value) <= high for value, (low, high) in QUOTAS.items())
        return meets and panel[:2] != (0, 1)

    panels = list(filter(valid, combinations(range(len(genders)), 4)))
    return sum(person in panel for panel in panels for person in (11, 12)) / 2 / len(panels)


def test_check_gives_each_choices_chance_even_while_it_refuses_the_file(cli):
    (decision,) = answer(cli, "check", "elm/refusing.toml", status=2)["unknown"]
    assert (decision["feature"], decision["people"]) == ("gender", 2)
    chances = {option["unknown"]: option["chance"] for option in decision["options"]}
    truth = {value: true_chance(value) for value in ("Female", "Male", "Not stated")}
    assert (chances.pop("refuse"), chances.pop("exclude")) == (None, 0)
    assert chances == pytest.approx(truth, rel=0.15)
    assert [option["unknown"] for option in decision["options"] if option["chosen"]] == ["refuse"]


def test_check_says_that_no_quota_is_no_chance_once_the_minima_take_every_seat(cli):
    edit("elm/quotas.csv", "Male,1,2", "Male,2,2")
    (line,) = (
        one for one in cli("check", "elm/refusing.toml").out.splitlines() if "no quota of" in one
    )
    assert line.split()[2] == "0%"
    assert line.endswith('the other minima of "gender" take every seat')


def test_flags_override_the_file_and_a_plan_overrides_both(cli):
    edit("elm/a.toml", "seats = 4", 'seats = 4\nmethod = "legacy"')
    assert answer(cli, "draw", "elm/a.toml")["method"] == "legacy"
    assert (
        cli("commit", "elm/a.toml", "--size", 3, "--method", "maxent", "--out", "plan").status == 0
    )
    drawn = answer(cli, "draw", "elm/a.toml", "--plan", "plan", "--seed", "1")
    assert (drawn["method"], len(drawn["members"])) == ("maxent", 3)


def test_a_lottery_is_picked_from_with_the_file_alone(cli):
    assert cli("lottery", "elm/a.toml", "--panels", 10, "--out", "list").status == 0
    assert cli("pick", "list", 3, "elm/a.toml", "--out", "picked").status == 0
    assert answer(cli, "verify", "picked", "elm/a.toml")["verified"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["elm/export.csv"], "quotas are missing"),
        (["elm/a.toml", "elm/quotas.csv"], "give it alone"),
    ],
)
def test_the_wrong_number_of_files_is_explained(cli, arguments, words):
    ran = cli("draw", *arguments)
    assert ran.status == 2
    assert words in ran.err


def test_an_unknown_method_names_its_line(cli):
    edit("elm/a.toml", "seats = 4", 'seats = 4\nmethod = "leximn"')
    assert (
        'line 3: method is "leximn", which bylot lacks. The nearest is "leximin".'
        in cli("draw", "elm/a.toml").err
    )
