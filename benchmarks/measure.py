"""Time and peak memory of one whole process, as every benchmark here measures them. Linux only."""

import compileall
import os
import select
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from subprocess import DEVNULL, PIPE
from typing import IO

HERE = Path(__file__).parent
BYLOT = (sys.executable, "-m", "bylot")
GB = 1e9

_LOOK_EVERY = 0.05
_OUTCOMES = {0: "done", 2: "bad input", 3: "no panel"}


@dataclass(frozen=True, slots=True)
class Caps:
    """When a process is killed."""

    seconds: float
    gigabytes: float


@dataclass(frozen=True, slots=True)
class Measurement:
    """What one process cost and what it said."""

    outcome: str
    """One of "done", "bad input", "no panel", "time cap", "memory cap" and "status N"."""
    seconds: float
    megabytes: float
    """Peak resident memory."""
    output: str
    remarks: tuple[tuple[float, str], ...]
    """Each line of standard error, with the second at which it came."""

    @property
    def done(self) -> bool:
        return self.outcome == "done"


def measure(
    command: Sequence[object], caps: Caps, enough: Callable[[str], bool] = lambda line: False
) -> Measurement:
    """Run a command to its end, to a cap, or to a line of output that is `enough`.

    A run that had to compile a kernel is repeated, since a user pays for that only once.
    """
    run = _measure_once(command, caps, enough)
    compiled = any(line.startswith("Compiling") for _, line in run.remarks)
    return _measure_once(command, caps, enough) if compiled else run


def _measure_once(
    command: Sequence[object], caps: Caps, enough: Callable[[str], bool]
) -> Measurement:
    start = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)), stdin=DEVNULL, stdout=PIPE, stderr=PIPE
    ) as child:
        output = _Pipe(child.stdout)
        remarks = _Pipe(child.stderr)
        stopped = None
        try:
            # The pipes close when the process ends, so the end is seen without delay.
            while not stopped and (pipes := [pipe for pipe in (output, remarks) if pipe.open]):
                for pipe in select.select(pipes, [], [], _LOOK_EVERY)[0]:
                    lines = pipe.read(time.perf_counter() - start)
                    if pipe is output and any(map(enough, lines)):
                        stopped = "done"
                stopped = stopped or _cap_passed(child.pid, time.perf_counter() - start, caps)
        except BaseException:
            child.kill()
            raise
        seconds = time.perf_counter() - start
        if stopped:
            os.kill(child.pid, signal.SIGKILL)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    return Measurement(
        stopped or _OUTCOMES.get(child.returncode, f"status {child.returncode}"),
        seconds if stopped else time.perf_counter() - start,
        usage.ru_maxrss * 1024 / 1e6,
        "\n".join(line for _, line in output.lines),
        tuple(remarks.lines),
    )


def warm_up(*commands: Sequence[object]) -> None:
    """Compile bylot's bytecode, as installing does, and the kernels that these commands use."""
    package = find_spec("bylot")
    if package is None or package.origin is None:
        sys.exit("Install bylot into this Python first.")
    compileall.compile_dir(Path(package.origin).parent, quiet=1)
    for command in commands:
        measure(command, Caps(seconds=120, gigabytes=14))


def start_up_floor(runs: int = 5) -> float:
    """Median seconds of a process that imports NumPy and Numba and calls one cached kernel."""
    caps = Caps(seconds=60, gigabytes=2)
    _, *cached = [measure([sys.executable, HERE / "floor.py"], caps) for _ in range(runs + 1)]
    return median(run.seconds for run in cached)


class _Pipe:
    """A child's stream, as lines with the second at which each came."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.fileno = stream.fileno
        self.open = True
        self.lines: list[tuple[float, str]] = []
        self._unfinished = b""

    def read(self, second: float) -> list[str]:
        chunk = os.read(self.fileno(), 65536)
        self.open = bool(chunk)
        *whole, self._unfinished = (self._unfinished + chunk).split(b"\n")
        lines = [line.decode(errors="replace") for line in whole]
        self.lines += [(second, line) for line in lines]
        return lines


def _cap_passed(pid: int, seconds: float, caps: Caps) -> str | None:
    if seconds > caps.seconds:
        return "time cap"
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return "memory cap" if pages * os.sysconf("SC_PAGE_SIZE") > caps.gigabytes * GB else None
