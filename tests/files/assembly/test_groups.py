"""Crossed and summed quotas, against panels that are enumerated from the raw answers."""

import csv
from itertools import combinations
from pathlib import Path

import pytest
from oracle import law, p_value
from report.reading import parse

import bylot
from bylot.cli.app import run

SEATS = 4
SIGN_UPS = [
    ("Woman", 19, "North", "bus"),
    ("F", 27, "East", "car"),
    ("Woman", 29, "South", "bike"),
    ("F", 30, "North", "car"),
    ("Woman", 64, "West", ""),
    ("Man", 22, "East", "bus"),
    ("M", 25, "West", "car"),
    ("Man", 41, "South", "bike"),
    ("M", 58, "North", "car"),
    ("Man", 70, "East", "car"),
]
QUOTAS = """Feature,Value,Min,Max,Census %,Source
gender,Female,1,3,51,office
gender,Male,1,3,49,office
age,16-24,0,2,15,office
age,25-29,0,2,10,office
age,30+,1,3,75,office
district,North,0,2,40,council
district,East,0,2,25,council
district,South,0,2,20,council
district,West,0,2,15,council
"""
RULES = """seats = 4
pool = "export.csv"
quotas = "quotas.csv"
[features.gender]
column = "You are"
values = { Female = ["Woman", "F"], Male = ["Man", "M"] }
[features.age]
column = "Age in years"
"""
LINE = RULES.count("\n") + 1
YOUNG_WOMEN = '[groups."Women under 30"]\ngender = ["female"]\nage = ["16-24", "25-29"]\n'
OUTSKIRTS = '[groups.Outskirts]\ndistrict = ["East", "South", "West"]\n'
BOTH = YOUNG_WOMEN + "min = 2\n" + OUTSKIRTS + "min = 2\nmax = 3\n"


def young_women(panel):
    return sum(SIGN_UPS[one][0] in ("Woman", "F") and SIGN_UPS[one][1] < 30 for one in panel)


def from_outskirts(panel):
    return sum(SIGN_UPS[one][2] != "North" for one in panel)


def meets_the_quota_file(panel):
    genders, ages, districts, _ = zip(*(SIGN_UPS[one] for one in panel), strict=True)
    return (
        1 <= sum(gender in ("Woman", "F") for gender in genders) <= 3
        and sum(age < 25 for age in ages) <= 2
        and sum(25 <= age < 30 for age in ages) <= 2
        and 1 <= sum(age >= 30 for age in ages) <= 3
        and max(map(districts.count, districts)) <= 2
    )


PANELS = list(filter(meets_the_quota_file, combinations(range(len(SIGN_UPS)), SEATS)))
VALID = [panel for panel in PANELS if young_women(panel) >= 2 and 2 <= from_outskirts(panel) <= 3]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [",".join(map(str, (number, *row))) for number, row in enumerate(SIGN_UPS)]
    Path("export.csv").write_text("\n".join(["id,You are,Age in years,district,Travel", *rows]))
    Path("quotas.csv").write_text(QUOTAS)


def read(groups, quotas="quotas.csv", **options):
    Path("assembly.toml").write_text(RULES.replace("quotas.csv", quotas) + groups)
    return bylot.read_assembly("assembly.toml", **options)


def numbers(panel):
    return tuple(sorted(map(int, panel)))


def sample(problem, panels=2000, method="maxent"):
    return list(map(numbers, bylot.prepare(problem, method).sample(panels, "1", independent=True)))


@pytest.mark.parametrize(
    ("groups", "holds"),
    [
        (YOUNG_WOMEN + "min = 2", lambda panel: young_women(panel) >= 2),
        (OUTSKIRTS + "min = 2\nmax = 3", lambda panel: 2 <= from_outskirts(panel) <= 3),
        (BOTH, VALID.__contains__),
    ],
    ids=["crossed", "summed", "both"],
)
def test_the_law_is_uniform_over_the_panels_that_meet_the_groups(groups, holds):
    uniform = law(list(filter(holds, PANELS)))
    assert p_value(sample(read(groups)), uniform) > 1e-6
    with pytest.raises(AssertionError, match="invalid panels"):
        p_value(sample(read("")), uniform)


def test_legacy_meets_the_groups_and_the_same_test_tells_its_law_from_the_uniform():
    panels = sample(read(BOTH), method="legacy")
    assert set(panels) <= set(VALID)
    assert p_value(panels, law(VALID)) < 1e-6


def test_a_group_may_be_of_a_column_that_has_no_quotas():
    problem = read('[groups."Without a car"]\ntravel = ["Bus", "bike"]\nmax = 1')
    expected = [panel for panel in PANELS if len({0, 2, 5, 7}.intersection(panel)) <= 1]
    assert bylot.count(problem).count == len(expected)
    assert [note.fields["count"] for note in problem.notes if note.code == "group-blanks"] == [1]


@pytest.mark.parametrize("method", ["maxent", "legacy"])
def test_the_tidy_pool_and_a_plain_quota_file_draw_the_same_panels(method):
    problem = read(BOTH)
    with Path("tidy.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows([problem.columns, *problem.rows])
    bylot.write_quotas(problem.quotas, "plain.csv")
    tidy = bylot.read_problem("tidy.csv", "plain.csv", SEATS)
    assert sample(tidy, 20, method) == sample(problem, 20, method)


def test_a_replacement_keeps_to_the_groups():
    problem = read(BOTH)
    sitting = ["0", "1", "7", "8"]
    panels = [bylot.replace(problem, sitting, ["1"], seed=str(seed)) for seed in range(4)]
    completions = {panel for panel in VALID if {0, 7, 8} < set(panel) and 1 not in panel}
    assert {numbers(panel.members) for panel in panels} == completions


def test_a_rule_s_digest_covers_who_is_in_the_group_and_nothing_else():
    rules = read(YOUNG_WOMEN + "min = 2").rules
    respelt = '[groups."women under 30"]\nAge = ["25-29", "16-24"]\ngender = "FEMALE"\nmax = 1'
    assert read(respelt).rules == rules
    assert read(YOUNG_WOMEN.replace('"16-24", ', "") + "min = 2").rules != rules


@pytest.mark.parametrize(
    ("groups", "code", "words"),
    [
        (YOUNG_WOMEN + "min = 4", "too-few-volunteers", '"Women under 30" needs at least 4'),
        (YOUNG_WOMEN + "min = 5", "minima-above-seats", '"Women under 30" needs at least 5'),
        (OUTSKIRTS + "max = 0", "maxima-out-of-reach", '"Outskirts" may have at most 0'),
        (OUTSKIRTS + "max = 1", "conflicting-maximum", '"Outskirts" may have at most 1'),
    ],
)
def test_an_impossible_group_is_named_at_its_line_and_its_complement_never(groups, code, words):
    found = bylot.check(read(groups))
    (fault,) = [fault for fault in found.faults if words in fault.message]
    assert (fault.code, fault.file, fault.row) == (code, "assembly.toml", LINE)
    assert not any(' yes"' in one.message or ' no"' in one.message for one in found.faults)
    named = [*found.conflict.minima, *found.conflict.maxima, *dict(found.repair.changes)]
    assert "no" not in {quota.value for quota in named}


def test_a_repair_keeps_within_a_group_s_flex():
    assert bylot.check(read(YOUNG_WOMEN + "min = 4\nmin_flex = 4")).repair is None


@pytest.mark.parametrize("saved", ["repaired.csv", "repaired.xlsx"])
def test_a_saved_repair_is_accepted_by_doing_as_it_says(capsys, saved):
    groups = YOUNG_WOMEN + "min = 4\n" + OUTSKIRTS + "min = 2\n"
    before = read(groups)
    given = {path: path.read_bytes() for path in Path().iterdir()}
    assert run(["check", "assembly.toml", "--write-repair", saved]) == 3
    assert f'quotas = "{saved}"' in capsys.readouterr().err
    assert {path: path.read_bytes() for path in given} == given

    after = read(groups, saved)
    assert bylot.count(after).count == sum(young_women(panel) == 3 for panel in PANELS)
    assert after.rules == before.rules
    assert [one.share for one in after.quotas] == [one.share for one in before.quotas]
    (note,) = [note for note in after.notes if note.code == "group-in-quotas"]
    assert (note.row, note.fields["group"]) == (11, "Women under 30")


def test_a_saved_repair_keeps_the_user_s_own_columns():
    repair = bylot.check(read(YOUNG_WOMEN + "min = 4")).repair
    bylot.write_repair(repair, "repaired.csv", like="quotas.csv")
    added = "Women under 30,yes,3,4,,\nWomen under 30,no,0,4,,\n"
    assert Path("repaired.csv").read_text("utf-8-sig") == QUOTAS + added


def test_a_value_with_no_quota_is_saved_below_its_feature_s_others():
    export = Path("export.csv")
    export.write_text(export.read_text().replace("Man,70", "Man,"))
    repair = bylot.check(read('unknown = "Not given"\n' + YOUNG_WOMEN + "min = 4")).repair
    bylot.write_repair(repair, "repaired.csv", like="quotas.csv")
    lines = Path("repaired.csv").read_text("utf-8-sig").splitlines()
    assert lines[5:7] == ["age,30+,1,3,75,office", "age,Not given,0,4,,"]


def test_a_saved_row_sets_no_limit_on_those_outside_a_group():
    Path("edited.csv").write_text(QUOTAS + "Outskirts,yes,2,4\nOutskirts,no,0,1\n")
    problem = read(OUTSKIRTS + "min = 2", "edited.csv")
    assert bylot.count(problem).count == sum(from_outskirts(panel) >= 2 for panel in PANELS)
    assert [note.row for note in problem.notes if note.code == "group-in-quotas"] == [12]


def test_the_report_sets_population_pool_and_panel_side_by_side():
    problem = read(BOTH)
    draw = bylot.prepare(problem).draw("1")
    panel = numbers(draw.members)
    page = parse(bylot.render_report(problem, draw))
    rows = [
        [cell.text for cell in row.all() if cell.tag in ("th", "td")][:5]
        for row in page["balance"].all("tr")
    ]
    seats = [f"{n} {25 * n}%" for n in (young_women(panel), from_outskirts(panel))]
    assert rows[1][:4] == ["Female", "51%", "5 50%", "1–3"]
    assert rows[-3:] == [
        ["Further groups", "Population", "Pool", "Quota", "Panel"],
        ["Women under 30", "", "3 30%", "≥2", seats[0]],
        ["Outskirts", "60%", "7 70%", "2–3", seats[1]],
    ]


def test_verify_checks_a_reports_rows_for_groups():
    problem = read(BOTH)
    draw = bylot.prepare(problem).draw("1", reserves=2)
    page = bylot.render_report(problem, draw)
    bylot.write_result(problem, draw, "true", report=page)
    bylot.write_result(problem, draw, "false", report=page.replace("≥2", "≥3"))
    assert bylot.verify("true", "assembly.toml").faults == ()
    (fault,) = bylot.verify("false", "assembly.toml").faults
    assert "Women under 30" in fault.message


@pytest.mark.parametrize(
    ("groups", "code", "line", "words"),
    [
        ('[groups.a]\ngendr = ["Male"]\nmin = 1', "unknown-key", 1, 'nearest is "gender"'),
        ('[groups.a]\nage = ["16-25"]\nmin = 1', "bad-group", 1, 'nearest is "16-24"'),
        ('[groups.a]\nTravel = ["buss"]\nmin = 1', "bad-group", 1, 'nearest is "bus"'),
        ("[groups.a]\nage = []\nmin = 1", "bad-key", 1, "list of values"),
        ("[groups.a]\nmin = 1", "bad-group", 0, "who is in it"),
        ("[groups]\na = 1", "bad-key", 1, "table"),
        (OUTSKIRTS, "bad-group", 0, "no quota"),
        (OUTSKIRTS + "min = 1\nmaxx = 2", "unknown-key", 3, 'nearest is "max"'),
        (OUTSKIRTS + "min = 1.5", "bad-key", 2, "whole number"),
        (OUTSKIRTS + "min = 3\nmax = 2", "min-above-max", 2, "above the maximum"),
        (OUTSKIRTS + "min = 1\nmin_flex = 2", "bad-flex", 3, "above the minimum"),
        (OUTSKIRTS + 'District = "North"\nmin = 1', "bad-group", 2, "twice"),
        (OUTSKIRTS.replace("Outskirts", "Age") + "min = 1", "bad-group", 0, '"age"'),
        (OUTSKIRTS.replace("Outskirts", "travel") + "min = 1", "bad-group", 0, "a column"),
        (OUTSKIRTS.replace("Outskirts", "Total") + "min = 1", "bad-group", 0, "name"),
    ],
)
def test_a_mistake_in_a_group_is_refused_at_its_line(groups, code, line, words):
    with pytest.raises(bylot.InputError) as refusal:
        read(groups)
    (fault,) = refusal.value.faults
    assert (fault.code, fault.file, fault.row) == (code, "assembly.toml", LINE + line)
    assert words in fault.message


def test_groups_count_towards_the_limit_on_features():
    groups = [f'[groups.g{number}]\nage = "30+"\nmin = 1\n' for number in range(28)]
    assert len(read("".join(groups[:27])).features) == 30
    with pytest.raises(bylot.InputError) as refusal:
        read("".join(groups))
    assert [(one.code, one.row) for one in refusal.value.faults] == [("over-limit", LINE + 81)]
