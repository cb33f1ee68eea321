"""A file is replaced whole or not at all, with the permissions that were asked for."""

import os
import stat

import pytest

from bylot.core.atomic import PRIVATE, SHARED, replace_file


def test_an_interrupted_replacement_leaves_the_earlier_version_and_no_draft(tmp_path, monkeypatch):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    replace_file(tmp_path / "a", b"first")
    replace_file(tmp_path / "a", b"second")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        replace_file(tmp_path / "a", b"third")
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("a", b"second")]


@pytest.mark.skipif(os.name != "posix", reason="needs permission bits")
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
