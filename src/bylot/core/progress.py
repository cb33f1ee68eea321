"""How long work reports, stops and shares the cores. Nothing here may influence a result."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

from bylot.core import system
from bylot.core.errors import InputError, TimeLimitError
from bylot.core.messages import Fault, Message, Severity, as_message

Job = TypeVar("Job")
Result = TypeVar("Result")

MOST_THREADS = 1024


@dataclass(frozen=True, slots=True)
class Work:
    """How the tries will meet the quotas, each given by its place in `Problem.quotas`.

    Attributes
    ----------
    table : tuple of int
        The quotas that the counting table holds, or those of the tree's first feature.
    split : tuple of int
        Those that the stages settle. A quota in neither list is met by trying again.
    table_bytes : int
        The memory that the table or the tree takes.

    Examples
    --------
    >>> heard = []
    >>> sampler = bylot.prepare(problem, progress=heard.append)
    >>> work = next(progress.work for progress in heard if progress.work)
    >>> work.table_bytes > 0
    True
    """

    table: tuple[int, ...]
    split: tuple[int, ...]
    table_bytes: int


@dataclass(frozen=True, slots=True)
class Progress:
    """The state of a long task, or a remark for the user when `note` is set.

    Attributes
    ----------
    task : str
        What is being done, in words. For a note, it is the note's code.
    done, total : float or None
        How far the task is. `done` may pass `total` where that is an expectation, as for tries.
    seconds_left : float or None
        A forecast.
    note : str or None
        A remark that should outlast the progress bar.
    work : Work or None
        Set once for each table or tree that is built.

    Examples
    --------
    >>> heard = []
    >>> sampler = bylot.prepare(problem, progress=heard.append)
    >>> "building-the-table" in {progress.code for progress in heard}
    True
    """

    task: str
    done: float = 0.0
    total: float | None = None
    seconds_left: float | None = None
    note: str | None = None
    work: Work | None = None

    @property
    def code(self) -> str:
        """The kind of task or note. Programs should test this, since words may change."""
        return self.task.code if isinstance(self.task, Message) else self.task

    @property
    def fields(self) -> Mapping[str, object]:
        """The details that the note was made from, by name."""
        return {} if self.note is None else as_message(self.note).fields

    @property
    def severity(self) -> Severity:
        """Either "note" or "warning"."""
        return Severity.NOTE if self.note is None else as_message(self.note).severity


class Run:
    """The threads, deadline and listener of one call."""

    def __init__(
        self,
        threads: int | None = None,
        time_limit: float | None = None,
        listener: Callable[[Progress], None] | None = None,
    ) -> None:
        if threads is not None and not 1 <= threads <= MOST_THREADS:
            raise InputError(Fault.of(Message("bad-threads", threads=threads, most=MOST_THREADS)))
        if time_limit is not None and not time_limit >= 0:
            raise InputError(Fault.of(Message("bad-time-limit", seconds=time_limit)))
        self.threads = threads or system.cores()
        self.listener = listener
        self._deadline = None if time_limit is None else time.monotonic() + time_limit

    def seconds_left(self) -> float | None:
        """The time until the deadline, if there is one."""
        return None if self._deadline is None else max(0.0, self._deadline - time.monotonic())

    def check(self) -> None:
        """End the run if its time is up."""
        if self.seconds_left() == 0.0:
            raise TimeLimitError(Message("time-limit"))

    def report(
        self,
        task: str,
        done: float = 0.0,
        total: float | None = None,
        seconds_left: float | None = None,
    ) -> None:
        """Tell the listener how far the work is, and end the run if its time is up.

        `task` is a key of the catalogue, or a message where it has fields.
        """
        self.check()
        if self.listener is not None:
            self.listener(Progress(_named(task), done, total, seconds_left))

    def note(self, remark: Message | Fault) -> None:
        """Pass on a remark that should outlast the progress bar."""
        if self.listener is not None:
            note = Message("located", fault=remark) if isinstance(remark, Fault) else remark
            self.listener(Progress(remark.code, note=note))

    def show(self, work: Work) -> None:
        """Tell the listener how the tries will work."""
        if self.listener is not None:
            self.listener(Progress(Message("planning"), work=work))

    def map(
        self, work: Callable[[Job], Result], jobs: Iterable[Job]
    ) -> Generator[Result, None, None]:
        """Yield `work(job)` in the order of `jobs`, which may be endless, using all threads.

        No thread's timing shows in what is yielded. The first job runs in the calling thread: that
        is where a kernel compiles, so that Ctrl-C can stop it, and an easy draw never starts a
        thread.
        """
        waiting = iter(jobs)
        for job in waiting:
            self.check()
            yield work(job)
            if self.threads > 1:
                break
        else:
            return
        running: deque[Future[Result]] = deque()
        pool = ThreadPoolExecutor(self.threads)
        try:
            for job in waiting:
                running.append(pool.submit(work, job))
                if len(running) > 2 * self.threads:
                    self.check()
                    yield running.popleft().result()
            while running:
                self.check()
                yield running.popleft().result()
        finally:
            pool.shutdown(cancel_futures=True)

    def each(self, work: Callable[[Job], Result], jobs: Sequence[Job]) -> list[Result]:
        """Do these short jobs on all threads, and wait for all of them."""
        self.check()
        if self.threads == 1 or len(jobs) == 1:
            return [work(job) for job in jobs]
        pool = ThreadPoolExecutor(min(self.threads, len(jobs)))
        try:
            return list(pool.map(work, jobs))
        finally:
            pool.shutdown(cancel_futures=True)


def _named(task: str) -> Message:
    return task if isinstance(task, Message) else Message(task)
