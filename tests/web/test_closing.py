"""Exporting an assembly and erasing it."""

import io
import json
import re
import shlex
import zipfile

import pytest
from web import rosters
from web.pools import SIZE, quota_table, table, village
from web.serving import until

import bylot
from bylot.cli.app import run
from bylot.web.erasing import gives_people_away

DETAILS = {"name": "Café <b>/../talks", "organiser": "The parish", "meets": "2031-05-06"}


def numbered(rows, start):
    for number, person in enumerate(rows[1:], start):
        person[0] = f"R-{number}"
    return rows


def committed_draw(server, home, then):
    form = server.method_form(home, source="computer", then=then)
    path = server.settled(server.post(f"{home}/method", form)).path
    server.post(f"{path}/seed")
    folder = server.folder / path[1:]
    until(
        lambda: (folder / "result").exists() or b'"refused"' in (folder / "draw.json").read_bytes()
    )
    assert (folder / "result").exists(), server.get(path).text
    for queue in ("count", "chances"):
        server.post(f"{path}/stop/{queue}")
    return folder


@pytest.fixture(scope="module")
def over(server):
    """An assembly with a rehearsal, a draw, late sign-ups and a replacement, and all its people."""
    first = numbered(village(), 1)
    first[20][0] = first[19][0]  # So that the decision about this row must name its file.
    late = numbered(village(), 21)
    home = server.upload(table(first), quota_table(), SIZE, "Our list (1).csv")
    server.post(f"{home}/details", DETAILS)
    server.post(f"{home}/sign-ups/row", {"row": 19, "then": "leave-out", "reason": first[20][1]})
    committed_draw(server, home, "rehearse")
    committed_draw(server, home, "draw")
    server.post(f"{home}/sign-ups/add", {}, {"more": ("Our list (1).csv", table(late))})
    rosters.note(server, home, {"R-1": "withdrew"})
    rosters.replaced(server, home)
    return home, first[1:] + late[1:]


def test_stray_files_beside_a_result_stop_no_replacement_and_are_not_exported(server):
    home = server.upload(table(village()), quota_table(), SIZE)
    folder = committed_draw(server, home, "draw")
    strays = {".bylot-draft-0", ".DS_Store", "~$panel.xlsx"}
    for name in strays:
        (folder / "result" / name).touch()
    leaves = rosters.having(rosters.roster(server, home), status="invited", age="old")[0]
    rosters.note(server, home, {leaves: "withdrew"})
    rosters.replaced(server, home)
    archive = zipfile.ZipFile(io.BytesIO(server.get(f"{home}/export.zip").content))
    names = [name.rpartition("/")[2] for name in archive.namelist()]
    assert names.count("record.json") == 2
    assert strays.isdisjoint(names)


@pytest.mark.slow
def test_the_exports_own_commands_verify_its_whole_chain(server, over, tmp_path, monkeypatch):
    archive = zipfile.ZipFile(io.BytesIO(server.get(f"{over[0]}/export.zip").content))
    archive.extractall(tmp_path)
    (folder,) = tmp_path.iterdir()
    monkeypatch.chdir(folder)
    folders = {path.name for path in folder.iterdir() if path.is_dir()}
    assert folders == {"sign-ups", "draw-1", "replacement-1"}
    assert (folder / "members.csv").read_bytes().count(b"\n") == 1 + SIZE + 1
    assert 'name = "Café <b>/../talks"' in (folder / "assembly.toml").read_text("utf-8")
    assert (folder / "sign-ups" / "Our-list-1.csv").exists()

    text = (folder / "README.txt").read_text("utf-8")
    draw, replacement = map(shlex.split, re.findall("(?m)^    bylot (.*)", text))
    assert [replacement.count(flag) for flag in ("--digest", "--seed", "--earlier")] == [2, 2, 1]
    assert run(draw) == run(replacement) == 0
    assert bylot.verify("replacement-1/result", "assembly.toml", earlier=[draw[2]]).verified
    replacement[replacement.index("--seed") + 1] += "0"
    assert run(replacement) != 0


def test_erasing_leaves_the_records_and_nothing_of_anybody(server, over):
    home, people = over
    words = {cell.encode() for person in people for cell in person[1:3] if "<" not in cell}

    def traces():
        files = [path for path in server.folder.rglob("*") if path.is_file()]
        return {path for path in files if any(word in path.read_bytes() for word in words)}

    assert traces()
    fields = server.get(f"{home}/erase").fields | {"keep": "yes"}
    assert server.post(f"{home}/erase", fields | {"version": 0}).status == 409
    page = server.post(f"{home}/erase", fields)
    assert not traces()
    assert "Café <b>/../talks Erased The parish" in page.text
    assert server.get(f"{home}/members").status == 404
    assert server.post(f"{home}/erase", fields).status == 200

    number = int(home.rpartition("/")[2])
    kept = server.folder / "erased" / str(number)
    runs = ("draw-1", "replacement-1")
    records = {f"{name}-{kind}.json" for name in runs for kind in ("plan", "record")}
    assert {path.name for path in kept.iterdir()} == {*records, "erased.json"}
    assert server.get(f"/erased/{number}/draw-1-record.json").content.startswith(b"{")
    notes = server.folder.glob("draws/*/draw.json")
    own = [path for path in notes if json.loads(path.read_bytes())["assembly"] == number]
    assert [list(path.parent.iterdir()) for path in own] == [[own[0]], [own[1]]]
    assert server.get(f"/draws/{own[0].parent.name}").status == 200
    assert server.upload(table(village()), quota_table(), SIZE) != home


@pytest.mark.parametrize(
    ("heading", "person", "is_telling"),
    [
        (None, "17", False),
        ("response id", "2-R-0017", False),
        ("id", "3f2b8c1e-5d4a-4f6b-9c7d-0a1b2c3d4e5f", False),
        ("id", "Ada Quill", True),
        ("id", "ada1984@example.org", True),
        ("id", "ada-quill-1984", True),
        ("id", "ada1984", True),
        ("id", "07700900123", True),
        ("telephone", "900123", True),
    ],
)
def test_a_record_is_kept_only_if_its_ids_are_mere_codes(heading, person, is_telling):
    record = {"problem": {"id_column": heading}, "earlier": [{"members": ["1", person]}]}
    assert gives_people_away(json.dumps(record).encode()) == is_telling


def test_the_export_keeps_the_letters_of_the_assemblys_name(server):
    home = server.upload(table(village()), quota_table(), SIZE)
    server.post(f"{home}/details", {"name": "Bürgerrat Süd"})
    export = server.get(f"{home}/export.zip")
    assert export.headers["content-disposition"].endswith("UTF-8''B%C3%BCrgerrat-S%C3%BCd.zip")
    assert "Bürgerrat-Süd/README.txt" in zipfile.ZipFile(io.BytesIO(export.content)).namelist()
