"""Runs a target's cases in a process that may die, and keeps one input for each kind of failure.

A target is a module with:

- `make(rng)`, which gives a case as the bytes of each file by its name;
- `calls(folder, options)`, which gives the calls to try on those files, by name. The options are
  the case's `options.json`;
- `SECONDS` of CPU time and `MEGABYTES` that one case may take.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

TARGETS = ("tables", "settings", "plans", "records")
OWN_FAULT = 2
"""The worker's exit status when the fault is the fuzzer's."""
_OUT_OF_TIME = 1  # The status with which faulthandler ends a process.


@dataclass
class Findings:
    cases: int = 0
    outcomes: Counter = field(default_factory=Counter)
    """How often each call gave each answer, which shows how deep the cases went."""
    failures: dict = field(default_factory=dict)
    """For each failure, the folder with its first input and `failure.txt`."""
    seconds: float = 0.0
    slowest: float = 0.0
    megabytes: int = 0


def fuzz(target, seed, cases, out):
    """Run each case, which is a number or the path of a saved input."""
    found = Findings()
    before = os.times()
    with tempfile.TemporaryDirectory() as scratch, _Worker(target, seed, Path(scratch)) as worker:
        for case in cases:
            answer = worker.run(case)
            found.cases += 1
            found.outcomes.update(answer.get("outcomes", ()))
            found.slowest = max(found.slowest, answer.get("seconds", 0))
            found.megabytes = max(found.megabytes, answer.get("megabytes", 0))
            for failure, details in answer["failures"].items():
                found.outcomes[f"failure: {failure}"] += 1
                if failure not in found.failures:
                    name = f"{target}-{seed}-{case}" if isinstance(case, int) else Path(case).name
                    found.failures[failure] = worker.save(out / name, f"{failure}\n{details}\n")
    after = os.times()
    found.seconds = sum(after[:4]) - sum(before[:4])
    return found


class _Worker:
    """The process of `fuzz.worker`, started anew whenever it has ended."""

    def __init__(self, target, seed, scratch):
        self._folder = scratch / "case"
        self._log = scratch / "log"
        self._command = [sys.executable, "-m", "fuzz.worker", target, str(seed), self._folder]
        self._process = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._stop()

    def run(self, case):
        if self._process is None:
            self._start()
        print(json.dumps(case), file=self._process.stdin, flush=True)
        if line := self._process.stdout.readline():
            answer = json.loads(line)
            if "memory" in answer["failures"]:  # A process's peak never falls.
                self._stop()
            return answer
        status = self._stop()
        log = self._log.read_text(errors="replace")
        if status == OWN_FAULT:
            raise RuntimeError(f"The fuzzer itself failed on case {case}:\n{log}")
        place = re.search(r'src.bylot.(\S+)", line \d+ in (\w+)', log)
        where = " in {} {}".format(*place.groups()) if place else ""
        kind = "hang" if status in (_OUT_OF_TIME, -signal.SIGPROF) else "crash"
        return {"failures": {kind + where: log}}

    def save(self, folder, report):
        shutil.copytree(self._folder, folder, dirs_exist_ok=True)
        with (folder / "failure.txt").open("a", errors="backslashreplace") as stream:
            stream.write(report)
        return folder

    def _start(self):
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                self._command,
                cwd=Path(__file__).parents[1],
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )

    def _stop(self):
        process = self._process
        self._process = None
        if process is None:
            return None
        process.communicate()
        return process.returncode
