"""The process that makes cases and judges them. It takes a case a line, and answers in JSON.

A call may succeed, or raise one of bylot's errors other than `InternalError`. Anything else is a
failure: another exception, a warning, too much time or memory, or the end of this process.
"""

import faulthandler
import importlib
import json
import os
import random
import re
import resource
import shutil
import signal
import sys
import traceback
import warnings
from pathlib import Path

from fuzz.harness import OWN_FAULT
from numba.core import event

import bylot
from bylot.core.errors import BylotError, InternalError

_SOURCE = Path(bylot.__file__).parent
_PATIENCE = 180  # Seconds for compiling, and by the clock for a case that hangs with no CPU.
_MOST_ADDRESSES = 6 << 30  # A backstop that protects the machine.


class _Compiling(event.Listener):
    """Gives a case its time anew after a kernel has been compiled."""

    def __init__(self, seconds):
        self._seconds = seconds
        self._depth = 0

    def on_start(self, _):
        self._depth += 1
        self._allow(_PATIENCE)

    def on_end(self, _):
        self._depth -= 1
        self._allow(_PATIENCE if self._depth else self._seconds)

    def _allow(self, seconds):
        if signal.getitimer(signal.ITIMER_PROF)[0]:
            signal.setitimer(signal.ITIMER_PROF, seconds)


def serve(target, seed, folder):
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_ADDRESSES, _MOST_ADDRESSES))
    faulthandler.enable()
    faulthandler.register(signal.SIGPROF, chain=True)  # Says where it was, and ends the process.
    event.register("numba:compile", _Compiling(target.SECONDS))
    for line in sys.stdin:
        case = json.loads(line)
        shutil.rmtree(folder, ignore_errors=True)
        if isinstance(case, int):
            _write(folder, target.make(random.Random(f"{seed} {case}")))
        else:
            shutil.copytree(case, folder, ignore=shutil.ignore_patterns("failure.txt", "written*"))
        answer = _judge(target, folder)
        if answer["megabytes"] > target.MEGABYTES:
            answer["failures"]["memory"] = f"{answer['megabytes']} MB"
        print(json.dumps(answer), flush=True)


def _write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _judge(target, folder):
    calls = target.calls(folder, json.loads((folder / "options.json").read_bytes()))
    outcomes = []
    failures = {}
    before = _parsers_seconds()
    faulthandler.dump_traceback_later(_PATIENCE, exit=True)
    signal.setitimer(signal.ITIMER_PROF, target.SECONDS)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        for name, call in calls.items():
            try:
                outcomes.append(f"{name}: {_outcome(call)}")
            except Exception as error:
                failures[_signature(error)] = traceback.format_exc()
    left, _ = signal.setitimer(signal.ITIMER_PROF, 0)
    faulthandler.cancel_dump_traceback_later()
    for warning in warned:
        place = f"{Path(warning.filename).name}:{warning.lineno}"
        failures[f"{warning.category.__name__} at {place}"] = str(warning.message)
    seconds = target.SECONDS - left + _parsers_seconds() - before
    if seconds > target.SECONDS:
        failures["hang in a parser"] = f"{seconds:.1f} s"
    return {"outcomes": outcomes, "failures": failures, "seconds": seconds, "megabytes": _peak()}


def _outcome(call):
    """The code of the first fault, once everything that a user would read has become text."""
    try:
        result = call()
    except InternalError:
        raise
    except BylotError as error:
        result = error
        str(error)
    for kind in ("faults", "notes", "checked", "unchecked", "account"):
        list(map(str, getattr(result, kind, ())))
    if faults := getattr(result, "faults", ()):
        return faults[0].code
    return result.message.code if isinstance(result, BylotError) else "accepted"


def _signature(error):
    """The exception's type and bylot's last line before it."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if Path(frame.filename).is_relative_to(_SOURCE)]
    last = (own or frames)[-1]
    return f"{type(error).__name__} at {Path(last.filename).name}:{last.lineno}"


def _parsers_seconds():
    times = os.times()
    return times.children_user + times.children_system


def _peak():
    """In megabytes, of this process or of a workbook's parser."""
    # This process's `ru_maxrss` would start from the peak of the one that started it.
    own = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return max(int(own[1]), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) >> 10


if __name__ == "__main__":
    try:
        serve(importlib.import_module(sys.argv[1]), sys.argv[2], Path(sys.argv[3]))
    except Exception:
        traceback.print_exc()
        sys.exit(OWN_FAULT)
