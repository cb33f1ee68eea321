"""The data folder as a stored format, and the command that opens it."""

import json
import shutil
import socket
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from web.pools import ZOE
from web.serving import Server

import bylot
from bylot.cli import serve
from bylot.cli.app import run
from bylot.web.schema.outcome import Outcome
from bylot.web.store import FORMAT, Store, load

FROZEN = Path(__file__).parent / "format-1"
"""Made by the first release. Never change it: every later release must open it as it is."""
SECOND_FORMAT = FROZEN.with_name("format-2")
"""Likewise frozen. Its messages have a severity, and are worded for the pages."""


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FROZEN, tmp_path / "data")


def refusal(capsys, *options):
    assert run(["serve", "--no-open", "--port", "0", *map(str, options)]) == 2
    return capsys.readouterr().err


def test_a_folder_of_the_first_format_still_opens(folder):
    with Server(folder) as server:
        pages = {number: server.get(f"/draws/{number}").text for number in range(1, 7)}
        assert "Your panel of 6" in pages[1]
        assert ZOE in pages[1]
        assert "Hardest to meet: age" in pages[1]
        assert f"{ZOE} selected 100%" in server.get("/draws/1?who=zo").text
        assert "1 new member" in pages[2]
        assert 'Lower the minimum of "age <i>young</i>"' in pages[3]
        assert "A numbered list of 10 panels" in pages[4]
        assert "Number 7 on the list of 10" in pages[5]
        assert "gave a result, and was deleted" in pages[6]
        assert server.settled(server.get("/assemblies/1/method")).text.count("Drawn") == 4
        assert "damaged" not in server.get("/").text


def test_the_records_in_the_earlier_formats_verify():
    results = [*FROZEN.glob("draws/*/result"), *SECOND_FORMAT.glob("draws/*/result")]
    assert len(results) == 5
    for result in results:
        files = (result.with_name("pool.csv"), result.with_name("quotas.csv"))
        assert bylot.verify(result, *files).verified


def test_the_first_formats_sentences_get_a_severity_and_name_the_pages_boxes(folder):
    def edit(path, **changes):
        path.write_text(json.dumps(json.loads(path.read_text()) | changes))
        return path.read_bytes()

    outcome = folder / "draws/1/outcome.json"
    written = edit(outcome, notes=["Warning: it mixed poorly. Use --independent.", "It is fitted."])
    edit(folder / "draws/3/draw.json", messages=[{"message": 'Not "a --id". Use --id.', "row": 2}])
    with closing(Store(folder)) as store:
        # Once it has been saved in the present format, it must not be reworded a second time.
        store.update(replace(store.run(3), seed="another"))
        (fault,) = store.run(3).messages
    assert (fault.message, fault.row) == ('Not "a --id". Use the list “Column of ids”.', 2)
    assert [(note.severity, note.message) for note in load(Outcome, outcome).notes] == [
        ("warning", "Warning: it mixed poorly. Use the command line’s --independent."),
        ("note", "It is fitted."),
    ]
    assert outcome.read_bytes() == written
    assert json.loads((folder / "bylot-data.json").read_text()) == {"format": FORMAT}


def test_a_folder_of_the_second_format_still_opens(tmp_path):
    with Server(shutil.copytree(SECOND_FORMAT, tmp_path / "data")) as server:
        drawn = server.get("/draws/1")
        assert "Your panel of 6" in drawn.text
        assert '<p class="box warn">Warning: the ids look like names' in drawn.html
        assert '<p class="hint">The proved gap to the optimum' in drawn.html
        assert 'quotas.csv, row 4 Lower the minimum of "age' in server.get("/draws/2").text
        assert "damaged" not in server.get("/").text


@pytest.mark.parametrize("text", ["6", "[]", '{"messages": 1}', '{"messages": [{}]}'])
def test_an_entry_of_no_format_counts_as_damaged(folder, text):
    (folder / "draws/6/draw.json").write_text(text)
    with closing(Store(folder)) as store:
        assert store.damaged() == ["draws/6"]


def test_a_damaged_entry_hides_no_other_and_its_number_is_not_used_again(folder):
    (folder / "draws/6/draw.json").write_text('{"number": 6')
    entry = folder / "draws/2/draw.json"
    entry.write_text(entry.read_text().replace('"file": "pool.csv"', '"file": "../1/pool.csv"'))
    store = Store(folder)
    assert [run.number for run in store.runs()] == [1, 3, 4, 5]
    assert (store.damaged(), store.next_run()) == (["draws/2", "draws/6"], 7)
    store.close()


def test_opening_finishes_a_deletion_and_clears_half_written_files(folder):
    litter = [
        folder / "draws/6/pool.csv",
        folder / ".bylot-draft-1",
        folder / "draws/1/.bylot-draft-2",
    ]
    for path in litter:
        path.write_text("people")
    Store(folder).close()
    assert not any(path.exists() for path in litter)


def test_a_second_server_is_refused_the_folder_and_prints_the_firsts_link(server, capsys):
    assert (
        run(["serve", "--no-open", "--port", str(server.port), "--data", str(server.folder)]) == 2
    )
    printed = capsys.readouterr()
    assert printed.out == f"{server.link}/\n"
    assert "Another bylot is serving this folder" in printed.err


def test_a_newer_format_is_left_alone_with_advice_to_upgrade(folder, capsys):
    (folder / "bylot-data.json").write_text(json.dumps({"format": FORMAT + 1}))
    before = sorted(folder.rglob("*"))
    assert "Upgrade bylot" in refusal(capsys, "--data", folder)
    assert sorted(folder.rglob("*")) == before


def test_a_folder_of_other_things_is_left_alone(tmp_path, capsys):
    (tmp_path / "letter.txt").touch()
    for place in (tmp_path, tmp_path / "letter.txt"):
        assert "Something else is kept here" in refusal(capsys, "--data", place)
    assert [path.name for path in tmp_path.iterdir()] == ["letter.txt"]


def test_a_port_that_is_taken_or_impossible_is_refused(tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        options = ["--data", tmp_path, "--port"]
        assert "Choose another --port" in refusal(capsys, *options, taken.getsockname()[1])
    assert "Cannot listen" in refusal(capsys, *options, 70_000)


def test_without_its_extra_the_command_says_how_to_install_it(monkeypatch, capsys):
    monkeypatch.setattr(serve, "find_spec", lambda name: None)
    assert '"bylot[web] @ git+URL"' in refusal(capsys)
