"""Quotas and shares, laid out as organisers lay them out."""

import pytest
from files import saving, town
from files.saving import Formatted, Formula, Tab, xlsx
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
    reordered,
    sideways,
)

import bylot
from bylot.files.formats.source import Source


def saved(content):
    return content if isinstance(content, bytes) else csv({"": content})


def read(folder, quotas, pool=POOL, size=SEATS, **options):
    return saving.read(folder, saved(pool), saved(quotas), size, **options)


def refusal(folder, quotas, **options):
    with pytest.raises(bylot.InputError) as caught:
        read(folder, quotas, **options)
    return caught.value.faults


def warnings(notes):
    return [note for note in notes if note.severity == "warning"]


def named_once(rows):
    return [["" if turn else row[0], *row[1:]] for turn, row in enumerate(rows)]


def total(rows, feature, value):
    return [feature, value, sum(row[2] for row in rows), sum(row[3] for row in rows)]


def stacked(block, header=QUOTA_HEADER):
    return [header, *(row for feature in VALUES for row in block(feature, of(feature)))]


def own_table(feature):
    return [[feature, "min", "max"], *(row[1:] for row in of(feature))]


TABLES = [[QUOTA_HEADER, *of(feature)] for feature in VALUES]
GERMAN = ["Merkmal", "Ausprägung", "Mindestens", "Höchstens"]
LAYOUTS = {
    "named once": stacked(lambda feature, rows: named_once(rows)),
    "subheadings": stacked(
        lambda feature, rows: [
            [],
            [f"{feature}:"],
            ["", "as agreed"],
            *(["", *r[1:]] for r in rows),
        ]
    ),
    "totals below": stacked(lambda feature, rows: [*rows, total(rows, feature, "Summe")]),
    "totals above": stacked(lambda feature, rows: named_once([[feature, "Total", 20, 20], *rows])),
    "totals by name": stacked(lambda feature, rows: [*rows, total(rows, f"{feature} razem", "")]),
    "side by side": beside(*TABLES),
    "touching": beside(*TABLES, gap=0),
    "numbered": beside(
        *([[f"{name} {turn}" for name in GERMAN], *of(f)] for turn, f in enumerate(VALUES))
    ),
    "staggered": beside([[], [], *TABLES[0]], [*TABLES[1], [], *TABLES[2]]),
    "stacked in other orders": [*TABLES[0], [], *reordered(TABLES[1], [3, 2, 0, 1]), *TABLES[2]],
    "headed by the feature": beside(*map(own_table, VALUES)),
    "titled": stacked(
        lambda f, rows: [[], [f], ["value", "min", "max"], *(r[1:] for r in rows)], header=[]
    ),
    "one column": stacked(lambda f, rows: [[f], *(r[1:] for r in rows)], ["", "min", "max"]),
    "sideways": sideways(TABLE),
    "sideways, named once": sideways(
        stacked(lambda feature, rows: named_once(rows), ["", "", "Mínimo", "Máximo"])
    ),
    "sideways, one row": sideways(
        [["", "min", "max"], *([f"{f}: {v}", low, high] for f, v, low, high in QUOTAS)]
    ),
    "percentages": [QUOTA_HEADER, *([f, v, f"{5 * a}%", f"{5 * b} %"] for f, v, a, b in QUOTAS)],
    "headed as percentages": [
        ["feature", "value", "Min (%)", "max %"],
        *([f, v, 5 * a, 5 * b] for f, v, a, b in QUOTAS),
    ],
}


@pytest.mark.parametrize("save", FORMATS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_quotas_with_no_warning(tmp_path, layout, save):
    problem = read(tmp_path, save({"Sheet1": LAYOUTS[layout]}))
    assert meaning(problem) == MEANING
    assert warnings(problem.notes) == []


@pytest.mark.parametrize(
    "header",
    [
        "Merkmal;Kategorie;Min. Anzahl;Max. Anzahl",
        "Critère;Modalité;Au moins;Au plus",
        "Variable;Categoría;Mínimo;Máximo",
        "Criteri;Valor;Mínim;Màxim",
        "Kenmerk;Waarde;Minimaal;Maximaal",
        "Caratteristica;Valore;Minimo (posti);Massimo (posti)",
        "Critério;Valor;Mínimo de lugares;Máximo de lugares",
        "Cecha;Wartość;Co najmniej;Maks.",
        "Ismérv;Érték;Legalább;Legfeljebb",
        "feature/pt-BR;Wert (de);MinSeats;max_en",
    ],
)
def test_headings_are_known_in_many_languages(tmp_path, header):
    problem = read(tmp_path, reordered([header.split(";"), *QUOTAS], [3, 1, 2, 0]))
    assert meaning(problem) == MEANING
    assert problem.notes == ()


def test_of_several_translations_the_pool_s_is_read(tmp_path):
    header = ["feature/fi", "value/fi", "feature/en", "value/en", "min", "max"]
    rows = [[row[0][::-1], row[1][::-1], *row] for row in QUOTAS]
    assert meaning(read(tmp_path, [header, *rows])) == MEANING


@pytest.mark.parametrize("header", [["Ominaisuus", "Arvo", "Vähintään", "Enintään"], []])
def test_unknown_headings_go_by_the_cells_and_say_so(tmp_path, header):
    problem = read(tmp_path, reordered([header, *QUOTAS], [3, 1, 0, 2]))
    assert meaning(problem) == MEANING
    assert [note.code for note in warnings(problem.notes)] == ["layout-assumed"]


def test_figures_that_cannot_be_seats_are_not_taken_for_them(tmp_path):
    rows = [["a", "b", "c", "d"], *([f, v, 5 * low, 900 * low] for f, v, low, _ in QUOTAS)]
    assert [fault.code for fault in refusal(tmp_path, rows)] == ["quota-header"]


@pytest.mark.parametrize(
    "top", [[["", "woman", "man"]], [["", "woman", "", "man", ""], ["age", *["min", "max"] * 2]]]
)
def test_a_cross_table_is_refused_with_the_layout_that_is_wanted(tmp_path, top):
    rows = [*top, *([age, 3, 4, 3, 4][: len(top[0])] for age in VALUES["age"])]
    (fault,) = refusal(tmp_path, rows)
    assert fault.message.key == "quota-header.cross"


@pytest.mark.parametrize("save", WORKBOOKS)
def test_a_sheet_for_each_feature_is_read_and_naming_one_names_the_rest(tmp_path, save):
    ward = [["value", "min", "max"], *(row[1:] for row in of("ward"))]
    book = save({"A": TABLES[0], "B": [GERMAN, *of("age")], "ward": ward})
    assert meaning(read(tmp_path, book)) == MEANING
    problem = read(tmp_path, book, quota_sheet="a, B")
    assert problem.features == ("sex", "age")
    (warning,) = warnings(problem.notes)
    assert (warning.code, warning.file[-6:]) == ("left-out", '"ward"')


@pytest.mark.parametrize("save", WORKBOOKS)
def test_two_versions_are_never_mixed(tmp_path, save):
    old = [QUOTA_HEADER, ["sex", "woman", 0, 20], ["sex", "man", 0, 20]]
    (fault,) = refusal(tmp_path, save({"March": old, "May": TABLE}))
    assert (fault.code, fault.fields["rivals"]) == ("which-sheet", ["March", "May"])
    for rival in (Tab(old, hidden=True), [GERMAN, *old[1:]]):
        problem = read(tmp_path, save({"March": rival, "May": TABLE}))
        assert meaning(problem) == MEANING
        assert [note.file[-7:] for note in warnings(problem.notes)] == ['"March"']
    found = refusal(tmp_path, save({"Both": beside(old, TABLE)}))
    assert {fault.code for fault in found} == {"repeated-quota"}


@pytest.mark.parametrize("between", [[], [[]], [[], ["", "Wards"]]])
def test_values_with_no_feature_are_refused_with_their_rows(tmp_path, between):
    wards = [["", value, 0, high] for _, value, _, high in of("ward")]
    rows = [QUOTA_HEADER, *named_once(of("sex")), *named_once(of("age")), *between, *wards]
    last = len(rows)
    assert saving.places(refusal(tmp_path, rows)) == [
        ("blank-feature", row, "feature") for row in (last - 2, last - 1, last)
    ]


def test_a_table_beside_under_unknown_headings_is_named(tmp_path):
    rows = beside([*TABLES[0], *of("age")], [["w", "x", "y", "z"], *of("ward")])
    (warning,) = warnings(read(tmp_path, rows).notes)
    assert (warning.code, warning.fields["rows"]) == ("left-out", ["2 to 4"])


@pytest.mark.parametrize("shift", [2, 3, 4])
def test_a_block_that_slipped_sideways_is_named(tmp_path, shift):
    rows = [*TABLES[0], *of("age"), [], *([""] * shift + row for row in of("ward"))]
    (warning,) = warnings(read(tmp_path, rows).notes)
    assert (warning.code, warning.fields["rows"]) == ("left-out", ["8 to 10"])


def test_a_value_that_people_have_is_no_total(tmp_path):
    pool = [["loss"], ["Total"], ["Partial"]]
    quotas = [QUOTA_HEADER, ["loss", "Partial", 1, 1], ["loss", "Total", 1, 1]]
    assert read(tmp_path, quotas, pool, 2).codes.tolist() == [[1], [0]]


def test_percentages_round_outwards_and_need_the_size(tmp_path):
    rows = [QUOTA_HEADER, ["sex", "woman", "48%", "52%"], ["sex", "man", 1, "50%"]]
    problem = read(tmp_path, rows, size=15)
    assert [(quota.min, quota.max) for quota in problem.quotas] == [(7, 8), (1, 8)]
    assert "rounded down" in problem.notes[0].message
    assert [fault.code for fault in refusal(tmp_path, rows, size=None)] == ["no-size"]
    rows[1][2:] = ["52%", "48%"]
    assert [fault.code for fault in refusal(tmp_path, rows, size=15)] == ["min-above-max"]


@pytest.mark.parametrize("save", WORKBOOKS)
def test_what_a_workbook_hides_or_formats_is_not_lost(tmp_path, save):
    rows = [QUOTA_HEADER, ["sex", "woman", 9, Formatted(0.55, "0%", "55%")], *QUOTAS[1:]]
    problem = read(tmp_path, save({"A": Tab(rows, hidden_rows=(3,), hidden_columns=(2,))}))
    assert meaning(problem) == MEANING
    assert {note.code for note in warnings(problem.notes)} == {"hidden-rows", "hidden-columns"}
    rows[3] = ["age", "under 30", Formula("=2*2"), 6]
    faults = refusal(tmp_path, save({"A": rows}))
    assert [f.fields["cells"] for f in faults if f.code == "uncalculated"] == [["C4"]]


def test_minima_saved_as_zero_are_refused_with_their_cells(tmp_path):
    rows = [QUOTA_HEADER, *([f, v, Formula(f"={low}", 0), high] for f, v, low, high in of("sex"))]
    (fault,) = refusal(tmp_path, xlsx({"A": rows}))
    assert (fault.code, fault.fields["cells"]) == ("uncalculated", ["C2", "C3"])


@pytest.mark.parametrize("layout", [*LAYOUTS, "sheets"])
def test_a_repair_is_right_for_every_layout(tmp_path, layout):
    book = xlsx(dict(zip("ABC", TABLES, strict=True)))
    old = read(tmp_path, LAYOUTS.get(layout, book)).quotas
    new = tuple(bylot.Quota(q.feature, q.value, q.min - 1, q.max + (q.min > 5)) for q in old)
    repair = bylot.Repair(tuple(zip(old, new, strict=True)), new, 1.0, True)
    path = tmp_path / "repaired.csv"
    bylot.write_repair(repair, path, like=tmp_path / "quotas")
    assert meaning(bylot.read_problem(tmp_path / "pool", path, SEATS))[1] == {
        pair: (low - 1, high + (low > 5)) for pair, (low, high) in MEANING[1].items()
    }
    if layout in ("side by side", "totals below", "subheadings"):
        (grid,) = Source(path, None).grids(())
        assert len(grid.rows) == sum(map(any, LAYOUTS[layout]))


COUNTS = [4100, 3900, 2000, 4000, 2000, 1000, 3000, 4000]
FROM_COUNTS = [(10, 11), (9, 10), (5, 5), (10, 10), (5, 5), (2, 3), (7, 8), (10, 10)]
CENSUS = [[*pair, count] for pair, count in zip(town.PAIRS, COUNTS, strict=True)]


def apportion(folder, content):
    (folder / "census").write_bytes(saved(content))
    quotas, notes = bylot.read_percentages(folder / "census", SEATS)
    return [(quota.min, quota.max) for quota in quotas], notes


@pytest.mark.parametrize("save", FORMATS)
@pytest.mark.parametrize(
    "rows",
    [
        [["feature", "value", "count"], *CENSUS],
        [
            ["Merkmal", "Gruppe", "Einwohner 2024"],
            *([f, v, f"{n / 1000:.3f}"] for f, v, n in CENSUS),
        ],
        [["Critère", "Valeur", "Effectif"], ["sex", "Ensemble", "8 000"], *CENSUS],
        beside(
            [["cecha", "wartość", "liczba"], *CENSUS[:2]], [["feature", "value", "n"], *CENSUS[2:]]
        ),
        [
            ["feature", "value", "Anteil"],
            ["sex", "woman", "51,25"],
            ["", "man", "48.75%"],
            ["", "Gesamt", 100],
            *([f, v, n / 80] for f, v, n in CENSUS[2:]),
        ],
        sideways([["feature", "value", "population"], *CENSUS]),
    ],
)
def test_head_counts_give_the_quotas_of_their_shares(tmp_path, save, rows):
    bounds, notes = apportion(tmp_path, save({"A": rows}))
    assert bounds == FROM_COUNTS
    assert warnings(notes) == []


@pytest.mark.parametrize("save", WORKBOOKS)
def test_one_share_or_target_may_be_formatted_as_a_percentage(tmp_path, save):
    half = Formatted(0.5, "0%", "50%")
    rows = [["feature", "value", "percent"], ["sex", "woman", half], ["sex", "man", 50]]
    assert apportion(tmp_path, save({"A": rows}))[0] == [(10, 10), (10, 10)]
    rows = [["id", "Wahrscheinlichkeit"], [1, half], [2, 0.25], [3, 0.5], [4, 0.75]]
    (tmp_path / "targets").write_bytes(save({"A": rows}))
    targets = bylot.read_targets(tmp_path / "targets", saving.read(tmp_path))
    assert list(targets.values()) == [0.5, 0.25, 0.5, 0.75]


def test_a_missing_value_or_an_unknown_total_among_head_counts_is_pointed_out(tmp_path):
    header = ["feature", "value", "count"]
    for rows in (CENSUS[:-1], [*CENSUS[:2], ["sex", "Yhteensä", 8000]]):
        _, notes = apportion(tmp_path, [header, *rows])
        assert [note.code for note in warnings(notes)] == ["head-counts"]
    with pytest.raises(bylot.InputError, match="sum to 4,000, not to this total"):
        apportion(tmp_path, [header, *CENSUS[5:7], ["ward", "Total", 8000]])
