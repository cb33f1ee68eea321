"""Files appear whole or not at all, and never in place of others."""

import errno
import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from systems import WindowsDisk, not_on_windows

from bylot import InputError
from bylot.files.atomic import publish_file, publish_folder, require_empty


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.fixture(params=["links", "no links"])
def disk(request, tmp_path, monkeypatch):
    def refuse(*paths):
        raise OSError(errno.EPERM, "Operation not permitted")

    if request.param == "no links":
        monkeypatch.setattr(os, "link", refuse)
    return tmp_path


def winners(publish, monkeypatch):
    """Which of four runs succeed, when all have passed their checks before any finishes."""
    barrier = threading.Barrier(4)
    monkeypatch.setattr(os, "fsync", lambda _: barrier.wait(60))

    def run(number):
        try:
            publish(bytes([number]))
        except InputError as error:
            return error.faults[0].code
        return bytes([number])

    with ThreadPoolExecutor(4) as pool:
        return [outcome for outcome in pool.map(run, range(4)) if outcome != "output-exists"]


@pytest.mark.parametrize("exists", [False, True])
def test_of_runs_that_race_for_a_folder_just_one_wins(disk, monkeypatch, exists):
    out = disk / "out"
    if exists:
        out.mkdir()
    (winner,) = winners(lambda mark: publish_folder(out, {"a": mark, "b": mark}), monkeypatch)
    assert contents(out) == {"a": winner, "b": winner}
    assert list(disk.iterdir()) == [out]


def test_of_runs_that_race_for_a_file_just_one_wins(disk, monkeypatch):
    (winner,) = winners(lambda mark: publish_file(disk / "a", mark), monkeypatch)
    assert contents(disk) == {"a": winner}


@pytest.mark.parametrize(
    ("step", "folder"),
    [("fsync", "out"), ("fsync", "."), pytest.param("link", ".", marks=not_on_windows("No link."))],
    ids=str,
)
def test_an_interrupted_run_leaves_nothing(tmp_path, monkeypatch, step, folder):
    real = getattr(os, step)

    def interrupt(*arguments):
        raise KeyboardInterrupt

    turns = iter([real, interrupt])
    monkeypatch.setattr(os, step, lambda *arguments: next(turns)(*arguments))
    with pytest.raises(KeyboardInterrupt):
        publish_folder(tmp_path / folder, {"a": b"1", "b": b"2"})
    assert contents(tmp_path) == {}


def test_a_full_disk_is_our_own_error_and_leaves_nothing(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        publish_file(tmp_path / "a", b"1")
    assert contents(tmp_path) == {}


def test_missing_parents_are_made_but_not_by_the_check(tmp_path):
    require_empty(tmp_path / "a/b")
    assert contents(tmp_path) == {}
    publish_folder(tmp_path / "a/b", {"c": b"1"})
    assert contents(tmp_path / "a/b") == {"c": b"1"}


@pytest.mark.parametrize("name", [".", "file", "file/below"])
def test_a_place_that_is_taken_is_refused_early(tmp_path, name):
    (tmp_path / "file").touch()
    with pytest.raises(InputError):
        require_empty(tmp_path / name)


@pytest.mark.parametrize("name", [".DS_Store", "._.bylot-draft-1", "Icon\r", "Desktop.ini"])
def test_what_finder_and_explorer_leave_does_not_fill_a_folder(tmp_path, monkeypatch, name):
    monkeypatch.setattr(type(tmp_path), "iterdir", lambda folder: [folder / name])
    publish_folder(tmp_path, {"a": b"1"})
    assert (tmp_path / "a").read_bytes() == b"1"


@pytest.mark.parametrize("folder", ["out", "."])
def test_on_windows_a_scanner_only_delays_a_result(tmp_path, monkeypatch, folder):
    WindowsDisk(monkeypatch).hold("b", seconds=2)
    publish_folder(tmp_path / folder, {"a": b"1", "b": b"2"})
    assert contents(tmp_path / folder) == {"a": b"1", "b": b"2"}


@pytest.mark.parametrize("folder", ["out", "."])
def test_on_windows_a_file_that_stays_locked_leaves_no_result(tmp_path, monkeypatch, folder):
    WindowsDisk(monkeypatch).hold("b")
    with pytest.raises(InputError, match="open in another program"):
        publish_folder(tmp_path / folder, {"a": b"1", "b": b"2"})
    assert contents(tmp_path) == {}


def test_on_windows_nothing_is_overwritten_although_no_link_is_made(tmp_path, monkeypatch):
    WindowsDisk(monkeypatch)
    publish_file(tmp_path / "a", b"1")
    with pytest.raises(InputError, match="already something here"):
        publish_file(tmp_path / "a", b"2")
    assert contents(tmp_path) == {"a": b"1"}


@pytest.mark.parametrize("act", [require_empty, lambda path: publish_file(path, b"1")])
@pytest.mark.parametrize("name", ["nul.csv", "at 10:30", "draw."])
def test_on_windows_a_name_that_it_would_misread_is_refused(tmp_path, monkeypatch, act, name):
    WindowsDisk(monkeypatch)
    with pytest.raises(InputError, match=f'does not allow the name "{name}"'):
        act(tmp_path / name)
    assert contents(tmp_path) == {}


def test_on_windows_a_path_that_is_too_long_is_not_called_missing(tmp_path, monkeypatch):
    def missing(source, target):
        raise FileNotFoundError(errno.ENOENT, "The path was not found", source, None, target)

    WindowsDisk(monkeypatch)
    monkeypatch.setattr(os, "rename", missing)
    with pytest.raises(InputError, match="too long"):
        publish_file(tmp_path / ("a" * 250), b"1")
