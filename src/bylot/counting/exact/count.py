"""The number of valid panels, to the last digit."""

from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.counting.exact.halves import count_by_halves, halves_seconds
from bylot.counting.exact.layers import binding_only
from bylot.counting.exact.schedule import cheapest_schedule
from bylot.counting.exact.table import count_by_table
from bylot.procedure.presolve import presolve

BUDGET = 4.0
"""Seconds on one core, as the cost model reckons them. The clock is never read."""


def exact_count(coded: Coded, run: Run, budget: float = BUDGET) -> int | None:
    """Count the valid panels by the cheaper of a table and enumeration.

    Parameters
    ----------
    coded : Coded
        The problem.
    run : Run
        The deadline and the listener.
    budget : float
        The most seconds that the cost model may forecast. With the default, a pool of up to 25
        people is always counted.

    Returns
    -------
    int or None
        None if counting would take more than the budget or 1 GB. That is decided before counting
        starts, from the problem alone.
    """
    reduced = presolve(coded)
    if reduced is None:
        return 0
    if reduced.coded.size == 0:
        return 1
    rest = binding_only(coded, reduced)
    schedule = cheapest_schedule(rest)
    by_halves = halves_seconds(rest)
    if schedule is not None and schedule.seconds <= min(budget, by_halves):
        return count_by_table(schedule, run)
    return count_by_halves(rest, run) if by_halves <= budget else None
