"""Several methods on one pool, one after another in this process."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from bylot.core.canonical.form import canonical_form
from bylot.core.errors import TimeLimitError
from bylot.core.findings import Comparison
from bylot.core.kernels import announcing_compilation
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.planning.existence import panel_or_raise, reduced_or_raise
from bylot.study.jobs import Job, Result, jobs_for, perform, settle
from bylot.study.naming import comparison_of
from bylot.study.pools import Pool


def compare(
    problem: Problem,
    methods: Iterable[str] | None = None,
    *,
    seed: str | None = None,
    panels: int = 10_000,
    held_out: bool = False,
    manipulation: int = 0,
    approximate: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Comparison:
    """Each method's fairness, diversity and entropy. Raises `NoPanelError` if no panel exists.

    `held_out` also drops each feature's quotas in turn. `manipulation` also lets that many people
    misreport. `approximate` gives up the exact law where one exact panel is forecast to take over
    a minute. `time_limit` is for each method in each experiment: one that fails or runs out of time
    has an outcome that says so, and the others go on.
    """
    settings = settle(methods, seed, panels, held_out, manipulation, approximate, time_limit)
    jobs = jobs_for(Pool.of(problem), settings)
    run = Run(threads, time_limit, progress)
    with suppress(TimeLimitError), announcing_compilation(run):
        coded = reduced_or_raise(problem, canonical_form(problem).coded, run).coded
        if coded.size:
            panel_or_raise(problem, coded, run)
    results = []
    for done, job in enumerate(jobs):
        task = Message("comparing", method=job.method, experiment=job.experiment)
        stage = Progress(task, done, len(jobs))
        results.append((job, _followed(job, stage, run)))
    return comparison_of(problem, settings, results)


def _followed(job: Job, stage: Progress, run: Run) -> Result:
    """Perform the job. An error from the listener is the caller's way to stop, not a failure."""
    stops: list[Exception] = []

    def relay(progress: Progress) -> None:
        try:
            if run.listener is not None:
                run.listener(progress if progress.note else replace(stage, work=progress.work))
        except Exception as stop:
            stops.append(stop)
            raise

    relay(stage)
    result = perform(job, run.threads, relay)
    if stops:
        raise stops[0]
    return result
