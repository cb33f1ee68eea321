"""What an organiser should know about a problem before drawing from it."""

from collections.abc import Callable

from bylot.core.canonical.form import canonical_form
from bylot.core.errors import InputError, NoPanelError
from bylot.core.kernels import announcing_compilation
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Check
from bylot.methods.registry import prepare
from bylot.planning.engines import EnginePlanner, unknown_procedure
from bylot.planning.existence import panel_or_raise, reduced_or_raise

_PANELS = 1000  # They only clear people of doubt. The solver decides about the rest.


def check(
    problem: Problem,
    *,
    procedure: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Check:
    """Find whether any panel meets the quotas. Nothing is drawn, and the answer never varies.

    Parameters
    ----------
    problem : Problem
        The pool, the quotas and the number of seats.
    procedure, threads, time_limit, progress : optional
        As for `prepare`.

    Returns
    -------
    Check
        With no panel, it says why and proposes a repair. Otherwise it names who can never be
        seated or always is, and forecasts the time of a draw.

    Examples
    --------
    >>> found = bylot.check(problem)
    >>> found.feasible, found.never
    (True, ())
    """
    run = Run(threads, time_limit, progress)
    if faults := unknown_procedure(procedure):
        raise InputError(*faults)

    def listen(news: Progress) -> None:
        # The walk's remarks are about its estimates, which are not used.
        if progress is not None and news.code != "mixing":
            progress(news)

    try:
        walk = prepare(
            problem,
            approximate=True,
            threads=threads,
            time_limit=run.seconds_left(),
            progress=listen,
        )
    except NoPanelError as error:
        return Check(False, error.faults, error.conflict, error.repair)
    chances = walk.chances("check", panels=_PANELS, time_limit=run.seconds_left())
    return Check(
        True, never=chances.never, always=chances.always, seconds=_forecast(problem, procedure, run)
    )


def check_feasible(problem: Problem, *, time_limit: float | None = None) -> None:
    """Do the first part of `check` alone, which is quick enough to ask after every edit.

    Parameters
    ----------
    problem : Problem
        The pool, the quotas and the number of seats.
    time_limit : float, optional
        In seconds.

    Raises
    ------
    NoPanelError
        With the conflict and a repair, unless some panel meets the quotas.

    Examples
    --------
    >>> people = [{"town": "Ayr"}, {"town": "Oban"}, {"town": "Oban"}]
    >>> quotas = [("town", "Ayr", 2, 2), ("town", "Oban", 0, 2)]
    >>> try:
    ...     bylot.check_feasible(bylot.Problem.from_records(people, quotas, 2))
    ... except bylot.NoPanelError as error:
    ...     print(error.faults[0].code)
    too-few-volunteers
    """
    panel_or_raise(problem, canonical_form(problem).coded, Run(time_limit=time_limit))


def _forecast(problem: Problem, procedure: str | None, run: Run) -> float:
    """The planner's model alone: no table is built and no pilot is run."""
    coded = reduced_or_raise(problem, canonical_form(problem).coded, run).coded
    if coded.size == 0:
        return 0.0
    run.report("forecasting")
    with announcing_compilation(run):
        return float(EnginePlanner(coded, None, lambda _: None, procedure).seconds(1, 1.0, run))
