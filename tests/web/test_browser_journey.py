"""A whole assembly in the browser, by keyboard alone, from a form's export to the auditor's check.

The Isles have two seats and two volunteers, `=1+1` and `<b>`, so both are seated. Each withdraws in
turn, and then only a late volunteer from the Isles can take the seat.
"""

import io
import json
import re
import shlex
import zipfile
from collections import Counter
from itertools import pairwise

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook
from web.organiser import (
    arrive,
    audit,
    control,
    download,
    follow,
    ids,
    press,
    reach,
    select,
    tab_to,
    tick,
    upload,
    write,
)
from web.pools import rows_of
from web.untidy_export import MEETS, export, first_sign_ups, islander, postcode_table, volunteer

from bylot.cli.app import run

SEATS = 40
RESERVES = 12
DICE = ("31415926535897932384", "27182818284590452353", "14142135623730950488")
PERCENTAGES = {
    "gender": {"Female": 50, "Male": 50},
    "age": {"16-29": 20, "30-44": 25, "45-59": 25, "60+": 30},
    "region": {"North": 45, "South": 50, "Isles": 5},
}
# The census has no figure for "Not stated", so that may have a seat, at the cost of either gender.
QUOTAS = {
    (feature, value): (SEATS * percent // 100 - (feature == "gender"), SEATS * percent // 100)
    for feature, percents in PERCENTAGES.items()
    for value, percent in percents.items()
} | {("gender", "Not stated"): (0, 1)}


@pytest.mark.slow
def test_an_untidy_export_becomes_an_assembly_whose_chain_verifies(
    page, tmp_path, monkeypatch, capsys
):
    rows = first_sign_ups()
    pool = {person.id: person for person in rows[:-1] if person.attends}
    start(page, rows)
    settle(page, rows, pool)
    make_quotas(page)
    rehearse(page, pool)
    codes = [commit(page, pool)]
    members, reserves = draw(page, pool, rows)

    further = [islander(2000, "=2+2", like=rows[0]), *map(volunteer, range(2001, 2030))]
    longer = [islander(2030, "<b>Bo</b>", like=rows[1]), *map(volunteer, range(2031, 2050))]
    rounds = [
        (rows[0], further, "late.csv", export(further, order=-1), "Only further people"),
        (rows[1], longer, "longer.csv", export(rows + longer), "the place of export.csv"),
    ]
    gone = set()
    for dice, (leaver, late, *file) in zip(DICE[1:], rounds, strict=True):
        leaving = {leaver.id, twin_of_a_reserve(pool, members, reserves)}
        withdraw(page, [pool[person] for person in leaving])
        add_late_volunteers(page, len(late), *file)
        pool |= {person.id: person for person in late}
        codes.append(commit_replacement(page, len(pool), len(late)))
        new = draw_replacement(page, dice)
        assert late[0].id in new
        assert len(new & reserves) == 1
        gone |= leaving
        members = (members - leaving) | new
        reserves -= new
        assert (set(ids(page)), set(ids(page, "withdrawn"))) == (members, gone)
        assert_quotas_met(pool, members)
        assert_downloads(page, pool, selected=members, reserves=reserves, withdrawn=gone)
        selected = rows_of(download(control(page, "Selected people")))
        assert {row["Response ID"] for row in selected if row["new"] == "yes"} == new

    follow(page, "Check the record")
    reach(page, "The record holds")
    expect(page.locator(".verdict")).to_contain_text("every earlier step, back to the first draw")
    assert_roster(page, pool, members, reserves, gone, new)
    write_letters(page, pool, members, reserves, gone, new)

    follow(page, "Details, export and erasing")
    reach(page, "Details of the assembly")
    archive = download(control(page, "Export the assembly"))
    follow(page, "Check a record")
    reach(page, "Check a record")
    upload(page.get_by_label("Exported assembly"), "harbour.zip", archive)
    write(page.get_by_label("The plan’s code"), "\n".join(codes))
    write(page.get_by_label("The seed"), "\n".join(DICE))
    follow(page, "Check the record")
    reach(page, "The record holds")

    with zipfile.ZipFile(io.BytesIO(archive)) as unpacked:
        unpacked.extractall(tmp_path)
    (folder,) = tmp_path.iterdir()
    monkeypatch.chdir(folder)
    assert_command_line_verifies(folder, codes, capsys)
    assert_names(rows_in((folder / "members.csv").read_bytes()), pool, members | reserves | gone)


def start(page, rows):
    page.goto("/")
    reach(page, "Select a citizens’ assembly")
    write(page.get_by_label("Name of the assembly"), "Harbour <b>assembly</b>")
    write(page.get_by_label("Organiser"), "=Town")
    tab_to(page.get_by_label("Day of the first meeting"))
    page.keyboard.type(f"{MEETS:%m%d%Y}")
    upload(page.locator("#pool"), "export.csv", export(rows))
    follow(page, "Start the assembly")
    expect(page.locator(".lead")).to_have_text("2,000 rows of sign-ups were read.")
    expect(page.locator(".assembly")).to_contain_text("Harbour <b>assembly</b> =Town")
    expect(page.locator(".assembly")).to_contain_text("10 May 2031")
    audit(page)


def settle(page, rows, pool):
    ineligible = sum(not person.attends for person in rows)
    typed = Counter(person.typed_gender for person in pool.values())
    expect(page.locator("#guesses")).to_contain_text(f"{ineligible} people would have no chance")
    follow(page, "Accept the ticked guesses")
    expect(page.locator("#to-settle li")).to_have_count(5)
    audit(page)

    follow(page, "Say which postcodes belong")
    reach(page, "The feature “region”")
    upload(page.get_by_label("A table of postcodes"), "postcodes.csv", postcode_table())
    follow(page, "Use this table")
    follow(page, "Done with this feature")
    follow(page, "Choose the day on which ages are counted")
    reach(page, "The feature “age”")
    follow(page, "Save and count again")
    follow(page, "Done with this feature")

    follow(page, f"{typed['Femal']} people’s answers fit no value of “gender”")
    reach(page, "fit no value")
    expect(page.get_by_label("Femal", exact=True).first).to_have_value("Female")
    follow(page, "Save these choices")
    follow(page, f"{typed['']} people left “gender” blank")
    tick(page.get_by_label("Count them as “Not stated”"))
    follow(page, "Save these choices")
    follow(page, "1 person may have signed up twice")
    reach(page, "Did they sign up twice?")
    expect(page.locator("mark")).to_contain_text([rows[-1].id])
    tick(page.get_by_label("One person. Keep only").first)
    follow(page, "Save these choices")

    expect(page.locator(".fates li").first).to_have_text(re.compile(f"{len(pool):,}"))
    counted = page.locator("#features tbody tr").all_inner_texts()
    true_counts = Counter(getattr(one, name) for one in pool.values() for name in PERCENTAGES)
    assert {" ".join(line.split()) for line in counted} == {
        f"{value} {count:,}" for value, count in true_counts.items()
    }
    audit(page)

    follow(page, "See the table")
    reach(page, "The table as it was read")
    write(page.get_by_label("Search every column"), "Quay")
    follow(page, "Search")
    expect(page.locator(".sheet tbody tr")).to_contain_text(["=1+1", "<b>"])
    follow(page, "Row 3")
    expect(page.get_by_label("Full name")).to_have_value("<b>")
    audit(page)
    follow(page, "Back to the sign-ups")


def make_quotas(page):
    follow(page, "Go on to the quotas")
    reach(page, "Quotas from the population’s figures")
    for feature, percents in PERCENTAGES.items():
        for value, percent in percents.items():
            write(page.get_by_label(f"Population of {feature} {value}"), str(percent))
    write(page.get_by_label("Seats on the panel"), str(SEATS))
    follow(page, "Make the quotas")
    expect(page.locator("#verdict")).to_contain_text("2 people will always be seated")
    audit(page)
    quotas = rows_of(download(control(page, "Download these quotas")))
    bounds = {(row["feature"], row["value"]): (int(row["min"]), int(row["max"])) for row in quotas}
    assert bounds == QUOTAS


def rehearse(page, pool):
    follow(page, "Go on to the draw")
    expect(page.locator(".lead")).to_contain_text(f"{SEATS} seats, from a pool of {len(pool):,}.")
    write(page.get_by_label("How many reserves?"), str(RESERVES))
    tick(page.get_by_label("Dice, rolled in public"))
    audit(page)
    follow(page, "Rehearse first")
    reach(page, "Rehearse with the dice")
    write(page.locator("#seed"), DICE[0])
    follow(page, "Rehearse the draw")
    reach(page, f"A rehearsal’s panel of {SEATS}")
    expect(page.locator("#rehearsal")).to_contain_text("not a result")
    assert not re.search(r"Person \d|=1\+1|record\.json", page.content())
    follow(page, "Back, for the real draw")


def commit(page, pool):
    follow(page, "Review the real draw")
    expect(page.locator("#never")).to_contain_text("Everyone in the pool fits on some panel")
    expect(page.locator(".summary")).to_contain_text(f"{len(pool):,} people, in “export.csv”")
    left_out = re.findall(r"(\d+) sign-ups?:", page.inner_text("#left-out"))
    assert sum(map(int, left_out)) == 2000 - len(pool)
    audit(page)
    follow(page, "Commit to this plan")
    reach(page, "The plan is fixed")
    return code_on(page)


def draw(page, pool, rows):
    code = code_on(page)
    follow(page, "Do it on the projector’s screen")
    write(page.locator("#seed"), DICE[0])
    audit(page)
    follow(page, "Draw the panel")
    arrive(page, f"The panel of {SEATS}")
    press(control(page, "Show all"))
    expect(page.locator(".ids .covered")).to_have_count(0)
    audit(page)
    shown = page.locator(".ids li").all_inner_texts()
    follow(page, "Leave this screen")

    reach(page, f"Your panel of {SEATS}")
    members = set(ids(page))
    reserves = set(ids(page, "reserves"))
    assert (code_on(page), page.inner_text("#seed"), members) == (code, DICE[0], set(shown))
    assert len(reserves - members) == RESERVES
    assert_quotas_met(pool, members)
    expect(page.locator("#members td:first-of-type")).to_contain_text(["=1+1", "<b>"])
    assert_downloads(page, pool, selected=members, reserves=reserves)
    assert download(page.locator("#how .links a").first) == export(rows)
    return members, reserves


def twin_of_a_reserve(pool, members, reserves):
    """A member whose seat some reserve can take."""

    def profile(person):
        return [getattr(pool[person], feature) for feature in PERCENTAGES]

    return min(person for person in members if profile(person) in map(profile, reserves))


def withdraw(page, leaving):
    follow(page, "Go on to the members")
    arrive(page, "Members")
    for person in leaving:
        select(page.get_by_label(f"Status of {person.name}", exact=True), "Withdrew")
    follow(page, "Save the statuses")
    expect(page.locator("#state")).to_contain_text("2 seats are vacant")
    expect(page.locator("#state")).to_contain_text("region, Isles: 1 short")
    audit(page)


def add_late_volunteers(page, count, name, content, holds):
    follow(page, "Add late volunteers")
    reach(page, "Add more sign-ups")
    upload(page.get_by_label("The new file"), name, content)
    tick(page.get_by_label(holds))
    follow(page, "Add the sign-ups")
    expect(page.get_by_role("status")).to_contain_text(f"{name} brought {count} new people.")
    expect(page.locator("#to-settle")).to_have_count(0)


def commit_replacement(page, people, late):
    follow(page, "Members")
    follow(page, "Fill the vacant seats")
    expect(page.locator("#late")).to_contain_text(f"{people:,} volunteers. {late} of them are new")
    expect(page.locator("#plan")).to_contain_text("1 seat goes to a reserve")
    tick(page.get_by_label("Dice, rolled in public"))
    audit(page)
    follow(page, "Fix the plan for this replacement")
    arrive(page, "The plan is fixed")
    return code_on(page)


def draw_replacement(page, dice):
    write(page.locator("#seed"), dice)
    follow(page, "Draw the new members")
    reach(page, "2 new members")
    return set(ids(page, "new"))


def assert_roster(page, pool, members, reserves, gone, new):
    follow(page, "Members")
    follow(page, "Save, and confirm all others shown")
    expect(page.locator(".tally dd")).to_have_text([f"{n}" for n in (40, 40, 0, 0, len(reserves))])
    statuses = {"confirmed": members, "reserve": reserves, "withdrew": gone}
    for name in ("Download for Excel", "Download as CSV"):
        rows = rows_in(download(control(page, name)))
        assert_names(rows, pool, members | reserves | gone)
        assert all(row["Response ID"] in statuses[row["status"]] for row in rows)
        assert {row["Response ID"] for row in rows if row["new"] == "yes"} == new


def write_letters(page, pool, members, reserves, gone, new):
    follow(page, "Write letters")
    reach(page, "Letters")
    audiences = {
        "New members": new,
        "Reserves": reserves,
        "Those not drawn": pool.keys() - members - reserves - gone,
        "All members": members,
    }
    for audience, people in audiences.items():
        follow(page, f"{audience} ({len(people):,})")
        write(page.get_by_label("Letter", exact=True), "{name}, this is from {organiser}.")
        for name in ("Mail merge file for Excel", "Mail merge file as CSV"):
            rows = rows_in(download(control(page, name)))
            assert_names(rows, pool, people)
            assert all(row["letter"] == f"{row['Full name']}, this is from =Town." for row in rows)
    follow(page, f"Print {SEATS} letters")
    reach(page, "Letters to print")
    printed = page.locator(".letter p:last-child").all_inner_texts()
    assert sorted(printed) == sorted(f"{pool[one].name}, this is from =Town." for one in members)
    follow(page, "Back to the wording")


def assert_command_line_verifies(folder, codes, capsys):
    """The README's commands pass, and hold just what was published. Other dice fail."""
    readme = (folder / "README.txt").read_text()
    commands = [shlex.split(line) for line in re.findall("^ +bylot (verify .*)", readme, re.M)]
    assert len(commands) == len(codes)
    for steps, command in enumerate(commands, 1):
        given = list(pairwise(command))
        assert [text for option, text in given if option == "--digest"] == codes[:steps]
        assert tuple(text for option, text in given if option == "--seed") == DICE[:steps]
        assert run([*command, "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["verified"]
    assert run([DICE[1] if word == DICE[0] else word for word in commands[0]]) != 0


def assert_quotas_met(pool, members):
    seated = [pool[person] for person in members]
    assert len({person.street for person in seated}) == len(seated) == SEATS
    for (feature, value), (low, high) in QUOTAS.items():
        assert low <= sum(getattr(person, feature) == value for person in seated) <= high


def assert_downloads(page, pool, **tables):
    """A result's tables have just these people, and its report names no one."""
    tables["remaining"] = pool.keys() - set().union(*tables.values())
    workbook = download(control(page, "panel.xlsx"))
    for name, people in tables.items():
        assert_names(rows_in(workbook, name), pool, people)
        assert_names(rows_in(download(control(page, f"{name}.csv"))), pool, people)
    report = download(control(page, "report.html")).decode()
    assert "Harbour &lt;b&gt;assembly" in report
    assert not re.search(r"Person \d|=1\+1|Mill Lane|<b>assembly", report)
    assert not tables["remaining"] & set(re.findall(r"\bR\d{4}\b", report))


def assert_names(rows, pool, people):
    shown = [(row["Response ID"], row["Full name"]) for row in rows]
    assert sorted(shown) == sorted((person, pool[person].name) for person in people)


def rows_in(content, sheet=None):
    """A table as a spreadsheet shows it, where a formula would give its result."""
    if content.startswith(b"PK"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        header, *rows = book.get_sheet_by_name(sheet or book.sheet_names[0]).to_python()
        return [dict(zip(header, row, strict=True)) for row in rows]
    rows = rows_of(content)
    assert not any(cell.startswith("=") for row in rows for cell in row.values())
    return [{heading: cell.removeprefix("'") for heading, cell in row.items()} for row in rows]


def code_on(page):
    return " ".join(page.inner_text("#code").split())
