"""The report is read back with an HTML parser, and its figures checked against hand counts."""

import math
import os
import pickle
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from pseudo_language import pseudo_language, unmarked
from report.reading import Node, parse

import bylot
from bylot.core.quotas import Quota
from bylot.core.results import Lottery, Pick, Plan

DIGEST = "0123 4567 89ab cdef 0123 4567 89ab cdef"
AGES = ["young", "young", "old", "old", "old", "old", "old", "child"]
TOWNS = ["east", "west", "east", "west", "east", "west", "east", "west"]
QUOTAS = [
    ("age", "young", 1, 2),
    ("age", "old", 1, 2),
    ("age", "child", 0, 0),
    ("town", "east", 1, 3),
    ("town", "west", 0, 2),
]
PEOPLE = [
    {"id": f"p{n}", "name": f"Secret{n}", "home": f"{2 if n == 3 else n} Hidden Road"}
    | {"age": age, "town": town}
    for n, (age, town) in enumerate(zip(AGES, TOWNS, strict=True))
]
PROBLEM = bylot.Problem.from_records(PEOPLE, QUOTAS, 3, household="home")
LINES = (("p0", "p2", "p4"), ("p0", "p1", "p4"), ("p0", "p3", "p5"), ("p0", "p2", "p4"))
PLAN = Plan(DIGEST, "maxent", True, 3, "id", ("home",), None, None, False, {})
DRAW = bylot.Draw(LINES[0], (1, 2, 0, 3, 0), "41 72", "maxent", True, PLAN)
PICK = Pick(LINES[1], 7, 250, "41 72", "maxent", True, PLAN)
REPLACEMENT = bylot.Replacement(
    LINES[0], DRAW.seats, "41 72", "maxent", True, PLAN, ("p2",), ("p1",), PROBLEM
)


def lottery(lines=LINES, problem=PROBLEM, **changes):
    shares = np.array([np.mean([person in line for line in lines]) for person in problem.ids])
    unlisted = tuple(np.array(problem.ids)[shares == 0].tolist())
    numbers = shares, unlisted, 0.0741, False, True, len(lines)
    return replace(Lottery(lines, problem.ids, *numbers, "41 72", "maxent", True, PLAN), **changes)


def chances(estimate=(0.9, 0.4, 0.3, 0.3, 0.5, 0.35, 0.25, 0), margin=0.0, ids=PROBLEM.ids):
    estimate = np.array(estimate)
    panels = 2_000 if margin else 0
    ends = estimate * (1 - margin), estimate * (1 + margin)
    return bylot.Chances(ids, estimate, *ends, None, (), (), "maxent", True, None, panels, panels)


def exactly(number, features=PROBLEM.features):
    return bylot.Count(features, True, number, *[math.log10(number)] * 3, None)


RESULTS = {"draw": DRAW, "replacement": REPLACEMENT, "lottery": lottery(), "pick": PICK}
every_kind = pytest.mark.parametrize("result", RESULTS.values(), ids=RESULTS)


def read(result, problem=PROBLEM, **extras):
    return parse(bylot.render_report(problem, result, **extras))


def rows(page):
    cells = [[c for c in row.children if isinstance(c, Node)] for row in page["balance"].all("tr")]
    return {first.text: [cell.text for cell in rest[:3]] for first, *rest in cells}


def percent(node, attribute):
    return float(node.attributes.get(attribute, "0").removesuffix("%"))


def plotted(figure):
    """Each point's chance, with the axis's own labels as the ruler."""
    last = list(figure.all("text"))[-1]
    unit = float(last.text[:-1]) / 100 / percent(last, "x")
    return sorted(unit * percent(point, "cx") for point in figure.all("circle"))


@every_kind
def test_a_report_runs_nothing_and_loads_nothing(result):
    page = read(result, count=exactly(9), chances=chances())
    tags = {node.tag for node in page.all()}
    assert not tags & {"script", "link", "img", "iframe", "object", "embed", "form", "image", "use"}
    attributes = [pair for node in page.all() for pair in node.attributes.items()]
    assert all(value.startswith("#") for name, value in attributes if name in ("href", "src"))
    assert not any(name.startswith("on") for name, _ in attributes)
    assert not re.search(r"url\(|@import|://", page.raw)
    assert ("http-equiv", "Content-Security-Policy") in attributes
    assert any(value.startswith("default-src 'none';") for _, value in attributes)


@every_kind
def test_a_report_has_nobodys_name_address_or_own_values(result):
    html = bylot.render_report(PROBLEM, result, count=exactly(9), chances=chances())
    assert "Secret" not in html
    assert "Hidden" not in html
    assert html.count("young") == 1


@every_kind
def test_a_report_names_nobody_who_was_not_seated(result):
    if isinstance(result, bylot.Draw):
        result = replace(result, reserves=("p5",))
    html = bylot.render_report(PROBLEM, result, count=exactly(9), chances=chances())
    assert set(re.findall(r"\bp\d\b", html)) == set(getattr(result, "members", ()))


@every_kind
@pytest.mark.parametrize("exact", [True, False])
def test_every_word_of_a_report_is_marked_for_translation(result, exact):
    data = {"seed_digits": 20} if exact else {"beacon_round": 5}
    plan = replace(PLAN, committed=exact, seed_source="dice", _data=data)
    result = replace(result, exact=exact, plan=plan)
    if isinstance(result, bylot.Draw):
        result = replace(result, reserves=("p5",), reserve_minima=(1, 0, 0, 0, 0))
    cover = bylot.Cover(0.4, 0.3, 0.5, 0.15, 200, 3)
    figures = {"count": exactly(2**40), "chances": chances(margin=0.1), "cover": cover}
    with pseudo_language():
        html = bylot.render_report(PROBLEM, result, language="qq", **figures)
    assert unmarked(html, allowed=["id", "age", "young", "dice", "UTC"]) == []


@pytest.mark.parametrize(
    ("terms", "words"),
    [({"seed_digits": 20}, "exactly 20 digits"), ({"beacon_round": 21}, "2023-08-23 15:10:27 UTC")],
)
def test_the_seeds_terms_are_told_in_plain_words(terms, words):
    assert words in read(replace(DRAW, plan=replace(PLAN, _data=terms)))["steps"].text


def test_a_rehearsal_says_so_first_and_has_no_members_seed_or_digest():
    page = read(DRAW, rehearsal=True)
    assert next(page.all("title")).text.startswith("REHEARSAL")
    assert next(page.all("header")).text.startswith("Rehearsal, not a result")
    assert [text for text in (DIGEST, DRAW.seed, "p0", "verify") if text in page.text] == []


def test_people_who_trade_values_within_a_panel_leave_the_report_unchanged():
    traded = [PEOPLE[0] | {"age": "old"}, PEOPLE[1], PEOPLE[2] | {"age": "young"}, *PEOPLE[3:]]
    other = bylot.Problem.from_records(traded, QUOTAS, 3, household="home")
    assert bylot.render_report(other, DRAW) == bylot.render_report(PROBLEM, DRAW)


def test_a_draw_lists_its_members_and_sets_pool_and_panel_against_the_quotas():
    page = read(DRAW)
    assert page["members"].items() == ["p0", "p2", "p4"]
    assert rows(page)["young"] == ["2 25%", "1–2", "1 33%"]
    assert rows(page)["child"] == ["1 13%", "0", "0 0%"]
    assert rows(page)["east"] == ["4 50%", "1–3", "3 100%"]
    assert "No household has more than one seat" in page.text


def test_the_bars_of_a_feature_are_to_one_scale():
    young, old, _ = list(next(read(DRAW)["balance"].all("tbody")).all("svg"))
    drawn = [percent(bar, side) for bar in young.all("rect") for side in ("x", "width")]
    unit = percent(next(old.all("rect")), "width") / (5 / 8)
    assert np.array(drawn) / unit == pytest.approx([0, 2 / 8, 1 / 3, 1 / 3, 0, 1 / 3], abs=1e-3)


@pytest.mark.parametrize("name", bylot.METHODS)
def test_each_method_has_its_words_and_optimised_ones_say_what_is_rechecked(name):
    page = read(replace(DRAW, method=name))
    words = bylot.describe_method(name)
    for sentence in words.title, words.summary, words.guarantee, words.cost:
        assert sentence in page["method"].text
    assert "exact given ideal random bits" in page["method"].text
    assert "bylot verify FOLDER POOL QUOTAS" in page["verify"].text
    assert ("is not rechecked" in page["verify"].text) == (name == "fair")
    certified = name not in ("maxent", "legacy", "fair", "diverse")
    assert ("optimal is rechecked" in page["verify"].text) == certified


@every_kind
def test_an_approximate_result_is_labelled_first_and_claims_no_guarantee(result):
    page = read(replace(result, exact=False), count=exactly(9))
    assert next(page.all("title")).text.startswith("APPROXIMATE")
    assert "This result is approximate" in next(page.all("header")).text
    words = bylot.describe_method("maxent")
    for claim in words.title, words.guarantee, "exact given", "favours no":
        assert claim not in page.text
    assert "approxim" not in read(result).text.lower()


@every_kind
def test_a_report_says_whether_the_plan_was_committed_and_what_that_proves(result):
    loose = read(result)
    assert (loose["digest"].raw, loose["seed"].raw) == (DIGEST, "41 72")
    assert loose.text.count("was not committed beforehand") == 2
    fixed = read(replace(result, plan=replace(PLAN, committed=True, seed_source="Six dice")))
    assert "not committed" not in fixed.text
    assert "only if this code was published before the seed existed" in fixed.text
    assert fixed["source"].raw == "Six dice"


def test_a_missing_section_names_the_command_that_gives_it():
    page = read(replace(DRAW, method="nash"))
    files = "POOL QUOTAS --size 3 --id id --household home"
    assert f"not included in this report. This command gives it: bylot count {files}" in page.text
    assert page["chances"].text.endswith(f"bylot chances {files} --method nash")


@pytest.mark.parametrize(
    ("count", "phrases"),
    [
        (exactly(1), ["meet the quotas: 1 ", "left nothing to chance"]),
        (exactly(123_456), ["quotas: 123,456", "This count is exact", "favours none"]),
        (exactly(2**40), ["about 1.1 trillion", "1,099,511,627,776", "13 digits", "calling 40 "]),
        (exactly(996 * 10**2000), ["about 1.0 × 10^2003", "has 2,003 digits"]),
        (exactly(50, ("age",)), ["the quotas of age alone"]),
        (
            bylot.Count(PROBLEM.features, False, None, 400.5, 400.43, 400.56, "1"),
            ["about 3.2 × 10^400", "interval is 2.6 × 10^400 to 3.7 × 10^400", "about 401 digits"],
        ),
        (
            bylot.Count(PROBLEM.features, False, None, 0.8, 0.7, 0.9, "1"),
            ["quotas: about 6 ", "interval is 5 to 8"],
        ),
    ],
)
def test_a_count_is_exact_or_has_an_interval_rounded_outwards(count, phrases):
    text = read(DRAW, count=count)["count"].text
    assert [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize("name", bylot.METHODS[1:])
def test_only_maxent_is_said_to_treat_all_counted_panels_alike(name):
    assert "favours none" not in read(replace(DRAW, method=name), count=exactly(9)).text


def test_the_strip_has_a_point_at_each_persons_chance():
    page = read(DRAW, chances=chances())
    assert plotted(page["strip"]) == pytest.approx(sorted(chances().estimate), abs=1e-3)
    assert "computed" in page["strip"].text
    assert "1 person has no chance, since no panel" in page["by-method"].text
    assert "others, the lowest chance is 25.0%, and the highest is 90.0%" in page["by-method"].text
    assert "the quotas allow their group no seat" in page["barred"].text


def test_someone_never_sampled_is_not_said_to_have_no_chance():
    estimated = chances(margin=0.1)
    estimated.high[7] = 0.002
    page = read(DRAW, chances=estimated)
    assert "estimated from 2,000 sampled panels" in page["strip"].text
    assert "about 25.0% (95% interval 22.5% to 27.5%)" in page.text
    assert "1 person was in none of the sampled panels" in page.text
    assert "no chance" not in page["chances"].text


def test_a_chance_is_never_rounded_to_none_or_to_certainty():
    text = read(DRAW, chances=chances((0.99999, 0.00001, 0.5, 0.5, 0.25, 0.25, 0.25, 0.25))).text
    assert "lowest is 0.001%, and the highest is over 99.9%" in text


def test_a_lottery_gives_its_own_chances_its_ranges_of_seats_and_how_many_are_on_no_line():
    page = read(lottery(LINES[:1] * 250 + LINES[1:3] * 125))
    assert [row[2] for row in rows(page).values()] == [
        "Seats",
        "1–2",
        "1–2",
        "0",
        "Seats",
        "1–3",
        "0–2",
    ]
    assert "2 people are on no line" in page["in-list"].text
    shares = [0, 0, 0.25, 0.25, 0.25, 0.5, 0.75, 1]
    assert plotted(page["list-strip"]) == pytest.approx(shares, abs=1e-3)


@pytest.mark.parametrize(
    ("lines", "phrase", "again"),
    [
        (1, "only line 0", None),
        (6, "one ten-sided die", "above 5, roll the die again"),
        (10, "from 0 to 9,", None),
        (101, "3 ten-sided dice", "above 100, roll all the dice again"),
        (1000, "from 000 to 999,", None),
    ],
)
def test_dice_are_rolled_again_only_when_they_can_pass_the_last_line(lines, phrase, again):
    text = read(lottery(LINES[:1] * lines))["dice"].text
    assert phrase in text
    assert again in text if again else "again" not in text


@pytest.mark.parametrize(
    ("changes", "claim"),
    [
        ({"rounded": True, "independent": False}, "certain"),
        ({}, "99 lists"),
        ({"independent": False}, "only a guide"),
    ],
)
def test_a_lotterys_bound_is_rounded_up_and_is_as_strong_as_its_list_allows(changes, claim):
    text = read(lottery(**changes))["bound"].text
    assert "7.5 percentage points" in text
    assert [word for word in ("certain", "99 lists", "only a guide") if word in text] == [claim]


def test_a_pick_gives_its_line_as_the_dice_showed_it():
    page = read(PICK)
    assert "Line 007 was picked from a list of 250 panels" in page.text
    assert page["members"].items() == list(LINES[1])


def test_a_replacement_says_who_is_new_and_how_many_withdrew_in_its_own_pool():
    smaller = bylot.Problem.from_records(PEOPLE[1:], QUOTAS, 3)
    page = read(REPLACEMENT, smaller, count=exactly(9), chances=chances())
    assert page["new"].items() == ["p2"]
    assert "Withdrawn so far1" in page.text
    assert page["members"].items() == ["p0", "p2", "p4"]
    assert "includes 1 person known only from the earlier panel" in page.text
    assert not {"count", "chances"} & {node.attributes.get("id") for node in page.all()}


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("</style><script>alert(1)</script><b x='\"",) * 2,
        ("$x^2$ &amp; {{ 7 * 7 }} %d ]]>",) * 2,
        ("Zoë שלום",) * 2,
        ("a\x00b\x1b[2J\u202ec\u2067d\ne\udc80f", r"a\x00b\x1b[2J\u202ec\u2067d\ne\udc80f"),
    ],
)
@every_kind
def test_users_text_stays_text(result, text, shown):
    def report(word):
        renamed = [replace(quota, feature=word, value=word) for quota in PROBLEM.quotas[:3]]
        problem = replace(
            PROBLEM,
            ids=(*PROBLEM.ids[:4], word, *PROBLEM.ids[5:7], word + "!"),
            features=(word, "town"),
            quotas=(*renamed, *PROBLEM.quotas[3:]),
            id_column=word,
            household_columns=(word,),
        )
        members = ("p0", "p2", word)
        changes = {"seed": word, "plan": replace(PLAN, seed_source=word)}
        if result is RESULTS["lottery"]:
            changed = lottery((members,) * 2, problem, **changes)
        else:
            changes |= {"problem": problem} if result is REPLACEMENT else {}
            changed = replace(result, members=members, **changes)
        return read(changed, problem, count=exactly(9, (word,)), chances=chances(ids=problem.ids))

    plain = report("harmless")
    odd = report(text)
    assert [(n.tag, *n.attributes) for n in odd.all()] == [
        (n.tag, *n.attributes) for n in plain.all()
    ]
    assert odd.raw == plain.raw.replace("harmless", shown)


@pytest.mark.parametrize(
    ("result", "extras", "words"),
    [
        (replace(DRAW, members=("p0", "p2", "q")), {}, 'no id "q"'),
        (replace(DRAW, members=("p0", "p2")), {}, "seats is not 3"),
        (replace(DRAW, members=("p0", "p2", "p7")), {}, 'quota "age child"'),
        (replace(DRAW, members=("p0", "p2", "p3")), {}, "one household two seats"),
        (lottery(ids=tuple("abcdefgh")), {}, "other people"),
        (DRAW, {"chances": chances(ids=tuple("abcdefgh"))}, "another pool"),
        (DRAW, {"chances": chances([0.5] * 8)}, "another number of seats"),
        (DRAW, {"chances": replace(chances(), method="nash")}, 'those of "nash"'),
        (LINES[0], {}, "no report of a tuple"),
    ],
)
def test_a_report_that_would_be_untrue_is_refused(result, extras, words):
    with pytest.raises(bylot.InputError, match=words):
        bylot.render_report(PROBLEM, result, **extras)


def test_the_largest_problem_gives_a_small_page_that_keeps_its_outliers():
    people = np.arange(100_000)
    quotas = tuple(Quota("area", f"a{value}", 2, 2) for value in range(500))
    ids = tuple(map(str, people.tolist()))
    problem = bylot.Problem(ids, ("area",), quotas, 1_000, people[:, None] % 500, people)
    estimate = np.r_[np.zeros(49_997), np.linspace(0.01, 0.03, 50_000), 0.1, 0.15, 0.2]
    extras = {"chances": chances(estimate, 0.1, ids)}
    draw = replace(DRAW, members=ids[:1_000])
    assert len(bylot.render_report(problem, draw, **extras)) < 600_000
    page = read(draw, problem, **extras)
    points = plotted(page["strip"])
    assert points[-3:] == pytest.approx([0.1, 0.15, 0.2], abs=1e-3)
    assert np.quantile(points, [0.4, 0.75]) == pytest.approx([0, 0.02], abs=1e-3)
    assert "49,997 people have no chance" in page.text
    assert len(page["members"].items()) == 1_000


def test_another_process_gives_the_same_bytes_and_needs_no_heavy_library():
    code = (
        "import pickle, sys, bylot; problem, result, chances = pickle.load(sys.stdin.buffer)\n"
        "sys.stdout.buffer.write(bylot.render_report(problem, result, chances=chances).encode())\n"
        "assert not {'matplotlib', 'numba', 'scipy'} & set(sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code],
        input=pickle.dumps((PROBLEM, lottery(), chances())),
        env=os.environ | {"PYTHONHASHSEED": "7"},
        capture_output=True,
        check=True,
    )
    assert done.stdout == bylot.render_report(PROBLEM, lottery(), chances=chances()).encode()
