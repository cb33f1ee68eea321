"""The real draw: its review, its committed plan, and the one seed that the plan takes."""

import json
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest
from web.pools import QUOTAS, SIZE, quota_table, rows_of, table, village
from web.serving import Server, until

import bylot
from bylot.core import beacon

DICE = {"source": "dice", "digits": "10"}


def review(server, home, **choices):
    page = server.post(f"{home}/method", server.method_form(home, then="review", **choices))
    return server.settled(page, "Review the real draw")


def commit(server, home, **choices):
    fields = review(server, home, **choices).fields | {"then": "draw"}
    return server.settled(server.post(f"{home}/method", fields), "The plan is fixed")


def give(server, page, seed):
    return server.post(f"{page.path}/seed", {"seed": seed})


def noted(server, page):
    return json.loads((server.folder / page.path[1:] / "draw.json").read_text())


def code_on(page):
    return re.search(r"(?:[0-9a-f]{4} ){9}[0-9a-f]{4}", page.text)[0]


def ids_in(server, page, name):
    return tuple(row["id"] for row in rows_of(server.get(f"{page.path}/files/{name}").content))


@pytest.fixture
def home(server):
    return server.upload(table(village()), quota_table(), SIZE)


def test_dice_give_the_panel_and_reserves_that_the_published_plan_gives_anyone(server, home):
    page = commit(server, home, reserves="3", occasion="<b>Hall</b>", **DICE)
    assert noted(server, page)["seed"] is None
    assert "<b>Hall" not in page.html
    short = give(server, page, "12345")
    assert (short.status, "a seed of 10 digits" in short.text) == (422, True)
    assert noted(server, page)["seed"] is None

    result = server.settled(give(server, page, " 01234 56789"), "There are 3 reserves")
    assert f'href="{home}/members"' in result.html
    folder = server.folder / page.path[1:]
    assert server.get(f"{page.path}/files/plan.json").status == 200
    files = (folder / "pool.csv", folder / "quotas.csv")
    plan = bylot.read_plan(folder / "plan")
    draw = bylot.prepare(bylot.read_problem(*files), plan=plan).draw("0123456789")
    assert plan.digest == code_on(page)
    assert ids_in(server, page, "selected.csv") == draw.members
    assert ids_in(server, page, "reserves.csv") == draw.reserves
    assert bylot.verify(folder / "result", *files, digest=code_on(page)).verified


def test_of_several_seeds_sent_at_once_one_is_taken_and_the_others_are_told(server, home):
    page = commit(server, home, **DICE)
    seeds = [f"{digit}" * 10 for digit in range(4)]
    with ThreadPoolExecutor(4) as threads:
        answers = list(threads.map(lambda seed: give(server, page, seed), seeds))
    first = noted(server, page)["seed"]
    assert [answer.status for answer in answers] == [200 if s == first else 409 for s in seeds]
    assert give(server, page, first).status == 200


def test_the_form_alone_draws_nothing_and_a_review_sent_twice_commits_once(server, home):
    before = len(list(server.folder.glob("draws/*")))
    page = server.post(f"{home}/method", server.method_form(home, source="computer"))
    fields = server.settled(page, "Review the real draw").fields | {"then": "draw"}
    assert len(list(server.folder.glob("draws/*"))) == before
    first, second = (server.post(f"{home}/method", fields) for _ in range(2))
    assert first.path == second.path
    assert "Draw 1" in server.settled(first, "The plan is fixed").text
    give(server, first, "my own")
    seed = noted(server, first)["seed"]
    give(server, first, "my own")
    assert re.fullmatch("[0-9a-f]{64}", seed)
    assert noted(server, first)["seed"] == seed


def test_a_plan_that_was_given_up_takes_no_seed_and_stays_listed(server, home):
    page = commit(server, home, **DICE)
    ended = server.post(f"{page.path}/abandon")
    assert ("Draw 1 was given up" in ended.text, code_on(ended)) == (True, code_on(page))
    server.post(f"{page.path}/resume")
    assert give(server, page, "0" * 10).status == 409
    assert noted(server, page)["seed"] is None
    assert "Given up" in review(server, home, **DICE).text


def test_a_typed_seed_is_called_uncommitted_and_is_never_mixed_with_dice(server, home):
    mixed = server.post(f"{home}/method", server.method_form(home, seed="0" * 10, **DICE))
    assert (mixed.status, "You typed a seed, and also" in mixed.text) == (422, True)
    page = review(server, home, source="computer", seed="mine")
    assert "the draw is not committed" in page.text
    result = server.post(f"{home}/method", page.fields | {"then": "draw"})
    assert "The plan was not committed" in server.settled(result, "Your panel").text
    assert noted(server, result)["seed"] == "mine"


def test_the_review_names_who_has_no_chance_and_refuses_too_many_reserves(server):
    header, *people = village()
    people[5][4] = "unsaid"
    quotas = quota_table([*QUOTAS, ("age", "unsaid", 0, 0)])
    home = server.upload(table([header, *people]), quotas, SIZE)
    page = server.post(f"{home}/method", server.method_form(home, source="computer"))
    address = page.path
    assert people[5][0] in server.settled(page, "1 person is in the pool, but no panel").text
    refusal = server.settled(server.get(address.replace("reserves=0", "reserves=14")))
    assert (refusal.status, "Commit to this plan" in refusal.text) == (422, False)

    listed = server.settled(server.draw(home, way="lottery", panels=200), "Everyone else’s chance")
    assert "1 person is on no line, since no panel" in listed.text
    assert "longer list" not in listed.text
    assert "1 person has no chance, and their dot is at 0" in listed.text


def test_an_approximate_result_is_labelled_in_its_pages_lists_and_files(server, home):
    page = commit(server, home, source="computer", approximate="yes")
    result = server.settled(give(server, page, ""), "Your panel")
    for shown in (result, server.get(f"{page.path}/screen"), server.get(f"{home}/method")):
        assert "Draw 1 (approximate)" in shown.text
    record = server.get(f"{page.path}/files/record.json")
    assert "APPROXIMATE-record.json" in record.headers["content-disposition"]
    assert json.loads(record.content)["exact"] is False


def test_the_beacon_must_lie_ahead_and_no_other_text_is_its_seed(server, home):
    pytest.importorskip("py_ecc")
    choices = {"source": "beacon", "beacon-time": "2024-01-01T12:00"}
    refusal = server.post(f"{home}/method", server.method_form(home, **choices))
    assert (refusal.status, "Choose a later time" in refusal.text) == (422, True)
    chosen = datetime.now().replace(second=0, microsecond=0) + timedelta(days=2)
    page = commit(server, home, **choices | {"beacon-time": chosen.isoformat()})
    number = bylot.read_plan(server.folder / page.path[1:] / "plan").beacon_round
    assert timedelta(0) <= beacon.time_of(number) - chosen.astimezone() < timedelta(seconds=3)
    assert f"/public/{number}" in page.text
    refusal = give(server, page, "ab" * 32)
    assert (refusal.status, "--seed" in refusal.text) == (422, False)


def test_a_rehearsal_is_marked_keeps_no_record_and_uses_no_typed_seed(server, home):
    form = server.method_form(home, then="rehearse", seed="7" * 10, reserves="2", **DICE)
    page = server.settled(server.post(f"{home}/method", form), "Rehearse with the dice")
    result = server.settled(give(server, page, "7" * 10), "A rehearsal’s panel of 6")
    folder = server.folder / page.path[1:]
    until((folder / "report.html").exists)
    assert noted(server, page)["seed"] != "7" * 10
    assert not list(folder.rglob("record.json"))
    for shown in (page, result, server.get(f"{page.path}/screen")):
        assert "Rehearsal: not a result" in shown.text
        assert "<title>Rehearsal 1" in shown.html
        assert "Name t" not in shown.text
    names = re.findall(r'/files/([^"]*)"', server.get(page.path).html)
    assert sorted(names) == ["panel.csv", "report.html"]
    for name in names:
        file = server.get(f"{page.path}/files/{name}")
        assert 'filename="REHEARSAL-' in file.headers["content-disposition"]
        assert b"rehearsal, not a result" in file.content.lower()
    for path in ("files/plan.json", "files/selected.csv", "replace"):
        assert server.get(f"{page.path}/{path}").status == 404
    offered = server.settled(server.get(f"{home}/method")).html
    assert re.search(r'value="dice"[^>]* checked', offered)
    assert 'name="reserves" value="2"' in offered

    real = commit(server, home, reserves="2", **DICE)
    assert ("Draw 1" in real.text, "Other draws" in real.text) == (True, False)
    # So even the rehearsal's own seed, read from its folder, gives the real draw other dice.
    assert bylot.read_plan(folder / "plan").digest != code_on(real)


@pytest.mark.slow
def test_a_plan_waits_across_restarts_and_its_first_seed_outlives_a_crash(tmp_path):
    with Server(tmp_path / "data") as server:
        page = commit(server, server.upload(table(village()), quota_table(), SIZE), **DICE)
    folder = tmp_path / "data" / page.path[1:]
    with Server(tmp_path / "data") as server:
        assert code_on(server.get(page.path)) == code_on(page)
        server.settled(give(server, page, "1" * 10), "Your panel")
        members = ids_in(server, page, "selected.csv")
    shutil.rmtree(folder / "result")  # As if the server had died just after noting the seed.
    with Server(tmp_path / "data") as server:
        assert give(server, page, "2" * 10).status == 409
        server.settled(server.post(f"{page.path}/resume"), "Your panel")
        assert ids_in(server, page, "selected.csv") == members


@pytest.mark.slow
def test_the_beacons_own_answer_is_taken_as_the_seed(server, home):
    pytest.importorskip("py_ecc")
    signature = (
        "b44679b9a59af2ec876b1a6b1ad52ea9b1615fc3982b19576350f93447cb1125"
        "e342b73a8dd2bacbe47e4b6b63ed5e39"
    )
    # Only a round of the past is known here, and no form can choose one.
    page = commit(server, home, source="computer")
    folder = server.folder / page.path[1:]
    entry = noted(server, page) | {"terms": {"source": "beacon", "beacon_round": 1000}}
    (folder / "draw.json").write_text(json.dumps(entry))
    (folder / "commitment.json").unlink()
    shutil.rmtree(folder / "plan")
    assert "anyone may know" in server.settled(server.post(f"{page.path}/resume"), "Fetch").text
    answer = json.dumps({"round": 1000, "signature": signature})
    assert "anyone may know" in server.settled(give(server, page, answer), "Your panel").text
    assert noted(server, page)["seed"] == signature
