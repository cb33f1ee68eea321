"""Jobs in processes of their own, so that a hang or a crash costs one job and nothing else.

A process serves one job after another, since starting one takes longer than most jobs do.
"""

import json
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from bylot.study.jobs import Job, Result, failure, out_of_time

GRACE = 3.0
"""Seconds after the time limit in which a job may stop by itself."""

_IDLE = 5.0
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")


class _Worker:
    """One process. It ends by itself when this one does, however that comes about."""

    def __init__(self) -> None:
        path = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "bylot.study.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **_ONE_THREAD, **path},
        )
        self.dismissal: threading.Timer | None = None

    def perform(self, job: Job) -> Result:
        process = self.process
        limit = job.settings.time_limit
        assert process.stdin is not None
        assert process.stdout is not None
        with suppress(OSError):  # A process that has died shows as an empty answer.
            process.stdin.write(pickle.dumps(job))
            process.stdin.flush()
        # It says when it has begun. Until then neither the time nor a failure is the job's.
        if not process.stdout.readline():
            self.close()
            raise ChildProcessError("A worker process did not start.")
        began = time.monotonic()
        wait = threading.TIMEOUT_MAX
        alarm = _after(wait if limit is None else min(limit + GRACE, wait), process.kill)
        answer = process.stdout.readline()
        alarm.cancel()
        if answer.endswith(b"\n"):
            result: Result = json.loads(answer)
            return result
        seconds = time.monotonic() - began
        self.close()
        if limit is not None and seconds >= limit + GRACE:
            return failure(*out_of_time(job), seconds)
        ending = f"Its process ended with status {process.returncode}"
        return failure("failed", f"{ending}, perhaps for want of memory.", seconds)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()


class WorkerPool:
    """As many processes as there are threads calling `perform`. Idle ones are soon let go."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._closed = False
        self._idle: list[_Worker] = []
        self._busy: list[_Worker] = []

    def perform(self, job: Job) -> Result:
        worker = self._hire()
        try:
            return worker.perform(job)
        finally:
            with self._lock:
                self._busy.remove(worker)
                self._idle.append(worker)
                worker.dismissal = _after(_IDLE, lambda: self._dismiss(worker))
            if self._closed:
                self._dismiss(worker)

    def close(self) -> None:
        """End every process, even in the middle of a job."""
        with self._lock:
            self._closed = True
            idle = list(self._idle)
            for worker in self._busy:
                worker.process.kill()
        for worker in idle:
            self._dismiss(worker)

    def _hire(self) -> _Worker:
        with self._lock:
            if self._closed:
                raise RuntimeError("The crew is closed.")
            alive = (worker for worker in self._idle if worker.process.poll() is None)
            worker = next(alive, None) or _Worker()
            if worker.dismissal is not None:
                worker.dismissal.cancel()
                self._idle.remove(worker)
            self._busy.append(worker)
            return worker

    def _dismiss(self, worker: _Worker) -> None:
        with self._lock:
            if worker in self._idle:
                self._idle.remove(worker)
                worker.close()


def perform_apart(job: Job) -> Result:
    """What another executor is given to run: the job, in a process beside its worker."""
    return _crews.setdefault(os.getpid(), WorkerPool()).perform(job)  # A fork must not share one.


_crews: dict[int, WorkerPool] = {}


def _after(seconds: float, action: Callable[[], None]) -> threading.Timer:
    timer = threading.Timer(seconds, action)
    timer.daemon = True
    timer.start()
    return timer
