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
from bylot.study.jobs import Job, Result, jobs_for, perform, settings_from
from bylot.study.outcomes import comparison_of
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
    """Measure what each of several methods would do with one pool. No panel is drawn for use.

    A job is one method in one experiment. One that fails or runs out of time has an outcome that
    says so, and the others go on. The same seed gives the same numbers, apart from the times.

    Parameters
    ----------
    problem : Problem
        The pool and the quotas.
    methods : iterable of str, optional
        Any of `METHODS` but "fair". By default "maxent", "fair-leximin", "fair-goldilocks",
        "leximin", "goldilocks" and "legacy". Plots set the first against each of the others.
    seed : str, optional
        Any text. By default, 256 bits from the operating system.
    panels : int, default 10_000
        The panels behind each estimate, from 20 to 1,000,000.
    held_out : bool, default False
        Also drop each feature's quotas in turn, and measure how often they are met anyway.
    manipulation : int, default 0
        Also search for what this many people can gain by misreporting their values, on 1, 2 and 4
        copies of the pool.
    approximate : bool, default False
        Give up the exact law in a job where one exact panel is forecast to take over 5 seconds.
    threads, progress
        As for `prepare`.
    time_limit : float, optional
        Seconds for each job.

    Returns
    -------
    Comparison
        An `Outcome` for each job.

    Raises
    ------
    InputError
        With every option that is wrong.
    NoPanelError
        If no panel meets the quotas.

    Notes
    -----
    The measures are those of sections 5.2 and 6 of *Maximally Random Sortition*. `Outcome` defines
    them.

    Examples
    --------
    >>> people = [{"area": "east"}] * 4 + [{"area": "west"}] * 8
    >>> town = bylot.Problem.from_records(people, [("area", "east", 2, 2), ("area", "west", 2, 2)])
    >>> comparison = bylot.compare(town, ["maxent", "legacy"], seed="1", panels=100)
    >>> for outcome in comparison.of("metrics"):
    ...     print(outcome.method, round(outcome.measures["minimum"].value, 3))
    maxent 0.25
    legacy 0.25
    """
    settings = settings_from(methods, seed, panels, held_out, manipulation, approximate, time_limit)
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
        results.append((job, _perform_with_progress(job, stage, run)))
    return comparison_of(problem, settings, results)


def _perform_with_progress(job: Job, stage: Progress, run: Run) -> Result:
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
