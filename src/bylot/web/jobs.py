"""Heavy work, in processes of its own, so that pages stay quick and a crash is only a message.

Each kind of work has a short queue, with one process. So a long count never delays a draw.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Literal

import bylot
from bylot.core.messages import Fault, Message
from bylot.core.processes import WorkerProcess, call_later

QUEUES = {"read": 0, "draw": 0, "verify": 5, "compare": 5, "outlook": 10, "count": 2, "chances": 10}
"""How far each queue gives way to the others, as `nice` has it.

The first two are waited for. The count is watched during a draw, which uses every core.
"""

MOST_WAITING = 8

_IDLE = 900.0  # Seconds after which a process with nothing to do gives back its memory.
_PATIENCE = 2.0  # Seconds for an outdated job to end by itself, which spares starting a process.
_GLANCE = 0.2  # Seconds between looks at whether a job that is held back was cancelled.

State = Literal["waiting", "running", "done", "refused", "failed", "cancelled"]
Task = Callable[..., None]
"""A function of a module in `tasks`. It takes `tell` and then the job's arguments."""

_CRASH = Fault.of(Message("crashed"))


class Busy(Exception):
    """A queue is full."""


@dataclass(eq=False)
class Job:
    task: Task
    arguments: tuple[object, ...]
    then: Callable[["Job", State], None] | None = None
    """Called with how the job ended, before anyone else can see that it has."""
    after: "Job | None" = None
    """A job of another queue that must end first, since it compiles what this one needs."""
    state: State = "waiting"
    news: dict[str, Any] = field(default_factory=dict)
    """The latest of each thing that the task has told."""
    faults: tuple[bylot.Fault, ...] = ()
    _made: float = field(default_factory=time.monotonic)
    _changed: threading.Condition = field(default_factory=threading.Condition)

    @property
    def active(self) -> bool:
        return self.state in ("waiting", "running")

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._made

    def wait(self, seconds: float | None, news: str | None = None) -> None:
        """Wait at most this long for the job to end, or to tell this news."""
        with self._changed:
            self._changed.wait_for(lambda: not self.active or news in self.news, seconds)

    def hear(self, news: dict[str, Any]) -> None:
        with self._changed:
            self.news = self.news | news
            self._changed.notify_all()

    def end(self, state: State, faults: tuple[bylot.Fault, ...] = ()) -> None:
        self.faults = faults
        if self.then is not None:
            try:
                self.then(self, state)
            except Exception:  # The queue must go on. The job merely seems to have been cut off.
                logging.getLogger(__name__).exception("The end of a job could not be noted.")
        with self._changed:
            self.state = state
            self._changed.notify_all()


class Jobs:
    """The latest job in each queue for each folder."""

    def __init__(self) -> None:
        self._queues = {name: _Queue(niceness) for name, niceness in QUEUES.items()}
        self._jobs: dict[tuple[str, Path], Job] = {}

    def find(self, queue: str, folder: Path) -> Job | None:
        return self._jobs.get((queue, folder))

    def at_work(self) -> bool:
        return any(job.active for job in list(self._jobs.values()))

    def check_room(self, queue: str) -> None:
        if len(self._queues[queue].waiting) >= MOST_WAITING:
            raise Busy

    def start(self, queue: str, folder: Path, job: Job) -> Job:
        """Queue a job in place of the folder's last one in this queue. Raises `Busy`."""
        if (old := self.find(queue, folder)) and old.active and not self._queues[queue].drop(old):
            call_later(_PATIENCE, partial(self._queues[queue].cancel, old))
        self.check_room(queue)
        self._jobs[queue, folder] = job
        self._queues[queue].add(job)
        return job

    def finish(self, queue: str, folder: Path, job: Job, seconds: float) -> Job:
        """Do a job that a form waits for, and keep nothing of it. Raises `Busy`."""
        self.start(queue, folder, job).wait(seconds)
        self.forget(folder, queue)
        if job.state == "cancelled":
            raise Busy
        return job

    def cancel(self, folder: Path, *queues: str) -> None:
        """End the folder's jobs in these queues, or in all, and wait until they write no more."""
        for queue in queues or QUEUES:
            if job := self.find(queue, folder):
                self._queues[queue].cancel(job)
                job.wait(None)

    def forget(self, folder: Path, *queues: str) -> None:
        self.cancel(folder, *queues)
        for queue in queues or QUEUES:
            self._jobs.pop((queue, folder), None)

    def close(self) -> None:
        for queue in self._queues.values():
            queue.close()


class _Queue:
    def __init__(self, niceness: int) -> None:
        self.waiting: deque[Job] = deque()
        self._niceness = niceness
        self._turn = threading.Condition()
        self._job: Job | None = None
        self._process: WorkerProcess | None = None
        self._killed = False
        self._closed = False
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def add(self, job: Job) -> None:
        with self._turn:
            self.waiting.append(job)
            self._turn.notify()

    def drop(self, job: Job) -> bool:
        """Cancel the job if it has not begun."""
        with self._turn:
            if job not in self.waiting:
                return False
            self.waiting.remove(job)
        job.end("cancelled")
        return True

    def cancel(self, job: Job) -> None:
        if not self.drop(job):
            with self._turn:
                if self._job is job:
                    self._kill()

    def close(self) -> None:
        with self._turn:
            self._closed = True
            for job in filter(None, [self._job, *self.waiting]):
                job.then = None  # Nobody cancelled it, and it must not be recorded so.
            self._kill()
            self._turn.notify()
        self._thread.join()
        for job in list(self.waiting):
            self.drop(job)

    def _kill(self) -> None:
        self._killed = True
        if self._process is not None:
            self._process.kill()

    def _serve(self) -> None:
        while True:
            with self._turn:
                self._turn.wait_for(lambda: self.waiting or self._closed, _IDLE)
                if self._closed or not self.waiting:
                    self._retire()
                    if self._closed:
                        return
                    continue
                job = self.waiting.popleft()
                self._job = job
                job.state = "running"
                self._killed = False
            while job.after is not None and job.after.active and not self._killed:
                job.after.wait(_GLANCE)
            ending = self._work(job)
            with self._turn:
                self._job = None
                if ending is None or self._killed:
                    self._retire()
                ending = ending or (("cancelled", ()) if self._killed else ("failed", (_CRASH,)))
            job.end(*ending)

    def _work(self, job: Job) -> tuple[State, tuple[bylot.Fault, ...]] | None:
        """How the job ended, or None if its process did."""
        with suppress(Exception):  # Whatever befalls one job, the queue must go on.
            with self._turn:
                if self._killed:
                    return None
                if self._process is None or not self._process.alive:
                    self._retire()
                    self._process = WorkerProcess(
                        "bylot.web.worker", str(self._niceness), own_group=True
                    )
                process = self._process
            process.send((job.task, job.arguments))
            while "ended" not in (news := process.receive()):
                job.hear(news)
            state, faults = news["ended"]
            return state, faults
        return None

    def _retire(self) -> None:
        if self._process is not None:
            self._process.close()
            self._process = None
