"""The population's shares in a quota file."""

import pytest
from files.town import MEANING, POOL, QUOTA_HEADER, QUOTAS, SEATS, meaning

import bylot

PERCENTS = [50.5, 49.5, 25, 47.25, 27.75, 33, 42, 25]
SHARES = [percent / 100 for percent in PERCENTS]
NONE = [None] * len(QUOTAS)


@pytest.fixture
def read(tmp_path):
    (tmp_path / "pool.csv").write_text("\n".join(map(",".join, POOL)))

    def problem(rows):
        path = rows
        if isinstance(rows, list):
            path = tmp_path / "quotas.csv"
            path.write_text("\n".join(";".join(map(str, row)) for row in rows), "utf-8")
        return bylot.read_problem(tmp_path / "pool.csv", path, SEATS)

    return problem


def table(columns):
    cells = zip(QUOTAS, *columns.values(), strict=True)
    return [[*QUOTA_HEADER, *columns], *([*quota, *rest] for quota, *rest in cells)]


def shares(problem):
    return [quota.share for quota in problem.quotas]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_quotas_made_from_head_counts_are_saved_with_their_shares(tmp_path, read, ending):
    counts = [f"{f},{v},{round(p * 400)}" for (f, v, *_), p in zip(QUOTAS, PERCENTS, strict=True)]
    (tmp_path / "census.csv").write_text("\n".join(["feature,value,count", *counts]))
    quotas, _ = bylot.read_percentages(tmp_path / "census.csv", SEATS)
    bylot.write_quotas(quotas, tmp_path / f"made.{ending}")
    problem = read(tmp_path / f"made.{ending}")
    assert shares(problem) == SHARES
    assert problem.notes == ()
    assert {part.use for part in problem.account} == {"header", "people", "quotas"}


@pytest.mark.parametrize(
    "columns",
    [
        {"Population (%)": PERCENTS},
        {"% of the population": SHARES},
        {"Census 2021": [f"{percent}%" for percent in PERCENTS]},
        {"Anteil der Bevölkerung": [str(percent).replace(".", ",") for percent in PERCENTS]},
        {"percent": PERCENTS},
        {"Pool %": PERCENTS[::-1], "Population %": PERCENTS},
    ],
)
def test_a_column_of_one_s_own_gives_shares(read, columns):
    problem = read(table(columns))
    assert shares(problem) == SHARES
    assert meaning(problem) == MEANING


def test_a_sideways_table_gives_shares(read):
    rows = [list(row) for row in zip(*table({"Population %": PERCENTS}), strict=True)]
    assert shares(read(rows)) == SHARES


@pytest.mark.parametrize(
    "columns",
    [
        {"Pool %": PERCENTS},
        {"% of the panel": PERCENTS},
        {"Volunteers": [12] * 8, "%": PERCENTS},
        {"Population % 2011": PERCENTS, "Population % 2021": PERCENTS},
        {"Population": [400 * percent for percent in PERCENTS]},
    ],
)
def test_a_doubtful_column_gives_none(read, columns):
    problem = read(table(columns))
    assert shares(problem) == NONE
    assert meaning(problem) == MEANING


@pytest.mark.parametrize("cell", ["about half", "#REF!", "-3", "505", "5.05", "90"])
def test_a_faulty_share_costs_only_its_feature_s_shares(read, cell):
    problem = read(table({"Population %": [cell, *PERCENTS[1:]]}))
    assert meaning(problem) == MEANING
    assert shares(problem) == [None, None, *SHARES[2:]]
    assert [(note.code, note.row) for note in problem.notes] == [("unused-shares", 2)]


def test_a_lone_small_percentage_is_not_taken_for_a_fraction(read):
    problem = read(table({"Population %": ["", 0.5, *PERCENTS[2:]]}))
    assert shares(problem) == [None, 0.005, *SHARES[2:]]


def test_shares_change_no_quota_plan_or_panel(read):
    bare = read(table({}))
    known = read(table({"Population %": PERCENTS}))
    assert bare.quotas == known.quotas
    loose = [[f, v, 0, SEATS] for f, v, *_ in QUOTAS]
    rows = [[*row, percent] for row, percent in zip(loose, PERCENTS, strict=True)]
    tables = ([QUOTA_HEADER, *loose], [[*QUOTA_HEADER, "Population %"], *rows])
    first, second = (bylot.prepare(read(rows)).draw(seed="1") for rows in tables)
    assert (first.plan.digest, first.members) == (second.plan.digest, second.members)


@pytest.mark.parametrize("in_own_layout", [False, True])
def test_a_saved_repair_keeps_the_shares(tmp_path, read, in_own_layout):
    rows = table({"Census %": PERCENTS})
    rows[1][2:4] = [SEATS, SEATS]
    repair = bylot.check(read(rows)).repair
    like = tmp_path / "quotas.csv" if in_own_layout else None
    bylot.write_repair(repair, tmp_path / "repaired.csv", like=like)
    repaired = read(tmp_path / "repaired.csv")
    assert repaired.quotas[0].min < SEATS
    assert shares(repaired) == SHARES
    assert ("Census" in (tmp_path / "repaired.csv").read_text("utf-8")) == in_own_layout
