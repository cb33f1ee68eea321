"""The roster, and replacing from it."""

import json
import shutil
from pathlib import Path

import pytest
from web.pools import ZOE, quota_table, rows_of, table, village
from web.rosters import (
    cells,
    committed,
    drawn,
    finish,
    forged,
    having,
    note,
    replaced,
    review,
    roster,
    statuses_form,
)
from web.serving import Server

import bylot
from bylot.web.chains import evidence
from bylot.web.schema.run import Run
from bylot.web.store import load


class Folder:
    """Reads the runs of a folder that a server holds."""

    def __init__(self, server):
        self._draws = Path(server.folder) / "draws"

    def home(self, run):
        return self._draws / str(run.number)

    def run(self, number):
        return load(Run, self._draws / str(number) / "draw.json")


def verify_chain(server, path, **changes):
    store = Folder(server)
    run = store.run(int(path.rsplit("/", 1)[1]))
    found = evidence(store, run)
    request = run.inputs.request(store.home(run))
    given = {"earlier": found.earlier, "digest": found.digests, "seed": found.seeds} | changes
    return found, bylot.verify(store.home(run) / "result", request.pool, request.quotas, **given)


def upload_again(server, home, rows):
    server.post(f"{home}/files", {"size": 6}, {"pool": ("longer.csv", table(rows))})


def test_two_tabs_add_up_and_neither_overwrites_the_other(server):
    home, _ = drawn(server, reserves=2)
    people = roster(server, home)
    first, second, third, *others = having(people, status="invited")
    assert (len(others), len(having(people, status="reserve"))) == (3, 2)
    tab = server.get(f"{home}/members")
    assert "<b>Zo" not in tab.html
    assert ZOE in tab.text

    note(server, home, {first: "declined", second: "confirmed"})
    late = server.post(tab.path, statuses_form(tab, {first: "confirmed", third: "withdrew"}))
    assert late.status == 409
    assert "you chose “Confirmed”, but it had become “Declined”" in late.text
    now = roster(server, home)
    assert [now[each]["status"] for each in (first, second, third)] == [
        "declined",
        "confirmed",
        "withdrew",
    ]
    for sex in "fm":
        gone = sum(people[each]["sex"] == sex for each in (first, third))
        assert (f"sex, {sex}: {gone} short ({3 - gone} of at least 3)" in late.text) == bool(gone)

    server.post(tab.path, statuses_form(late, {first: "invited"}, then="confirm"))
    assert set(having(roster(server, home), status="confirmed")) == {second, *others}


def test_late_volunteers_take_part_and_statuses_follow_people_whose_ids_change(server):
    header, *people = [row[1:] for row in village()]
    home, _ = drawn(server, [header, *people], reserves=4)
    before = roster(server, home)
    (zoe,) = having(before, name=ZOE)
    stays = having(before, status="invited", age="old")[0]
    leaves = having(before, status="reserve")[0]
    note(server, home, {zoe: "withdrew", stays: "confirmed", leaves: "declined"})
    assert "cannot fill every seat" in review(server, home).text

    newcomer = ["=1+1", "1 Late Lane", "f", "<i>young</i>"]
    upload_again(server, home, [header, newcomer, *reversed(people)])
    page = review(server, home)
    assert "21 volunteers. 1 of them is new" in page.text
    assert "1 seat goes to one of the other volunteers" in page.text
    path = replaced(server, home)
    result = server.get(path).text
    assert "has gained 1 person" in result
    assert str(server.folder) not in result

    after = {row["name"]: row for row in roster(server, home).values()}
    assert after[before[stays]["name"]]["id"] != stays
    names = [before[each]["name"] for each in (zoe, stays, leaves)]
    assert [after[name]["status"] for name in names] == ["withdrew", "confirmed", "declined"]
    assert [(name, row["status"]) for name, row in after.items() if row["new"] == "yes"] == [
        ("'=1+1", "invited")
    ]
    assert (after["'=1+1"]["since"], after[ZOE]["since"]) == ("Replacement 1", "Draw 1")
    assert f"Had the id {stays} before Replacement 1" in server.get(f"{home}/members").text
    selected = rows_of(server.get(f"{path}/files/selected.csv").content)
    assert [row["name"] for row in selected if row["new"] == "yes"] == ["'=1+1"]
    assert "=1+1" in cells(server.get(f"{home}/members/members.xlsx").content)

    found, verification = verify_chain(server, path)
    assert verification.verified, verification.faults
    assert (len(found.runs), len(found.earlier), len(found.seeds)) == (2, 1, 1)
    assert not verify_chain(server, path, seed="another")[1].verified


def test_a_commitment_settles_its_statuses_until_it_is_given_up(server):
    home, _ = drawn(server, reserves=8)
    leaves, other, *_ = having(roster(server, home), status="invited", age="old")
    note(server, home, {leaves: "declined"})
    stale = review(server, home)
    assert "1 seat goes to a reserve" in stale.text
    note(server, home, {other: "declined"})
    assert "changed after this page was shown" in server.post(stale.path, stale.fields).text
    note(server, home, {other: "invited"})

    path = committed(server, home, source="dice", digits=12)
    page = server.get(f"{home}/members")
    assert server.post(page.path, forged(page, leaves, "declined", "invited")).status == 409
    assert server.get(f"{home}/members/replace").path == path
    server.post(f"{path}/abandon")
    assert "was begun before" in review(server, home).text
    assert server.post(page.path, forged(page, leaves, "declined", "withdrew")).status == 200

    reserves = having(roster(server, home), status="reserve")
    path = committed(server, home, source="dice", digits=12)
    note(server, home, {other: "withdrew"})
    server.post(f"{path}/seed", {"seed": "1234 5678 9012"})
    finish(server, path)
    after = roster(server, home)
    assert having(after, new="yes")[0] in reserves
    assert after[other]["status"] == "withdrew"
    assert "1 seat is vacant" in server.get(f"{home}/members").text


@pytest.mark.parametrize("way", ["repair", "empty"])
def test_a_seat_that_nobody_fits_gets_a_repair_that_lasts_or_stays_empty(server, way):
    home, _ = drawn(server)
    people = roster(server, home)
    note(server, home, dict.fromkeys(having(people, name=ZOE), "withdrew"))
    page = review(server, home)
    assert "age, <i>young</i>: at least 1 instead of at least 2" in page.text
    assert "leave 1 seat empty" in page.text
    assert "Choose how to go on" in server.post(page.path, page.fields).text
    replaced(server, home, way=way)
    seats = 6 if way == "repair" else 5
    assert len(having(roster(server, home), status="invited")) == seats

    note(server, home, {having(people, age="old")[0]: "declined"})
    page = review(server, home)
    assert ("that you accepted earlier still apply" in page.text) == (way == "repair")
    assert ("cannot fill every seat" in page.text) == (way == "empty")
    path = replaced(server, home, **({"way": way} if way == "empty" else {}))
    assert len(having(roster(server, home), status="invited")) == seats
    found, verification = verify_chain(server, path)
    assert verification.verified, verification.faults
    assert len(found.digests) == 2
    if way == "repair":
        assert not verify_chain(server, path, earlier=())[1].verified


def test_of_several_first_draws_the_roster_says_which_it_follows(server):
    home = server.upload(table(village()), quota_table(), 6)
    assert "No members yet" in server.get(f"{home}/members").text
    paths = []
    for seed in "12":
        paths.append(server.post(f"{home}/method", server.method_form(home, seed=seed)).path)
        finish(server, paths[-1])
    panels = [rows_of(server.get(f"{path}/files/selected.csv").content) for path in paths]
    assert panels[0] != panels[1]
    assert "This page follows Draw 2" in server.get(f"{home}/members").text
    assert list(roster(server, home)) == [row["id"] for row in panels[1]]
    note(server, home, {panels[1][0]["id"]: "declined"})

    page = server.post(f"{home}/members/follow", {"first": paths[0].rsplit("/", 1)[1]})
    assert "This page follows Draw 1" in page.text
    assert having(roster(server, home), status="invited") == [row["id"] for row in panels[0]]


def test_a_damaged_file_of_statuses_is_never_overwritten(server):
    home, _ = drawn(server)
    page = server.get(f"{home}/members")
    file = Path(server.folder) / home.strip("/") / "members.json"
    file.write_text(damaged := json.dumps({"changes": 3}))
    answer = server.post(page.path, statuses_form(page, then="confirm"))
    assert "members.json is damaged" in answer.text
    assert file.read_text() == damaged


@pytest.mark.slow
@pytest.mark.parametrize("frozen", ["format-1", "format-2"])
def test_a_panel_of_an_earlier_release_has_a_roster_and_its_chain_goes_on(tmp_path, frozen):
    shutil.copytree(Path(__file__).with_name(frozen), tmp_path / "data")
    with Server(tmp_path / "data") as server:
        homes = (f"/assemblies/{folder.name}" for folder in tmp_path.glob("data/assemblies/*"))
        drawn_homes = [
            home for home in homes if "Who has answered" in server.get(f"{home}/members").text
        ]
        assert drawn_homes
        for home in drawn_homes:
            page = server.get(f"{home}/members")
            form = statuses_form(page)
            form["status"][0] = "withdrew"
            server.post(page.path, form)
            ways = {} if "way" in review(server, home).fields else {"way": "empty"}
            _, verification = verify_chain(server, replaced(server, home, **ways))
            assert verification.verified, verification.faults
            assert server.get(f"{home}/letters/members/print").html.count("<article") > 1
