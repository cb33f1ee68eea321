"""Marks for the tests that some systems cannot run, and a stand-in for Windows on any of them."""

import errno
import os
import shlex
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from bylot.core import atomic, system

WINDOWS = sys.platform == "win32"


def not_on_windows(reason):
    return pytest.mark.skipif(WINDOWS, reason=reason)


def only_on_linux(reason):
    return pytest.mark.skipif(sys.platform != "linux", reason=reason)


def pretend(monkeypatch, platform, executable=sys.executable):
    """Make bylot, and nothing else, take this for another system."""
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform=platform, executable=executable))


class WindowsDisk:
    """Windows's rules for files that are open, as Python's manual gives them for `os`.

    No time passes on it: bylot's pauses are added up in `waited`.
    """

    def __init__(self, monkeypatch):
        self.waited = 0.0
        self._held = {}
        pretend(monkeypatch, "win32")
        monkeypatch.setattr(atomic, "time", SimpleNamespace(sleep=self._sleep))
        monkeypatch.setattr(os, "link", None)  # FAT and exFAT have none.
        for name in ("rename", "replace", "unlink"):
            monkeypatch.setattr(os, name, self._guarded(getattr(os, name)))

    def hold(self, name, seconds=float("inf")):
        """Keep every file whose name matches this pattern open for so long."""
        self._held[name] = self.waited + seconds

    def _sleep(self, seconds):
        self.waited += seconds

    def _guarded(self, step):
        def guarded(*names, **options):
            paths = list(map(Path, names))
            if step.__name__ == "rename" and paths[1].exists():
                raise FileExistsError(errno.EEXIST, "It exists", names[0], None, names[1])
            touched = [*paths, *(inner for path in paths for inner in path.glob("**/*"))]
            held = [name for name, until in self._held.items() if self.waited < until]
            if any(path.match(name) for path in touched for name in held):
                raise PermissionError(errno.EACCES, "Access is denied", names[0], None, *names[1:])
            return step(*names, **options)

        return guarded


def words_of(line):
    """The words of a command that bylot printed. Windows takes either kind of slash in a path."""
    return shlex.split(line.replace("\\", "/") if WINDOWS else line)
