"""What is kept of a draw, and that nobody can draw again unnoticed."""

import json
import random
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest
from systems import WINDOWS
from web.pools import QUOTAS, SIZE, ZOE, quota_table, rows_of, table, village
from web.serving import until

import bylot

EARLIER = "These people have been drawn from before"
EDIT = {"min-0": 0, "then": "download"}


def replace(server, page, *people, **choices):
    fields = server.get(f"{page.path}/replace").fields | choices
    return server.post(f"{page.path}/replace", fields | {"withdrew": list(map(json.dumps, people))})


def members(server, page):
    return [row["id"] for row in rows_of(server.get(f"{page.path}/files/selected.csv").content)]


def test_a_form_sent_many_times_at_once_makes_one_draw(server):
    home = server.upload(table(village()), quota_table(), SIZE)
    form = server.method_form(home)
    before = len(list(server.folder.glob("draws/*")))
    with ThreadPoolExecutor(4) as threads:
        pages = list(threads.map(lambda _: server.post(f"{home}/method", form), range(4)))
    assert len({page.path for page in pages}) == 1
    assert len(list(server.folder.glob("draws/*"))) == before + 1


def test_a_page_that_did_not_show_an_earlier_draw_cannot_start_another(server):
    home = server.upload(table(village()), quota_table(), SIZE)
    stale = server.method_form(home)
    first = server.draw(home)
    refusal = server.post(f"{home}/method", stale)
    assert (refusal.status, EARLIER in refusal.text) == (422, True)
    second = server.settled(server.post(f"{home}/method", stale | refusal.fields), "Your panel")
    assert f'href="{first.path}"' in second.html
    assert f'href="{second.path}"' in server.get(first.path).html


def test_deleting_leaves_nothing_of_people_but_still_shows_the_draw(server):
    header, *people = village()
    home = server.upload(table([header, *people]), quota_table(), SIZE)
    page = server.draw(home, seed="a telling seed")
    server.post(f"{home}/delete", server.get(f"{home}/delete").fields)
    assert "gave a result, and was deleted" in server.get(page.path).text
    assert server.get(f"{page.path}/files/selected.csv").status == 404
    assert not (server.folder / home[1:]).exists()
    (note,) = (server.folder / page.path[1:]).iterdir()
    assert not any(word in note.read_text() for word in (people[0][0], "pool.csv", "telling"))

    random.Random(1).shuffle(people)
    resaved = table([header, *people[1:]], delimiter=";").decode().upper().encode("utf-16")
    home = server.upload(resaved, quota_table([("sex", "f", 2, 4), ("sex", "m", 2, 4)]), SIZE)
    again = server.settled(server.get(f"{home}/method"))
    assert EARLIER in again.text
    assert "Drawn Deleted" in again.text


def test_a_kept_result_is_private_and_verifies_whatever_is_edited_later(server):
    home = server.upload(table(village()), quota_table(), SIZE, household=json.dumps("address"))
    page = server.draw(home)
    fields = server.get(f"{home}/quotas").fields
    assert b"sex,f,0,3" in server.post(f"{home}/quotas", fields | EDIT).content
    folder = server.folder / page.path[1:]
    assert bylot.verify(folder / "result", folder / "pool.csv", folder / "quotas.csv").verified
    names = {"record": "result/record.json", "pool": "pool.csv", "quotas": "quotas.csv"}
    files = {box: (box, (folder / name).read_bytes()) for box, name in names.items()}
    verdict = server.settled(server.post("/verify", {"digest": "0" * 40}, files)).text
    assert "does not hold" in verdict
    assert "which is not the one given" in verdict
    for path in (server.folder, folder, folder / "pool.csv", folder / "result" / "selected.csv"):
        assert WINDOWS or stat.S_IMODE(path.stat().st_mode) & 0o077 == 0
    for name in ("draw.json", "..%2Fdraw.json", "result"):
        assert server.get(f"{page.path}/files/{name}").status == 404


def test_a_seat_that_nobody_fits_is_filled_only_after_the_repair_is_accepted(server):
    header, *people = village()
    zoe = people[0][0]
    page = server.draw(server.upload(table([header, *people]), quota_table(), SIZE))
    assert "Tick at least one" in replace(server, page).text
    refused = server.settled(replace(server, page, zoe), "is not possible")
    assert 'Lower the minimum of "age <i>young</i>" from 2 to 1' in refused.text

    mended = server.settled(server.post(f"{refused.path}/repair"), "1 new member")
    assert server.post(f"{refused.path}/repair").path == mended.path
    assert set(members(server, page)) - set(members(server, mended)) == {zoe}
    assert f"never drawn again Id Name sex age {zoe} {ZOE}" in mended.text
    assert "has had replacements before" in server.get(f"{page.path}/replace").text
    assert replace(server, page, zoe, seen="0").status == 422


@pytest.mark.slow
def test_a_diverse_panel_is_mended_by_maxent_and_the_page_says_so(server):
    home = server.upload(table(village()), quota_table(QUOTAS[:2]), SIZE)
    page = server.draw(home, method="diverse")
    assert "The most varied panels" in page.text
    assert "cannot fill single seats" in server.get(f"{page.path}/replace").text
    mended = server.settled(replace(server, page, members(server, page)[0]), "1 new member")
    record = json.loads(server.get(f"{mended.path}/files/record.json").content)
    assert (record["earlier"][0]["method"], record["method"]) == ("diverse", "maxent")


def test_a_second_number_for_one_list_is_shown_beside_the_first(server):
    home = server.upload(table(village()), quota_table(QUOTAS[:2]), SIZE)
    screen = f"{server.draw(home, way='lottery', panels=10).path}/screen"

    def enter(number):
        return server.settled(server.post(screen, server.get(screen).fields | {"line": number}))

    first = enter("3")
    assert enter("03").path == first.path
    assert "Nobody is selected" not in server.get(screen.removesuffix("/screen")).text
    server.post(first.path.replace("screen", "delete"))
    assert "Entered before: 3" in server.get(screen).text
    assert "Also entered for this list: 3" in enter("4").text


@pytest.mark.slow
def test_a_lost_report_is_made_again(server):
    home = server.upload(table(village()), quota_table(), SIZE)
    page = server.settled(server.draw(home, way="lottery", panels=10))
    report = server.folder / page.path[1:] / "report.html"
    content = report.read_bytes()
    report.unlink()
    report.with_name("chances.json").unlink()
    assert "The report has not been written" in server.get(page.path).text
    server.post(f"{page.path}/measure")
    until(report.exists)
    assert report.with_name("chances.json").exists()
    assert report.read_bytes() == content
