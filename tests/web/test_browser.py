"""The app's side paths in headless Chromium. test_browser_journey.py follows the main one."""

import json
import re
from collections import Counter
from importlib.resources import files
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from web.organiser import arrive, audit, control, follow, ids, reach
from web.pools import QUOTAS, SIZE, ZOE, hopeless, quota_table, rows_of, table, village
from web.rosters import finish

from bylot.cli.app import run


def click(page, name):
    control(page, name).click()


def fetch(page, selector):
    with page.expect_download() as arriving:
        page.click(selector)
    return arriving.value.path().read_bytes()


def choose(page, box, name, content):
    page.set_input_files(f"#{box}", {"name": name, "mimeType": "text/csv", "buffer": content})


def commit(page):
    """From the draw's form to the page that waits for the seed."""
    click(page, "Review the real draw")
    click(page, "Commit to this plan")
    expect(page.locator("h1")).to_have_text("The plan is fixed")


def test_the_keyboard_alone_draws_the_example_as_the_command_line_does(page, server, capsys):
    page.goto("/")
    for heading, button in [
        ("Select", "Try the example"),
        ("Quotas", "Go on to the draw"),
        ("The draw", "Review the real draw"),
        ("Review", "Commit to this plan"),
        ("The plan is fixed", "Draw the panel"),
    ]:
        arrive(page, heading)
        follow(page, button)
    expect(page.locator("h1")).to_have_text("Your panel of 40")
    finish(server, urlsplit(page.url).path)

    example = [str(files("bylot.example") / name) for name in ("pool.csv", "quotas.csv")]
    with page.expect_download() as arriving:
        page.click("a:has-text('plan.json')")
    options = ["--plan", str(arriving.value.path()), "--seed", page.inner_text("#seed")]
    assert run(["draw", *example, *options, "--json"]) == 0
    assert ids(page) == json.loads(capsys.readouterr().out)["members"]


@pytest.mark.slow
def test_files_go_from_upload_through_a_repair_to_downloads_that_verify(page):
    header, *people = village()
    faulty = [header, *people[:-1], [*people[-1][:3], "<b>x</b>", "olde"]]
    page.goto("/")
    audit(page)
    choose(page, "pool", "<i>ours.csv", table(faulty))
    choose(page, "quotas", "quotas.csv", quota_table())
    click(page, "Start the assembly")
    expect(page.locator("#to-settle li")).to_contain_text(["of “sex”", "of “age”"])
    expect(page.locator("main")).to_contain_text("Sign-ups: <i>ours.csv")
    audit(page)

    pool = table([header, *people])
    dropped = page.evaluate_handle(
        "text => { const data = new DataTransfer();"
        "data.items.add(new File([text], 'mended.csv')); return data; }",
        pool.decode(),
    )
    page.locator(".drop").first.dispatch_event("drop", {"dataTransfer": dropped})
    page.get_by_label("address", exact=True).check()
    click(page, "Save and check again")
    expect(page.locator("main")).to_contain_text("The pool has 20 volunteers")
    click(page, "Go on to the quotas")

    verdict = page.locator("#verdict")
    expect(verdict).to_contain_text("A panel can meet these quotas")
    page.get_by_label("Minimum of age old").fill("3")
    page.get_by_label("Minimum of age <i>young</i>").fill("3")
    expect(verdict).to_contain_text("is above its maximum")
    page.get_by_label("Maximum of age <i>young</i>").fill("3")
    expect(verdict).to_contain_text("needs at least 3 people, but the pool has 2")
    expect(page.get_by_label("Maximum of age <i>young</i>")).to_be_focused()
    page.reload()
    reach(page, "Quotas")
    click(page, "Apply this repair")
    expect(verdict).to_contain_text("A panel can meet these quotas")
    quotas = fetch(page, "#download")
    bounds = [(row["value"], int(row["min"]), int(row["max"])) for row in rows_of(quotas)]
    assert bounds == [("f", 3, 3), ("m", 3, 3), ("<i>young</i>", 2, 3), ("old", 3, 4)]

    click(page, "Go on to the draw")
    page.get_by_text("Other methods").click()
    page.check("[value=fair]")
    expect(page.locator("#targets")).to_be_visible()
    reach(page, "The draw")
    page.check("[value=maxent]")
    expect(page.locator("#targets")).to_be_hidden()
    commit(page)
    page.get_by_role("button", name="Draw the panel").dblclick()
    expect(page.locator("#members")).to_contain_text(ZOE)
    assert page.locator("#others").count() == 0
    page.get_by_label("Look up a person").fill("zoë")
    assert b"10,000" in fetch(page, "a:has-text('report.html')")
    expect(page.locator("#found")).to_contain_text(re.compile(f"{ZOE} selected\\s*100%"))
    expect(page.locator("#chances")).to_contain_text("10,000 more panels")
    expect(page.locator("#chances img")).to_have_js_property("naturalWidth", 1600)
    expect(page.locator("#steps")).to_contain_text("Hardest to meet: age")
    reach(page, "Your panel of 6")

    selected = rows_of(fetch(page, "text=Selected people"))
    assert [row["id"] for row in selected] == ids(page)
    assert len({row["address"] for row in selected}) == SIZE
    seats = Counter((feature, row[feature]) for row in selected for feature in ("sex", "age"))
    assert seats == {(feature, value): low for feature, value, low, _ in QUOTAS}
    assert fetch(page, "text=Workbook").startswith(b"PK")
    assert selected[0]["id"].encode() in fetch(page, "a:has-text('report.html')")
    record = fetch(page, "a:has-text('record.json')")

    for used, heading in [(quotas, "The record holds"), (quota_table(), "does not hold")]:
        click(page, "Check a record")
        for box, content in [("record", record), ("pool", pool), ("quotas", used)]:
            choose(page, box, box, content)
        click(page, "Check the record")
        expect(page.locator("h1")).to_contain_text(heading)
    audit(page)


@pytest.mark.slow
def test_a_run_survives_a_reload_and_is_still_listed_once_cancelled(page, server):
    home = server.upload(*hopeless())
    page.goto(f"{home}/method")
    page.get_by_text("For experts").click()
    page.get_by_label("Seed", exact=True).fill("1")
    click(page, "Review the real draw")
    click(page, "Draw now, with this seed")
    expect(page.locator("h1")).to_have_text("Drawing the panel")
    address = page.url
    page.reload()
    expect(page.locator("#progress")).to_contain_text("so far")
    reach(page, "Drawing the panel")
    click(page, "Cancel")
    reach(page, "was cancelled")
    assert page.url == address

    page.goto(f"{home}/method")
    expect(page.locator("#earlier li")).to_contain_text(["Cancelled"])
    page.goto(f"{home}/delete")
    expect(page.locator("h1")).to_have_text("Delete pool.csv?")
    click(page, "Delete for good")
    expect(page.locator("#kept")).to_contain_text("Cancelled Deleted")


@pytest.mark.slow
def test_percentages_lead_to_a_lottery_whose_picked_panel_gets_a_replacement(page):
    header, *people = village()
    page.goto("/")
    choose(page, "pool", "pool.csv", table([header, *people]))
    click(page, "Start the assembly")
    click(page, "Accept the ticked guesses")
    click(page, "Go on to the quotas")
    page.get_by_label("Population of sex f").fill("50")
    page.get_by_label("Population of sex m").fill("40")
    expect(page.locator("table:has(caption:text-is('sex')) output")).to_have_text("90 %")
    page.get_by_label("Seats on the panel").fill("6")
    click(page, "Make the quotas")
    expect(page.get_by_role("alert")).to_contain_text('"sex" sum to 90, not 100')
    audit(page)
    page.get_by_label("Population of sex m").fill("50")
    click(page, "Make the quotas")
    expect(page.get_by_label("Minimum of sex m")).to_have_value("3")

    click(page, "Go on to the draw")
    page.get_by_text("Other methods").click()
    page.get_by_label("Make a numbered list").check()
    page.get_by_label("Panels on the list").fill("100")
    commit(page)
    click(page, "Make the list")
    expect(page.locator("h1")).to_have_text("A numbered list of 100 panels")
    line = list(rows_of(fetch(page, "a:has-text('lottery.csv')"))[7].values())[1:]

    click(page, "Open the screen for the projector")
    page.get_by_label("The number drawn, from 00 to 99").fill("100")
    click(page, "Show the panel")
    expect(page.get_by_role("alert")).to_contain_text("from 0 to 99")
    audit(page)
    page.get_by_label("The number drawn").fill("07")
    click(page, "Show the panel")
    expect(page.locator(".ids li")).to_have_text(line)
    reach(page, "Panel number 07")
    assert "Name" not in page.inner_text("main")

    click(page, "Leave this screen")
    page.goto(f"{page.url}/replace")
    reach(page, "Who has withdrawn?")
    page.locator("[name=withdrew]").first.check()
    click(page, "Draw their seats again")
    expect(page.locator("h1")).to_have_text("1 new member")
    (new,) = ids(page, "new")
    sex = {person[0]: person[3] for person in people}
    assert new not in line
    assert sex[new] == sex[line[0]]
    assert set(ids(page)) == {new, *line[1:]}
    assert ids(page, "withdrawn") == line[:1]
    click(page, "Check the record")
    expect(page.locator("h1")).to_have_text("The record holds")
