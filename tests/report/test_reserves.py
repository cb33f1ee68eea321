"""The report's words on reserves, empty seats and the assembly's name."""

from dataclasses import replace

from report.reading import Node, parse

import bylot

PEOPLE = [{"id": f"p{n}", "area": "east" if n < 3 else "west"} for n in range(12)]
PROBLEM = bylot.Problem.from_records(PEOPLE, [("area", "east", 3, 3), ("area", "west", 2, 4)], 6)
PLAN = bylot.Plan("0123", "maxent", True, 6, "id", (), None, None, False, {})
MEMBERS = ("p0", "p1", "p2", "p3", "p4", "p5")
DRAW = bylot.Draw(MEMBERS, (3, 3), "1", "maxent", True, PLAN, reserves=("p7", "p9"))
REPLACEMENT = bylot.Replacement(
    MEMBERS, (3, 3), "1", "maxent", True, PLAN, ("p4", "p5"), ("p6", "p8"), PROBLEM
)


def read(result, problem=PROBLEM, **extras):
    return parse(bylot.render_report(problem, result, **extras))


def ids(page):
    return {node.attributes.get("id") for node in page.all()}


def test_the_reserves_are_counted_by_value_and_a_relaxed_quota_is_named():
    page = read(replace(DRAW, reserve_minima=(1, 1)))
    assert "2 reserves were drawn after the panel" in page.text
    rows = list(page["reserves"].all("tr"))[1:]
    cells = [[cell.text for cell in row.children if isinstance(cell, Node)] for row in rows]
    assert cells == [["east", "3*", "0"], ["west", "3", "2"]]
    assert page["relaxed"].items() == ["area east has 0 instead of at least 1."]


def test_only_what_there_is_gets_a_section():
    assert not {"relaxed", "cover"} & ids(read(replace(DRAW, reserve_minima=(0, 1))))
    assert "reserves" not in ids(read(replace(DRAW, reserves=())))


def test_the_cover_has_its_rate_and_an_interval_that_is_rounded_outwards():
    text = read(DRAW, cover=bylot.Cover(0.4, 0.339, 0.471, 0.15, 200, 3))["cover"].text
    for words in "40% of", "200 simulations", "chance of 15%", "33% to 48%", "3 simulations were":
        assert words in text


def test_a_replacement_says_how_many_were_reserves_and_how_many_still_are():
    page = read(replace(REPLACEMENT, from_reserves=("p5",), reserves=("p9",)))
    assert page["from-reserves"].text == "1 of them was a reserve."
    assert "1 reserve still waits" in page["reserves"].text
    assert "first-draw" in ids(page)
    assert "first-draw" not in ids(read(replace(REPLACEMENT, first_draw_recorded=True)))


def test_a_panel_with_an_empty_seat_is_not_said_to_meet_every_quota():
    page = read(replace(REPLACEMENT, members=MEMBERS[1:], new=(), empty=1))
    assert "Nobody was drawn" in page.text
    assert "1 seat was left empty on purpose" in page.text
    assert "panel otherwise meets every quota" in page.text
    assert "all met" not in page.text


def test_the_assemblys_name_is_the_title_and_stays_text():
    page = read(DRAW, replace(PROBLEM, name="<b>Air</b> & water"))
    assert next(page.all("h1")).text == "<b>Air</b> & water"
    assert next(page.all("title")).text.startswith("<b>Air</b> & water: ")


def test_the_organiser_and_the_date_of_an_assemblys_file_head_the_report(tmp_path):
    (tmp_path / "pool.csv").write_text("id,area\n" + "".join(f"{id},east\n" for id in MEMBERS))
    (tmp_path / "quotas.csv").write_text("feature,value,min,max\narea,east,6,6\n")
    keys = [
        'pool = "pool.csv"',
        'quotas = "quotas.csv"',
        'organiser = "<b>Town"',
        "date = 2027-03-06",
    ]
    (tmp_path / "assembly.toml").write_text("\n".join(keys))
    page = read(replace(DRAW, reserves=()), bylot.read_assembly(tmp_path / "assembly.toml"))
    assert page["particulars"].text == "Organised by <b>Town First meeting: 6 March 2027"
