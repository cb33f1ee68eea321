"""Jobs in processes of their own, so that a hang or a crash costs one job and nothing else.

A process serves one job after another, since starting one takes longer than most jobs do.
"""

import json
import os
import sys
import threading
import time

from bylot.core.messages import Message
from bylot.core.processes import WorkerProcess, call_later
from bylot.study.jobs import Job, Result, failure, out_of_time

GRACE = 3.0
"""Seconds after the time limit in which a job may stop by itself."""

_IDLE = 5.0
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")


class _Worker:
    """One process. It ends by itself when this one does, however that comes about."""

    def __init__(self) -> None:
        path = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        self.process = WorkerProcess(
            "bylot.study.worker", environment=_ONE_THREAD | path, quiet=True
        )
        self.idle_timer: threading.Timer | None = None

    def perform(self, job: Job) -> Result:
        self.process.send(job)
        try:
            # It says when it has begun. Until then neither the time nor a failure is the job's.
            self.process.receive()
        except EOFError:
            self.process.close()
            raise ChildProcessError("A worker process did not start.") from None
        began = time.monotonic()
        limit = job.settings.time_limit
        allowed = threading.TIMEOUT_MAX
        if limit is not None:
            allowed = min(limit + GRACE, allowed)
        alarm = call_later(allowed, self.process.kill)
        try:
            result: Result = json.loads(self.process.receive())
            return result
        except EOFError:
            seconds = time.monotonic() - began
        finally:
            alarm.cancel()
        status = self.process.close()
        if seconds >= allowed:
            return out_of_time(job, seconds)
        return failure("failed", Message("job.crashed", status=status), seconds)


class WorkerPool:
    """As many processes as there are threads calling `perform`. Idle ones are soon let go."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._closed = False
        self._idle: list[_Worker] = []
        self._busy: list[_Worker] = []

    def perform(self, job: Job) -> Result:
        worker = self._acquire()
        try:
            return worker.perform(job)
        finally:
            with self._lock:
                self._busy.remove(worker)
                self._idle.append(worker)
                worker.idle_timer = call_later(_IDLE, lambda: self._retire(worker))
            if self._closed:
                self._retire(worker)

    def close(self) -> None:
        """End every process, even in the middle of a job."""
        with self._lock:
            self._closed = True
            idle = list(self._idle)
            for worker in self._busy:
                worker.process.kill()
        for worker in idle:
            self._retire(worker)

    def _acquire(self) -> _Worker:
        with self._lock:
            if self._closed:
                raise RuntimeError("The worker pool is closed.")
            alive = (worker for worker in self._idle if worker.process.alive)
            worker = next(alive, None) or _Worker()
            if worker.idle_timer is not None:
                worker.idle_timer.cancel()
                self._idle.remove(worker)
            self._busy.append(worker)
            return worker

    def _retire(self, worker: _Worker) -> None:
        with self._lock:
            if worker in self._idle:
                self._idle.remove(worker)
                worker.process.close()


def perform_apart(job: Job) -> Result:
    """What another executor is given to run: the job, in a process beside its worker."""
    return _pools.setdefault(os.getpid(), WorkerPool()).perform(job)  # A fork must not share one.


_pools: dict[int, WorkerPool] = {}
