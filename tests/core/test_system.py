"""Each branch for another system, with a stand-in for what that system would do."""

import ctypes
import errno
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from systems import not_on_windows, only_on_linux, pretend

from bylot.core import system


@pytest.fixture
def kernel(monkeypatch):
    """Windows, with a kernel32 that notes each call."""
    library = Mock()
    library.GetCurrentProcess.return_value = -1
    library.CreateJobObjectW.return_value = 44
    library.GetStdHandle.return_value = 12
    pretend(monkeypatch, "win32")
    monkeypatch.setattr(ctypes, "WinDLL", {"kernel32": library}.get, raising=False)
    return library


@pytest.mark.parametrize(
    ("platform", "cores"), [("linux", 2), ("darwin", 8), ("win32", 8)], ids=str
)
def test_only_linux_is_asked_which_cores_are_allowed(monkeypatch, platform, cores):
    pretend(monkeypatch, platform)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {3, 5}, raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 8)
    assert system.cores() == cores


@pytest.mark.parametrize(
    ("platform", "running", "child"),
    [
        ("win32", r"C:\pythonw.exe\PythonW.EXE", r"C:\pythonw.exe\python.EXE"),
        ("win32", r"C:\bylot\python.exe", r"C:\bylot\python.exe"),
        ("darwin", "/opt/bin/pythonw", "/opt/bin/pythonw"),
    ],
)
def test_a_child_gets_the_interpreter_that_has_streams(monkeypatch, platform, running, child):
    pretend(monkeypatch, platform, running)
    assert system.python() == child


@pytest.mark.parametrize(
    ("code_page", "own_group", "flags"),
    [(850, False, 0), (850, True, 0x200), (0, False, 0x08000000), (0, True, 0x08000200)],
)
def test_on_windows_a_child_opens_no_console_window(kernel, code_page, own_group, flags):
    kernel.GetConsoleCP.return_value = code_page  # It is 0 for a process with no console.
    assert system.child_options(own_group) == {"creationflags": flags}


@not_on_windows("It has no process groups to ask for.")
@pytest.mark.parametrize("own_group", [False, True])
def test_elsewhere_a_child_leaves_our_process_group_only_if_asked(own_group):
    command = [sys.executable, "-S", "-c", "import os; print(os.getpgrp())"]
    group = subprocess.check_output(command, **system.child_options(own_group))
    assert (int(group) != os.getpgrp()) == own_group


def test_on_windows_only_a_process_that_gives_way_is_put_below_normal(kernel):
    system.give_way(0)
    assert not kernel.SetPriorityClass.called
    system.give_way(5)
    process, priority = kernel.SetPriorityClass.call_args.args
    assert (process.value, priority) == (2**64 - 1, 0x00004000)


def test_elsewhere_a_priority_that_is_refused_is_done_without(monkeypatch):
    pretend(monkeypatch, "darwin")
    monkeypatch.setattr(os, "nice", Mock(side_effect=PermissionError), raising=False)
    system.give_way(5)
    os.nice.assert_called_once_with(5)


class JobLimits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, field by field, so that C's rules lay it out."""

    _fields_ = (
        ("PerProcessUserTimeLimit", ctypes.c_int64),
        ("PerJobUserTimeLimit", ctypes.c_int64),
        ("LimitFlags", ctypes.c_uint32),
        ("WorkingSetSizes", ctypes.c_size_t * 2),
        ("ActiveProcessLimit", ctypes.c_uint32),
        ("Affinity", ctypes.c_size_t),
        ("PriorityAndSchedulingClass", ctypes.c_uint32 * 2),
        ("IoInfo", ctypes.c_uint64 * 6),
        ("ProcessMemoryLimit", ctypes.c_size_t),
        ("JobMemoryLimitAndPeaks", ctypes.c_size_t * 3),
    )


def test_on_windows_one_job_holds_the_limits_and_can_raise_them(kernel):
    limits = system.Limits()
    limits.allow(100, 1)
    limits.allow(3 << 30, 500)
    (joined,) = kernel.AssignProcessToJobObject.call_args_list
    job, kind, content, size = kernel.SetInformationJobObject.call_args.args
    wanted = JobLimits(5 * 10**9, LimitFlags=0x502, ProcessMemoryLimit=3 << 30)
    assert job.value == joined.args[0].value == 44
    assert (kind, content, size) == (9, bytes(wanted), ctypes.sizeof(JobLimits))


def test_on_macos_time_is_limited_although_memory_cannot_be(monkeypatch):
    limits = {}

    def setrlimit(kind, pair):
        if kind == "memory":
            raise ValueError("current limit exceeds maximum limit")
        limits[kind] = pair

    kinds = {"RLIMIT_CORE": "dump", "RLIMIT_AS": "memory", "RLIMIT_CPU": "time"}
    resource = SimpleNamespace(setrlimit=setrlimit, getrlimit=lambda _: (7, 99), **kinds)
    pretend(monkeypatch, "darwin")
    monkeypatch.setitem(sys.modules, "resource", resource)
    system.Limits().allow(1 << 30, 20)
    assert limits == {"dump": (0, 99), "time": (20, 99)}


@only_on_linux("macOS refuses the limit, and the test of a job is with a stand-in.")
def test_on_linux_memory_past_the_limit_is_refused():
    script = "from bylot.core.system import Limits; Limits().allow(1 << 28, 20); bytes(1 << 28)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert done.stderr.split()[-1] == b"MemoryError"


@pytest.mark.parametrize(
    "name", ["CON", "nul.csv", "Aux .tar.gz", "com1", "LPT²", "a.", "a ", "10:30", "a?", "a\tb", ""]
)
def test_names_that_windows_refuses_or_alters_are_not_portable(name):
    assert not system.is_portable(name)


@pytest.mark.parametrize("name", ["console", "com10", "a.con", ".lock", "Zürich (1).csv", "参加"])
def test_other_names_are_portable(name):
    assert system.is_portable(name)


@pytest.mark.parametrize(
    ("platform", "path", "name"),
    [
        ("win32", r"C:\draws\..\.\first", None),
        ("win32", r"\\server\share\first", None),
        ("win32", r"C:first", None),
        ("win32", r"draws\at 10:30\first", "at 10:30"),
        ("win32", "draws/aux.csv", "aux.csv"),
        ("darwin", "draws/aux.csv", None),
    ],
)
def test_only_windows_refuses_names(monkeypatch, platform, path, name):
    pretend(monkeypatch, platform)
    assert system.refused_name(Path(path)) == name


def failure(number, winerror=None, path=None):
    error = OSError(number, "It failed", path)
    error.winerror = winerror
    return error


@pytest.mark.parametrize(
    ("platform", "error", "held", "long"),
    [
        ("win32", failure(errno.EACCES, 32), True, False),
        ("win32", failure(errno.ENOTEMPTY, 145), True, False),
        ("win32", failure(errno.ENOSPC, 112, "x" * 260), False, False),
        ("win32", failure(errno.ENOENT, 3, "/x"), False, False),
        ("win32", failure(errno.ENOENT, None, "x" * 260), False, True),
        ("win32", failure(errno.ENOENT, 206), False, True),
        ("linux", failure(errno.EACCES), False, False),
        ("darwin", failure(errno.ENOENT, None, "x" * 260), False, False),
    ],
)
def test_an_error_is_read_as_its_system_means_it(monkeypatch, platform, error, held, long):
    pretend(monkeypatch, platform)
    assert (system.may_be_held(error), system.is_too_long(error)) == (held, long)


@pytest.mark.parametrize(("is_console", "is_recent"), [(0, 0), (1, 0), (1, 1)])
def test_on_windows_escapes_go_only_to_a_console_that_agrees(kernel, is_console, is_recent):
    def mode(console, place):
        place.contents.value = 3
        return is_console

    kernel.GetConsoleMode.side_effect = mode
    kernel.SetConsoleMode.return_value = is_recent
    assert system.takes_escapes() == bool(is_recent)
    assert [call.args[1] for call in kernel.SetConsoleMode.call_args_list] == [7] * is_console


AWKWARD = ["a b", "", "it's", "Zoë", "a&b", "$HOME `x`", 'a"b', "a\\b", "c\\", "*", "~", "#", "a!b"]


@not_on_windows("It has no sh.")
def test_a_shell_reads_back_each_word_of_a_command():
    line = system.command_line(["printf", "%s\\n", *AWKWARD])
    assert subprocess.check_output(["sh", "-c", line]).decode().splitlines() == AWKWARD


@pytest.mark.parametrize("word", ["my pool.csv", "draw-1/result", "it's", "R&D", "Zoë", "a,b", ""])
def test_most_words_are_written_alike_on_all_systems(monkeypatch, word):
    pretend(monkeypatch, "linux")
    line = system.command_line([word])
    pretend(monkeypatch, "win32")
    assert system.command_line([word]) == line
    assert line in (word, f'"{word}"')


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        (r"C:\draws\a.csv", r"C:\draws\a.csv"),
        (r"C:\R&D\a.csv", r'"C:\R&D\a.csv"'),
        ("my draws\\", r'"my draws\\"'),
        ("it's $(date)", "'it''s $(date)'"),
        ("“a”’s", "'“a”’’s'"),
    ],
)
def test_on_windows_the_other_words_are_written_for_its_shells(monkeypatch, word, typed):
    pretend(monkeypatch, "win32")
    assert system.command_line([word]) == typed


@pytest.mark.parametrize(
    ("platform", "browser", "private"),
    [("win32", "", True), ("darwin", "", True), ("darwin", "lynx", False), ("linux", "", False)],
)
def test_a_link_is_private_only_where_the_system_opens_it(monkeypatch, platform, browser, private):
    pretend(monkeypatch, platform)
    monkeypatch.setenv("BROWSER", browser)
    assert system.opens_links_privately() == private
