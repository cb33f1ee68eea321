"""Worker processes that take jobs through a pipe and end when their parent does.

`WorkerProcess` is the parent's end, and `Parent` is the worker's. However a parent ends, its pipe
closes, and that is the worker's sign to exit.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, BinaryIO

from bylot.core import system


class WorkerProcess:
    """A Python process that runs one module, which must make a `Parent`.

    Parameters
    ----------
    module : str
        The module to run.
    *arguments : str
        Its command line.
    environment : mapping, optional
        Variables to set beside those that it inherits.
    quiet : bool
        Whether to discard its standard error.
    own_group : bool
        Whether to put it in a process group of its own, which Ctrl-C does not reach.
    """

    def __init__(
        self,
        module: str,
        *arguments: str,
        environment: Mapping[str, str] | None = None,
        quiet: bool = False,
        own_group: bool = False,
    ) -> None:
        self._process = subprocess.Popen(
            # -P keeps the current folder's files from being imported.
            [system.python(), "-P", "-m", module, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # A program that was started from an icon may have no standard error to pass on.
            stderr=subprocess.DEVNULL if quiet or sys.__stderr__ is None else None,
            env={**os.environ, **(environment or {})},
            **system.child_options(own_group),
        )
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        self._jobs = self._process.stdin
        self._answers = self._process.stdout

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, job: object) -> None:
        """Hand over a job. If the process has ended, the next `receive` says so."""
        # Pickled twice, so that the worker's thread that watches the pipe need import nothing.
        message = pickle.dumps(pickle.dumps(job))
        with suppress(OSError):
            self._jobs.write(message)
            self._jobs.flush()

    def receive(self) -> Any:
        """Wait for the next answer. Raises `EOFError` if the process ends first."""
        try:
            return pickle.load(self._answers)
        except Exception as error:  # Half a pickle can raise anything.
            raise EOFError from error

    def kill(self) -> None:
        """End the process at once. Any thread may call this, even while another one waits."""
        self._process.kill()

    def close(self) -> int:
        """End the process, free its pipes, and return its exit status."""
        self._process.kill()
        status = self._process.wait()
        for pipe in (self._jobs, self._answers):
            with suppress(OSError):
                pipe.close()
        return status


class Parent:
    """A worker's link to the process that started it. It takes over standard input and output."""

    def __init__(self) -> None:
        pipe = os.fdopen(os.dup(0), "rb")
        self._answers = os.fdopen(os.dup(1), "wb")
        # Nothing that a library prints or reads may touch the two pipes.
        nothing = os.open(os.devnull, os.O_RDWR)
        os.dup2(nothing, 0)
        os.dup2(nothing, 1)
        self._jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._sending = threading.Lock()
        threading.Thread(target=self._watch, args=(pipe,), daemon=True).start()

    def receive(self) -> Any:
        """Wait for the next job."""
        return pickle.loads(self._jobs.get())

    def send(self, answer: object) -> None:
        """Pass an answer to the parent, from any thread."""
        message = pickle.dumps(answer)
        try:
            with self._sending:
                self._answers.write(message)
                self._answers.flush()
        except OSError:
            os._exit(0)

    def _watch(self, pipe: BinaryIO) -> None:
        """Read ahead, so that a closed pipe is noticed even in the middle of a job."""
        try:
            while True:
                self._jobs.put(pickle.load(pipe))
        finally:
            os._exit(0)


def call_later(seconds: float, action: Callable[[], object]) -> threading.Timer:
    """Start a timer that does not keep the program from ending."""
    timer = threading.Timer(seconds, action)
    timer.daemon = True
    timer.start()
    return timer
