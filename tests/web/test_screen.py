"""The projector's screen in a browser, from the dice to the last seat."""

import json

import pytest
from playwright.sync_api import expect
from web.organiser import follow, ids
from web.pools import SIZE, quota_table, table, village
from web.test_commitments import DICE, commit, noted


@pytest.mark.slow
def test_enter_never_draws_and_the_keyboard_uncovers_the_seats_with_no_names(page, server):
    home = server.upload(table(village()), quota_table(), SIZE, household=json.dumps("address"))
    waiting = commit(server, home, **DICE)
    sent = []
    page.on("request", lambda request: request.method == "POST" and sent.append(request.url))
    for address in (waiting.path, f"{waiting.path}/screen"):
        page.goto(address)
        page.fill("#seed", "01234 56789")
        page.keyboard.press("Enter")
        page.evaluate("fetch('/static/icon.svg')")  # Whatever Enter sent was sent before this.
    expect(page.locator(".die")).to_have_text(list("0123456789"))
    assert (sent, noted(server, waiting)["seed"]) == ([], None)

    page.get_by_role("button", name="Draw the panel").dblclick()
    expect(page.locator(".ids .covered")).to_have_count(SIZE)
    for _ in range(2):
        page.keyboard.press("ArrowRight")
    expect(page.locator(".ids .covered")).to_have_count(SIZE - 2)
    counts = page.locator(".filling strong")
    assert sum(map(int, counts.all_inner_texts())) == 2 * 2  # Two seats in each of two features.
    page.keyboard.press("End")
    expect(counts).to_have_text(["3", "3", "2", "4"])
    assert not any(word in page.content() for word in ("Name t", "Zoë", "Road"))
    shown = page.locator(".ids li").all_inner_texts()
    follow(page, "Leave this screen")
    expect(page.locator("h1")).to_have_text("Your panel of 6")
    assert shown == ids(page)
