"""Quotas and shares in languages that the table of headings lacks, and other habits of writing."""

import pytest
from files import saving
from files.saving import Formatted, xlsx
from files.town import (
    FORMATS,
    MEANING,
    POOL,
    QUOTA_HEADER,
    QUOTAS,
    SEATS,
    TABLE,
    VALUES,
    WORKBOOKS,
    beside,
    csv,
    meaning,
    of,
    sideways,
)

import bylot

SWEDISH = ["Egenskap", "Svar", "Lägst", "Högst"]
SPANISH = ["Variable", "Categoría", "Mínimo", "Máximo"]


def read(folder, rows, save=csv, size=SEATS):
    return saving.read(folder, csv({"": POOL}), save({"A": rows}), size)


def stacked(header, block):
    return [header, *(row for feature in VALUES for row in block(feature, of(feature)))]


def sums(rows):
    return [sum(row[2] for row in rows), sum(row[3] for row in rows)]


def unnamed(rows, mark=""):
    return [[mark, *row[1:]] for row in rows]


def own_table(feature):
    return [[feature, *SWEDISH[2:]], *(row[1:] for row in of(feature))]


LAYOUTS = {
    "a total that needs no seat": stacked(
        QUOTA_HEADER, lambda name, rows: [*rows, [name, "Total", 0, SEATS]]
    ),
    "an unknown word for the sums": stacked(
        SWEDISH, lambda name, rows: [*rows, [name, "Sammanlagt", *sums(rows)]]
    ),
    "an unknown word for all seats, first": stacked(
        SWEDISH, lambda name, rows: [[name, f"Sammanlagt {name}", SEATS, SEATS], *rows]
    ),
    "an unknown total among the features": stacked(
        SWEDISH, lambda _, rows: [*rows, ["Sammanlagt", "", *sums(rows)]]
    ),
    "totals where the category is the value": stacked(
        SPANISH, lambda _, rows: [rows[0], *unnamed(rows[1:]), ["Total", "", *sums(rows)]]
    ),
    "ditto marks": stacked(SPANISH, lambda _, rows: [rows[0], *unnamed(rows[1:], '-"-')]),
    "subheadings": stacked(SWEDISH, lambda name, rows: [[name], *unnamed(rows)]),
    "side by side": beside(*([SWEDISH, *of(feature)] for feature in VALUES)),
    "a table each": [row for feature in VALUES for row in [*own_table(feature), []]],
    "each sideways": [row for feature in VALUES for row in [*sideways(own_table(feature)), []]],
    "one heading over both bounds": [
        ["feature", "value", "quota", ""],
        ["", "", "fewest", "most"],
        *QUOTAS,
    ],
    "the size below": [*TABLE, [], ["Platser", SEATS]],
}


@pytest.mark.parametrize(("turn", "name"), list(enumerate(LAYOUTS)))
def test_a_layout_means_what_the_plain_table_does(tmp_path, turn, name):
    assert meaning(read(tmp_path, LAYOUTS[name], FORMATS[turn % 3])) == MEANING


def test_unknown_headings_are_not_taken_for_bounds_that_cannot_fill_the_seats(tmp_path):
    with pytest.raises(bylot.InputError, match="head the columns"):
        read(tmp_path, LAYOUTS["side by side"], size=2 * SEATS)


def test_groups_that_nobody_is_in_keep_their_quotas_though_they_equal_the_sums(tmp_path):
    def with_group(name, rows):
        return [*rows, [name, {"sex": "other", "age": "child", "ward": "Moor"}[name], *sums(rows)]]

    assert len(read(tmp_path, stacked(SWEDISH, with_group)).quotas) == len(QUOTAS) + 3


@pytest.mark.parametrize("save", WORKBOOKS)
def test_a_share_that_a_formula_gave_is_its_exact_number_of_seats(tmp_path, save):
    def shown(seats):
        return Formatted(seats / 21, "0%", f"{seats / 21:.0%}")

    rows = [QUOTA_HEADER, *([*row[:2], *map(shown, row[2:])] for row in QUOTAS)]
    assert meaning(read(tmp_path, rows, save, 21)) == MEANING


@pytest.mark.parametrize("save", WORKBOOKS)
@pytest.mark.parametrize("padded_pool", [True, False])
def test_a_number_shown_as_01_matches_1_in_the_other_file(tmp_path, save, padded_pool):
    plain = [1, 2]
    padded = [Formatted(number, "00", f"0{number}") for number in plain]
    cells, values = (padded, plain) if padded_pool else (plain, padded)
    pool = [["id", "zone"], ["a", cells[1]], ["b", cells[0]]]
    quotas = [QUOTA_HEADER, *(["zone", value, 1, 1] for value in values)]
    problem = saving.read(tmp_path, save({"A": pool}), save({"A": quotas}))
    assert [quota.value for quota in problem.quotas] == ["1", "2"]
    assert problem.rows == (("a", "2"), ("b", "1"))


def test_a_pivot_table_beside_the_pool_does_not_make_its_total_a_value(tmp_path):
    pivot = [["sex", "n"], ["woman", 10], ["man", 14], ["Total", 24]]
    quotas = csv({"": LAYOUTS["a total that needs no seat"]})
    problem = saving.read(tmp_path, xlsx({"Pool": POOL, "Pivot": pivot}), quotas, SEATS)
    assert meaning(problem) == MEANING


def test_one_leading_nought_in_a_format_makes_a_label(tmp_path):
    pool = [[*POOL[0], "zip"], *([*row, Formatted(1066, "0####", "01066")] for row in POOL[1:])]
    problem = saving.read(tmp_path, xlsx({"A": pool}), csv({"": TABLE}), SEATS)
    assert problem.rows[0][-1] == "01066"


CENSUS = {"sex": {"woman": 600, "man": 400}, "ward": {"Hill": 250, "Harbour": 750}}


@pytest.mark.parametrize(
    ("header", "total"),
    [
        ([*SWEDISH[:2], "2021"], None),
        (["feature", "value", "2021"], None),
        (["feature", "value", "count"], "Sammanlagt"),
    ],
)
def test_a_year_as_a_heading_and_an_unknown_total_are_no_head_counts(tmp_path, header, total):
    rows = [header]
    for feature, counts in CENSUS.items():
        rows += [[feature, value, count] for value, count in counts.items()]
        rows += [[feature, total, 1000]] if total else []
    (tmp_path / "census").write_bytes(csv({"": rows}))
    quotas, _ = bylot.read_percentages(tmp_path / "census", 20)
    assert [(quota.min, quota.max) for quota in quotas] == [(12, 12), (8, 8), (5, 5), (15, 15)]
