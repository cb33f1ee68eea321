"""What an organiser should know about a problem before drawing from it."""

from collections.abc import Callable

import numpy as np

from bylot.core.arrays import BoolArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.form import canonical_form
from bylot.core.errors import InputError, NoPanelError
from bylot.core.kernels import announcing_compilation
from bylot.core.limits import LONG_WAIT
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Check
from bylot.core.stored import PROCEDURES
from bylot.planning.engines import START_UP, EnginePlanner, Outlook, unknown_procedure
from bylot.planning.existence import panel_or_raise, reduced_or_raise
from bylot.planning.walk.coverage import doubtful_people
from bylot.planning.widening import find_widening
from bylot.procedure.walk.neighbours import find_neighbours
from bylot.solver.certainty import prove_certain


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
        seated or always is, and forecasts the time of a draw. If that is over a minute, it looks
        for the smallest widening of the quotas that makes it quick.

    Examples
    --------
    >>> found = bylot.check(problem)
    >>> found.feasible, found.never
    (True, ())
    """
    run = Run(threads, time_limit, progress)
    if faults := unknown_procedure(procedure):
        raise InputError(*faults)

    def forecast(coded: Coded) -> Outlook:
        left = reduced_or_raise(problem, coded, run).coded
        if left.size == 0:
            return Outlook(PROCEDURES[0], START_UP, np.zeros(left.values))
        run.report("forecasting")
        return EnginePlanner(left, None, lambda _: None, procedure).outlook(run)

    with announcing_compilation(run):
        try:
            never, always = _certain_people(problem, run)
        except NoPanelError as error:
            return Check(False, error.faults, error.conflict, error.repair)
        outlook = forecast(canonical_form(problem).coded)
        is_slow = outlook.seconds > LONG_WAIT
        return Check(
            True,
            never=never,
            always=always,
            seconds=outlook.seconds,
            procedure=outlook.procedure,
            widening=find_widening(problem, outlook, forecast, run) if is_slow else None,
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


def _certain_people(problem: Problem, run: Run) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The ids of those in no valid panel, and of those in all. Raises `NoPanelError`."""
    form = canonical_form(problem)
    reduced = reduced_or_raise(problem, form.coded, run)
    left = reduced.coded
    always = np.isin(np.arange(form.coded.people), reduced.seated)
    never = ~always
    if left.size > 0:
        neighbours = find_neighbours(left, run)
        panel = panel_or_raise(problem, left, run, neighbours)
        unseen, unmissed = doubtful_people(left, neighbours, panel, run)
        never[reduced.people], always[reduced.people] = prove_certain(left, unseen, unmissed, run)

    def ids(people: BoolArray) -> tuple[str, ...]:
        return tuple(problem.ids[place] for place in np.sort(form.person_order[people]))

    return ids(never), ids(always)
