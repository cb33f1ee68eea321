"""What only a real process can show."""

import os
import re
import signal
import subprocess
import sys
from subprocess import PIPE

import pytest

import bylot

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

NOT_FOR_A_PLAIN_DRAW = {
    "babel",
    "distributed",
    "fastapi",
    "highspy",
    "jinja2",
    "matplotlib",
    "numba.np.arraymath",  # It comes with the compiler's set-up.
    "py_ecc",
    "pydantic",
    "python_calamine",
    "rich",
    "scipy.linalg",
    "scipy.optimize",
    "scipy.sparse",
    "scipy.special",
    "scipy.stats",
    "xlrd",
    "xlsxwriter",
    "bylot.planning.targets",
    "bylot.planning.weights",
    "bylot.records",
    "bylot.report",
}

# `sleep` returns when a signal comes, but this call into C, like a compiler's, never does.
STUCK = """
import ctypes
from bylot.cli import process
process.begin()
libc, mutex = ctypes.CDLL(None), ctypes.create_string_buffer(128)
libc.pthread_mutex_init(mutex, None)
libc.pthread_mutex_lock(mutex)
with process.cut_off_after({limit}):
    print("stuck", flush=True)
    libc.pthread_mutex_lock(mutex)
"""


@pytest.fixture
def python():
    children = []

    def start(*arguments, **environment):
        # A test runner in the background ignores Ctrl-C, and its children would inherit that.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        command = [sys.executable, *map(str, arguments)]
        children.append(
            subprocess.Popen(command, stdout=PIPE, stderr=PIPE, env=os.environ | environment)
        )
        signal.signal(signal.SIGINT, before)
        return children[-1]

    yield start
    for child in children:
        with child:
            child.kill()


def imported(err):
    """The modules that `-X importtime` lists, and their top-level packages."""
    names = {line.rpartition("|")[2].strip() for line in err.decode().splitlines()}
    return names | {name.partition(".")[0] for name in names}


@pytest.mark.parametrize("arguments", [["--help"], ["draw", "--help"], ["--version"]])
def test_help_and_version_load_no_numerics(python, arguments):
    child = python("-X", "importtime", "-m", "bylot", *arguments)
    out, err = child.communicate()
    assert child.returncode == 0
    assert b"Usage: bylot" in out or out.split() == [b"bylot", bylot.__version__.encode()]
    assert not {"numpy", "numba", "rich"} & imported(err)


def test_a_draw_to_an_ascii_pipe_works_and_loads_nothing_that_it_does_not_need(python, village):
    village.edit(village.pool, "young", "jüng")
    village.edit(village.quotas, "young", "jüng")
    command = ["-X", "importtime", "-m", "bylot", "draw", *village.arguments]
    python(*command).communicate()  # It may have to compile.
    child = python(*command, PYTHONIOENCODING="ascii")
    out, err = child.communicate()
    assert child.returncode == 0
    assert rb"j\xfcng" in out
    assert {"numba", "click"} <= imported(err)
    assert not NOT_FOR_A_PLAIN_DRAW & imported(err)


def test_a_closed_pipe_ends_an_endless_sample_quietly(python, village):
    child = python("-m", "bylot", "sample", *village.arguments, "--panels", 10**12, "--seed", "1")
    assert tuple(child.stdout.readline().decode().strip().split(",")) in village.panels()
    child.stdout.close()
    assert not re.search(b"(?i)error|pipe", child.stderr.read())
    assert child.wait() == 0


@posix_only
def test_ctrl_c_during_an_import_is_status_130(python, village):
    child = python(
        "-X", "importtime", "-m", "bylot", "sample", *village.arguments, "--panels", 10**12
    )
    next(line for line in child.stderr if b"numpy" in line)
    child.send_signal(signal.SIGINT)
    err = child.communicate()[1]
    assert child.returncode == 130
    assert b"Traceback" not in err


@posix_only
def test_ctrl_c_ends_a_call_that_never_returns_to_python(python):
    child = python("-c", STUCK.format(limit=None))
    child.stdout.readline()
    child.send_signal(signal.SIGINT)
    assert child.wait(60) == 130


@posix_only
def test_the_time_limit_ends_a_call_that_never_returns_to_python(python):
    assert python("-c", STUCK.format(limit=0.05)).wait(60) == 4
