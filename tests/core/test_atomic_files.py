"""A file is replaced whole or not at all, with the permissions that were asked for."""

import errno
import os
import stat
from contextlib import nullcontext
from unittest.mock import Mock

import pytest
from systems import WindowsDisk, not_on_windows

from bylot.core.atomic import PRIVATE, SHARED, delete, replace_file


def test_an_interrupted_replacement_leaves_the_earlier_version_and_no_draft(tmp_path, monkeypatch):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    replace_file(tmp_path / "a", b"first")
    replace_file(tmp_path / "a", b"second")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        replace_file(tmp_path / "a", b"third")
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("a", b"second")]


@not_on_windows("It has no permission bits.")
@pytest.mark.parametrize(
    ("permissions", "shown"), [(PRIVATE, "-rw-------"), (SHARED, "-rw-r--r--")]
)
def test_only_a_private_file_is_closed_to_other_users(tmp_path, permissions, shown):
    earlier = os.umask(0o022)
    try:
        replace_file(tmp_path / "a", b"", permissions)
    finally:
        os.umask(earlier)
    assert stat.filemode((tmp_path / "a").stat().st_mode) == shown


@pytest.mark.parametrize(("number", "kept"), [(errno.ENOTSUP, ["a"]), (errno.EIO, [])])
def test_a_disk_need_not_offer_to_sync_but_must_not_fail_at_it(tmp_path, monkeypatch, number, kept):
    monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError(number, "No")))
    with nullcontext() if kept else pytest.raises(OSError, match="No"):
        replace_file(tmp_path / "a", b"first")
    assert [file.name for file in tmp_path.iterdir()] == kept


def test_on_windows_a_file_that_a_scanner_has_open_is_waited_for(tmp_path, monkeypatch):
    replace_file(tmp_path / "a", b"first")
    WindowsDisk(monkeypatch).hold("a", seconds=3)
    replace_file(tmp_path / "a", b"second")
    assert (tmp_path / "a").read_bytes() == b"second"


def test_on_windows_a_file_that_excel_has_open_is_named_and_left_as_it_was(tmp_path, monkeypatch):
    replace_file(tmp_path / "a", b"first")
    disk = WindowsDisk(monkeypatch)
    disk.hold("a")
    with pytest.raises(PermissionError, match="open in another program") as caught:
        replace_file(tmp_path / "a", b"second")
    assert (caught.value.filename, disk.waited) == (tmp_path / "a", pytest.approx(5))
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("a", b"first")]


@not_on_windows("There a refusal may pass.")
def test_elsewhere_a_refusal_is_final(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "replace", Mock(side_effect=PermissionError(errno.EACCES, "Denied")))
    with pytest.raises(PermissionError, match="Denied"):
        replace_file(tmp_path / "a", b"")
    assert os.replace.call_count == 1


@pytest.mark.parametrize("name", ["folder", "folder/a"])
def test_on_windows_a_read_only_file_is_deleted_too(tmp_path, monkeypatch, name):
    file = tmp_path / "folder/a"
    file.parent.mkdir()
    file.touch(0o444)
    unlink = os.unlink

    def unless_read_only(*arguments, **options):
        if not file.stat().st_mode & stat.S_IWRITE:
            raise PermissionError(errno.EACCES, "Access is denied")
        unlink(*arguments, **options)

    WindowsDisk(monkeypatch)
    monkeypatch.setattr(os, "unlink", unless_read_only)
    delete(tmp_path / name)
    assert not (tmp_path / name).exists()


def test_a_file_that_goes_with_its_neighbour_does_not_stop_a_deletion(tmp_path, monkeypatch):
    """On a memory stick, macOS keeps `._a` beside `a`, and deletes them together."""
    files = [tmp_path / "folder/a", tmp_path / "folder/._a"]
    files[0].parent.mkdir()
    for file in files:
        file.touch()
    unlink = os.unlink
    monkeypatch.setattr(os, "unlink", lambda *_, **__: list(map(unlink, files)))
    delete(tmp_path / "folder")
    assert not list(tmp_path.iterdir())
