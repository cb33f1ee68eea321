"""The comparison over a folder of assemblies: instance after instance, resumably."""

import math
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import closing, contextmanager
from pathlib import Path

from bylot.cluster.remote_call import capacity, hopeless
from bylot.core.errors import BylotError, InputError
from bylot.core.findings import Instance, Study
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.study.checkpoints import CheckpointStore
from bylot.study.instances import in_order, read_instances
from bylot.study.jobs import Job, Result, Settings, failure, jobs_for, settle
from bylot.study.naming import comparison_of
from bylot.study.pools import Pool
from bylot.study.summary import summarise
from bylot.study.tidy import tidy_files
from bylot.study.worker_pool import WorkerPool, perform_apart

Submit = Callable[[Job], "Future[Result]"]

_WORK_A_REWRITE = 30  # The files are rewritten only after this many times as long as that takes.


def run_study(
    folder: str | os.PathLike[str],
    out: str | os.PathLike[str],
    methods: Iterable[str] | None = None,
    *,
    only: Sequence[str] = (),
    first: Sequence[str] = (),
    household: Sequence[str] = (),
    seed: str | None = None,
    panels: int = 10_000,
    held_out: bool = False,
    manipulation: int = 0,
    approximate: bool = False,
    time_limit: float | None = 600.0,
    stop_after: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    report: Callable[[Study], str] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Study:
    """Run `compare` on each instance in `folder`, and keep the results in `out`.

    If `out` holds a part of the same study, it is resumed. The instances of `first` come first,
    and are always finished. The others follow in the order of `only`, or else in one that the seed
    decides, and none is begun later than `stop_after` seconds from now.

    Jobs run on `executor`, or else in `workers` local processes. An instance is begun whenever
    fewer than `workers` jobs are left. `report` makes the text of `report.html`.
    """
    began = time.monotonic()
    ledger = CheckpointStore(Path(out))
    if stop_after is not None and not stop_after >= 0:
        raise InputError(Fault.of(Message("bad-stop", seconds=stop_after)))
    if workers is not None and workers < 1:
        raise InputError(Fault.of(Message("bad-workers", workers=workers)))
    seed = ledger.seed if seed is None else seed
    settings = settle(methods, seed, panels, held_out, manipulation, approximate, time_limit)
    problems = read_instances(Path(folder), only, first, household)
    order = in_order(list(problems), first, None if only else settings.seed)
    run = Run(listener=progress)
    books = _Books(ledger, settings, {name: problems[name] for name in order}, report, run)
    end = math.inf if stop_after is None else began + stop_after
    names = (name for name in order if name in first or time.monotonic() < end)
    at_once = (executor and capacity(executor)) or run.threads
    room = workers or (at_once if executor is None or stop_after is not None else math.inf)
    with _submitting(executor, workers or run.threads) as submit:
        _work(books, names, submit, room)
    return books.publish()


class _Books:
    """The jobs of each instance, and their results so far."""

    def __init__(
        self,
        ledger: CheckpointStore,
        settings: Settings,
        problems: Mapping[str, Problem],
        report: Callable[[Study], str] | None,
        run: Run,
    ) -> None:
        self._ledger = ledger
        self._settings = settings
        self._problems = problems
        self._report = report
        self._run = run
        self._next_rewrite = 0.0
        pools = {name: Pool.of(problem) for name, problem in problems.items()}
        self._jobs = {name: jobs_for(pool, settings, name) for name, pool in pools.items()}
        ledger.begin(settings, {name: pool.digest() for name, pool in pools.items()})
        self._results = {
            job: result
            for name, jobs in self._jobs.items()
            for job in jobs
            if (result := ledger.result(name, job)) is not None
        }
        self._total = sum(map(len, self._jobs.values()))
        if self._results:
            run.note(Message("study.resuming", over=len(self._results), jobs=self._total))

    def waiting(self, name: str) -> list[Job]:
        return [job for job in self._jobs[name] if job not in self._results]

    def tell(self) -> None:
        self._run.report("running-jobs", len(self._results), self._total)

    def enter(self, name: str, job: Job, future: "Future[Result]") -> None:
        """Take in a job that is over. If the executor lost it, a later run will do it again."""
        error = CancelledError() if future.cancelled() else future.exception()
        if error is not None:
            if (ending := hopeless(error)) is not None:
                raise BylotError(Message("study-stopped", reason=ending)) from error
            cause = Message("job.cancelled") if future.cancelled() else type(error).__name__
            self._results[job] = failure("failed", Message("job.lost", cause=cause), 0.0)
        else:
            self._results[job] = future.result()
            self._ledger.save(name, job, future.result())
        if self.waiting(name):
            return
        results = [self._results[each] for each in self._jobs[name]]
        seconds = math.fsum(result["seconds"] for result in results)
        solved = sum(result["status"] == "done" for result in results)
        self._run.note(
            Message("study.instance", name=name, solved=solved, jobs=len(results), seconds=seconds)
        )
        if time.monotonic() >= self._next_rewrite and len(self._results) < self._total:
            self.publish()

    def publish(self) -> Study:
        """Rebuild the tables and the report from what is done."""
        began = time.monotonic()
        study = summarise(self._settings, [self._instance(name) for name in self._problems])
        for name, content in tidy_files(study).items():
            self._ledger.write(name, content)
        if self._report is not None:
            self._ledger.write("report.html", self._report(study).encode())
        self._next_rewrite = began + (time.monotonic() - began) * _WORK_A_REWRITE
        return study

    def _instance(self, name: str) -> Instance:
        problem = self._problems[name]
        results = [(job, self._results[job]) for job in self._jobs[name] if job in self._results]
        shape = len(problem.ids), problem.size, len(problem.features), len(problem.quotas)
        comparison = comparison_of(problem, self._settings, results)
        return Instance(name, *shape, comparison, not self.waiting(name))


def _work(books: _Books, names: Iterator[str], submit: Submit, room: float) -> None:
    running: dict[Future[Result], tuple[str, Job]] = {}
    try:
        while True:
            while len(running) < room and (name := next(names, None)) is not None:
                for job in books.waiting(name):
                    running[_submitted(submit, job)] = name, job
            if not running:
                return
            books.tell()
            wait(running, 1.0, FIRST_COMPLETED)
            # `wait` overlooks a future that was cancelled before it began.
            for future in [future for future in running if future.done()]:
                books.enter(*running.pop(future), future)
    finally:
        for future in running:
            future.cancel()


def _submitted(submit: Submit, job: Job) -> "Future[Result]":
    try:
        return submit(job)
    except Exception as error:
        ending = hopeless(error) or Message("executor-refused", error=str(error))
        raise BylotError(Message("study-stopped", reason=ending)) from error


@contextmanager
def _submitting(executor: Executor | None, workers: int) -> Iterator[Submit]:
    if executor is not None:
        yield lambda job: executor.submit(perform_apart, job)
        return
    with ThreadPoolExecutor(workers) as threads, closing(WorkerPool()) as crew:
        yield lambda job: threads.submit(crew.perform, job)
