"""The process as a whole: a quick start, a quick end, and Ctrl-C at any moment.

Python handles a signal only when the main thread is between two instructions, which a compiler or
a solver can put off for many seconds, and an import may swallow the `KeyboardInterrupt`. So a
thread of its own waits for the signal and ends the process.
"""

import gc
import io
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from typing import NoReturn

from bylot.core import system

PATIENCE = 0.7
"""Seconds for which an ending waits for files that are being written."""

_ERASE_LINE_AND_SHOW_CURSOR = b"\r\x1b[2K\x1b[?25h"
_writing = threading.Lock()
_began: float | None = None


class Status(IntEnum):
    """The exit statuses."""

    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    NO_PANEL = 3
    OUT_OF_TIME = 4
    NOT_VERIFIED = 5
    INTERRUPTED = 130


def begin() -> None:
    """Take charge of the process. Call this before any slow import."""
    global _began
    _began = time.monotonic()
    _watch_for_ctrl_c()
    # Imports make some 10^5 objects and almost no garbage; collecting among them is wasted.
    gc.set_threshold(500_000)
    # The work runs on bylot's own threads. A BLAS pool would only take time to start, and spin.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def began() -> float:
    """When the command began, by `time.monotonic`."""
    return time.monotonic() if _began is None else _began


def end(status: int) -> NoReturn:
    """End the process without the tenths of a second that taking Numba apart would cost."""
    for stream in (sys.stdout, sys.stderr):
        if stream is not None:
            with suppress(OSError, ValueError):
                stream.flush()
    os._exit(status)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C briefly, so that it does not leave files half written."""
    with _writing:
        yield


@contextmanager
def cut_off_after(seconds: float | None) -> Iterator[None]:
    """End the process if the block is still running then, even inside a compiler."""
    if seconds is None or _began is None:
        yield
        return
    from bylot.core.messages.labels import gettext

    message = gettext("The time limit was reached. Allow more time.")
    wait = min(seconds, threading.TIMEOUT_MAX)
    timer = threading.Timer(wait, _cut_off, (Status.OUT_OF_TIME, message))
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _watch_for_ctrl_c() -> None:
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        return  # A shell started us in the background.
    receiver, sender = socket.socketpair()  # Windows cannot wake a pipe.
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.detach())
    signal.signal(signal.SIGINT, lambda number, frame: None)

    def watch() -> None:
        while receiver.recv(1) != bytes([signal.SIGINT]):
            pass
        _cut_off(Status.INTERRUPTED, "Interrupted.")

    threading.Thread(target=watch, name="ctrl-c", daemon=True).start()


def _cut_off(status: Status, message: str) -> NoReturn:
    """End from another thread. The streams' locks may be held, so open another."""
    _writing.acquire(timeout=PATIENCE)
    # Unlike `os.write`, a stream converts UTF-8 for the console of Windows.
    with suppress(OSError), open(2, "wb", closefd=False) as stream:
        tidy = _ERASE_LINE_AND_SHOW_CURSOR if system.takes_escapes() else b""
        stream.write(tidy + f"{message}\n".encode())
    os._exit(status)
