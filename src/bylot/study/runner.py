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

from bylot.cluster.remote_call import capacity, permanent_failure
from bylot.core.errors import BylotError, InputError
from bylot.core.findings import Instance, Study
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.study.checkpoints import CheckpointStore
from bylot.study.instances import in_order, read_instances
from bylot.study.jobs import Job, Result, Settings, failure, jobs_for, settings_from
from bylot.study.outcomes import comparison_of
from bylot.study.pools import Pool
from bylot.study.summary import summarise
from bylot.study.tables import csv_files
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
    held_out_methods: Iterable[str] = (),
    manipulation: int = 0,
    approximate: bool = False,
    rough_fits: bool = False,
    time_limit: float | None = 600.0,
    stop_after: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    report: Callable[[Study], str] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Study:
    """Run `compare` on each assembly in a folder, and save the results as they come.

    A study may be killed at any moment. The same call resumes it, and may differ only in `first`,
    `stop_after` and how the work is done. The seed may then be left out.

    Parameters
    ----------
    folder : path
        Holds a folder ``NAME_SEATS`` for each instance, with `respondents.csv` and
        `categories.csv`. The names `pool` and `quotas`, and the ending `.xlsx`, do as well.
    out : path
        A new or empty folder, or the folder of this study. It gets the CSV files and the report.
    methods : iterable of str, optional
        As for `compare`.
    only : sequence of str, optional
        Just these instances, in this order. Otherwise all, in an order that the seed decides, so
        that a study which stops early has done a fair sample of them.
    first : sequence of str, optional
        Begin with these, and finish them however long they take.
    household : sequence of str, optional
        As for `read_problem`, in every instance.
    seed, panels, held_out, manipulation, approximate
        As for `compare`.
    held_out_methods : iterable of str, optional
        Hold features out for just these of the methods. It implies `held_out`.
    rough_fits : bool, default False
        End each fair method's fit once it is as precise as the sample. That serves for diversity
        and entropy, but leaves the chances further from their targets than a draw's are.
    time_limit : float or None, default 600
        Seconds for each job. One that is 3 seconds over is killed.
    stop_after : float, optional
        Begin no other instance after this many seconds.
    workers : int, optional
        The jobs that run at once, each on one thread of its own process. By default, one a core.
        An instance is begun whenever fewer jobs than this are left.
    executor : concurrent.futures.Executor, optional
        Runs the jobs instead. Its workers need the same bylot. They get value codes, quotas and
        household numbers, and never an id, an address or a name. A job that it loses is reported
        as failed, and is tried again when the study is resumed.
    report : callable, optional
        Makes the text of `report.html` from the `Study`, as `render_study` does.
    progress : callable, optional
        As for `prepare`.

    Returns
    -------
    Study
        Every instance's outcomes so far, and averages over the finished ones.

    Raises
    ------
    InputError
        Before any work, if an option or any instance's files are wrong, or if `out` holds
        something other than this study.
    BylotError
        If the executor can do no more jobs. What is done is saved.

    Examples
    --------
    With ``stop_after=0`` it checks the files and begins nothing.

    >>> import shutil
    >>> _ = shutil.copytree("demo", "assemblies/demo_40")
    >>> study = bylot.run_study("assemblies", "studied", ["maxent", "leximin"], stop_after=0)
    >>> [(each.name, each.seats, each.finished) for each in study.instances]
    [('demo_40', 40, False)]
    """
    began = time.monotonic()
    checkpoints = CheckpointStore(Path(out))
    if stop_after is not None and not stop_after >= 0:
        raise InputError(Fault.of(Message("bad-stop", seconds=stop_after)))
    if workers is not None and workers < 1:
        raise InputError(Fault.of(Message("bad-workers", workers=workers)))
    seed = checkpoints.seed if seed is None else seed
    settings = settings_from(
        methods,
        seed,
        panels,
        held_out,
        manipulation,
        approximate,
        time_limit,
        held_out_methods,
        rough_fits,
    )
    problems = read_instances(Path(folder), only, first, household)
    order = in_order(list(problems), first, None if only else settings.seed)
    run = Run(listener=progress)
    state = _StudyState(
        checkpoints, settings, {name: problems[name] for name in order}, report, run
    )
    end = math.inf if stop_after is None else began + stop_after
    names = (name for name in order if name in first or time.monotonic() < end)
    if workers is not None:
        most_running: float = workers
    elif executor is None:
        most_running = run.threads
    elif stop_after is None:
        most_running = math.inf  # Nothing will be left out, so the executor may queue it all.
    else:
        most_running = capacity(executor) or run.threads
    with _submitting(executor, workers or run.threads) as submit:
        _work(state, names, submit, most_running)
    return state.publish()


class _StudyState:
    """The jobs of each instance, and their results so far."""

    def __init__(
        self,
        checkpoints: CheckpointStore,
        settings: Settings,
        problems: Mapping[str, Problem],
        report: Callable[[Study], str] | None,
        run: Run,
    ) -> None:
        self._checkpoints = checkpoints
        self._settings = settings
        self._problems = problems
        self._report = report
        self._run = run
        self._next_rewrite = 0.0
        pools = {name: Pool.of(problem) for name, problem in problems.items()}
        self._jobs = {name: jobs_for(pool, settings, name) for name, pool in pools.items()}
        checkpoints.begin(settings, {name: pool.digest() for name, pool in pools.items()})
        self._results = {
            job: result
            for name, jobs in self._jobs.items()
            for job in jobs
            if (result := checkpoints.result(name, job)) is not None
        }
        self._total = sum(map(len, self._jobs.values()))
        if self._results:
            run.note(Message("study.resuming", over=len(self._results), jobs=self._total))

    def waiting(self, name: str) -> list[Job]:
        return [job for job in self._jobs[name] if job not in self._results]

    def report_progress(self) -> None:
        self._run.report("running-jobs", len(self._results), self._total)

    def collect(self, name: str, job: Job, future: "Future[Result]") -> None:
        """Take in a job that is over. If the executor lost it, a later run will do it again."""
        error = CancelledError() if future.cancelled() else future.exception()
        if error is not None:
            if (ending := permanent_failure(error)) is not None:
                raise BylotError(Message("study-stopped", reason=ending)) from error
            cause = Message("job.cancelled") if future.cancelled() else type(error).__name__
            self._results[job] = failure("failed", Message("job.lost", cause=cause), 0.0)
        else:
            self._results[job] = future.result()
            self._checkpoints.save(name, job, future.result())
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
        for name, content in csv_files(study).items():
            self._checkpoints.write(name, content)
        if self._report is not None:
            self._checkpoints.write("report.html", self._report(study).encode())
        self._next_rewrite = began + (time.monotonic() - began) * _WORK_A_REWRITE
        return study

    def _instance(self, name: str) -> Instance:
        problem = self._problems[name]
        results = [(job, self._results[job]) for job in self._jobs[name] if job in self._results]
        return Instance(
            name=name,
            people=len(problem.ids),
            seats=problem.size,
            features=len(problem.features),
            values=len(problem.quotas),
            comparison=comparison_of(problem, self._settings, results),
            finished=not self.waiting(name),
        )


def _work(state: _StudyState, names: Iterator[str], submit: Submit, most_running: float) -> None:
    """Submit whole instances, one after another, and take in their jobs as they end."""
    running: dict[Future[Result], tuple[str, Job]] = {}
    try:
        while True:
            while len(running) < most_running and (name := next(names, None)) is not None:
                for job in state.waiting(name):
                    running[_submitted(submit, job)] = name, job
            if not running:
                return
            state.report_progress()
            wait(running, 1.0, FIRST_COMPLETED)
            # `wait` overlooks a future that was cancelled before it began.
            for future in [future for future in running if future.done()]:
                name, job = running.pop(future)
                state.collect(name, job, future)
    finally:
        for future in running:
            future.cancel()


def _submitted(submit: Submit, job: Job) -> "Future[Result]":
    try:
        return submit(job)
    except Exception as error:
        ending = permanent_failure(error) or Message("executor-refused", error=str(error))
        raise BylotError(Message("study-stopped", reason=ending)) from error


@contextmanager
def _submitting(executor: Executor | None, workers: int) -> Iterator[Submit]:
    if executor is not None:
        yield lambda job: executor.submit(perform_apart, job)
        return
    with ThreadPoolExecutor(workers) as threads, closing(WorkerPool()) as pool:
        yield lambda job: threads.submit(pool.perform, job)
