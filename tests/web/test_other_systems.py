"""The data folder while Windows holds its files, and zip files that have been on other systems."""

import errno
import shutil
import zipfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from systems import WindowsDisk

from bylot.web.export import plain_name
from bylot.web.pages.closing import erase_assembly
from bylot.web.state import AppState
from bylot.web.store import MARKER, can_use
from bylot.web.tasks.unpack import unpack


@pytest.fixture
def state(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "data")
    with closing(AppState(folder)) as opened:
        yield opened


def test_a_change_that_windows_refuses_leaves_the_entry_as_it_was(state, monkeypatch):
    before = state.store.assembly(1)
    WindowsDisk(monkeypatch).hold("assembly.json", seconds=8)
    with pytest.raises(PermissionError, match="close it there and try again"):
        state.store.update(replace(before, name="Ours"))
    assert state.store.assembly(1) == before
    state.store.update(replace(before, name="Ours"))
    assert state.store.assembly(1).name == "Ours"


def test_an_entry_that_is_just_being_replaced_is_not_taken_for_missing(state, monkeypatch):
    disk = WindowsDisk(monkeypatch)
    read = Path.read_bytes

    def after_a_moment(path):
        if not disk.waited:
            raise PermissionError(errno.EACCES, "Permission denied")
        return read(path)

    monkeypatch.setattr(Path, "read_bytes", after_a_moment)
    assert [run.number for run in state.store.runs()] == [1, 2, 3, 4, 5, 6]


def test_an_erasure_that_an_open_file_stops_is_completed_when_sent_again(state, monkeypatch):
    form = SimpleNamespace(ticket=state.store.assembly(1).ticket, text=lambda _: "")
    WindowsDisk(monkeypatch).hold("selected.csv", seconds=8)
    with pytest.raises(PermissionError, match="open in another program"):
        erase_assembly(state, 1, form)
    assert list(state.store.folder.rglob("*.csv"))
    erase_assembly(state, 1, form)
    assert not list(state.store.folder.rglob("*.csv"))


@pytest.mark.parametrize(
    ("names", "usable"),
    [([".lock", "desktop.ini"], True), ([MARKER, "draws"], True), (["letter.docx"], False)],
)
def test_a_folder_can_be_used_if_it_is_ours_or_seems_empty(tmp_path, names, usable):
    for name in names:
        (tmp_path / name).touch()
    assert can_use(tmp_path) == usable
    assert can_use(tmp_path / "missing")
    assert not can_use(tmp_path / names[0])


@pytest.mark.parametrize(
    ("text", "name"), [("Zu\u0308rich", "Z\u00fcrich"), ("Aux", ""), ("COM²", ""), ("a: b.", "a-b")]
)
def test_an_export_has_names_that_every_system_keeps(text, name):
    assert plain_name(text) == name


@pytest.mark.parametrize("slash", ["/", "\\"])
def test_an_export_that_was_zipped_again_gives_only_its_own_files(tmp_path, slash):
    own = {"draw-1/result/record.json", "draw-1/pool.csv", "draw-1/quotas.csv"}
    others = [
        "__MACOSX/ours/draw-1/._pool.csv",
        "ours/draw-1/nul.csv",
        "ours/con/result/record.json",
    ]
    with zipfile.ZipFile(tmp_path / "ours.zip", "w") as archive:
        for name in (*(f"ours/{name}" for name in own), *others):
            archive.writestr(name.replace("/", slash), "{}")
    out = tmp_path / "out"
    assert list(unpack(tmp_path / "ours.zip", out)) == [out / "draw-1/result"]
    assert {path.relative_to(out).as_posix() for path in out.rglob("*.*")} == own
