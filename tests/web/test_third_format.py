"""A frozen data folder of the third format. Never change it: every later release must open it."""

import shutil
from pathlib import Path

import pytest
from web.pools import rows_of
from web.rosters import finish
from web.serving import Server

import bylot

FROZEN = Path(__file__).parent / "format-3"
WAITING_CODE = "7c83 66d4 c76f bedd babe e039 5b6f b8dd 07cf eccc"


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    with Server(shutil.copytree(FROZEN, tmp_path_factory.mktemp("frozen") / "data")) as server:
        yield server


def test_it_opens_with_its_decisions_runs_statuses_letter_and_erased_assembly(opened):
    pages = {
        "/": "Harbour assembly The members are drawn The town First meeting: 10 May 2031",
        "/assemblies/1/files": "41 In the pool 1 Not eligible 1 Left out by you",
        "/assemblies/1/sign-ups/add": "Late.csv It brought 4 new people",
        "/assemblies/1/sign-ups/feature?name=region": "The table in use is Codes.csv",
        "/assemblies/1/letters/members": "Welcome aboard, Person 22.",
        "/draws/1": "A rehearsal’s panel of 4",
        "/draws/2": "There are 2 reserves",
        "/draws/3": "1 new member",
    }
    for path, words in pages.items():
        assert "damaged" not in opened.settled(opened.get(path), words).text
    roster = rows_of(opened.get("/assemblies/1/members/members.csv").content)
    assert {row["Response ID"]: row["status"] for row in roster} == {
        "R0022": "confirmed",
        **dict.fromkeys(("R0024", "R0034", "R0036"), "invited"),
        **dict.fromkeys(("R0019", "R0039"), "reserve"),
        "R0017": "withdrew",
    }
    assert "Erased" in opened.get("/").text
    record = "erased/3/draw-1-record.json"
    assert opened.get(f"/{record}").content == (FROZEN / record).read_bytes()


def test_its_chain_verifies_back_to_the_committed_draw(opened):
    verdict = opened.settled(opened.post("/draws/3/verify")).text
    assert "The record holds" in verdict
    assert "So did every earlier step" in verdict


def test_its_waiting_draw_takes_the_dice_and_keeps_its_code(opened):
    opened.post("/draws/4/seed", {"seed": "0123456789"})
    finish(opened, "/draws/4")
    folder = opened.folder / "draws/4"
    files = (folder / "result/record.json", folder / "pool.csv", folder / "quotas.csv")
    assert bylot.verify(*files, digest=WAITING_CODE, seed="0123456789").verified
