"""Pool against quotas against panel, for each feature."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import quoted
from bylot.core.problem import Problem
from bylot.core.results import Panel

_LINES_AT_ONCE = 200


@dataclass(frozen=True, slots=True)
class Row:
    """One value. Over a single panel, `fewest` and `most` are the same."""

    value: str
    people: int
    min: int
    max: int
    fewest: int
    most: int


@dataclass(frozen=True, slots=True)
class Balance:
    feature: str
    rows: tuple[Row, ...]
    widest: float
    """The largest share of the pool or of the seats that its picture has to show."""


def balances(problem: Problem, panels: Sequence[Panel]) -> list[Balance]:
    """Each feature's table. The page says that the panels are valid, so this checks that too."""
    fewest, most = _seat_ranges(problem, panels)
    people = np.bincount(problem.codes.ravel(), minlength=len(problem.quotas))
    tables: dict[str, list[Row]] = {feature: [] for feature in problem.features}
    for place, quota in enumerate(problem.quotas):
        seats = int(fewest[place]), int(most[place])
        if seats[0] < quota.min or seats[1] > quota.max:
            raise mismatch(f"It misses the quota {quoted(f'{quota.feature} {quota.value}')}.")
        row = Row(quota.value, int(people[place]), quota.min, quota.max, *seats)
        tables[quota.feature].append(row)
    return [Balance(name, tuple(rows), _widest(problem, rows)) for name, rows in tables.items()]


def mismatch(reason: str) -> InputError:
    """The error for a result that was drawn from something else."""
    message = (
        f"The result is not from this pool and these quotas. {reason} "
        "Give the problem that it was drawn from."
    )
    return InputError(Fault("other-problem", message))


def _widest(problem: Problem, rows: Sequence[Row]) -> float:
    seats = min(problem.size, max(row.max for row in rows))
    return max(seats / problem.size, max(row.people for row in rows) / len(problem.ids))


def _seat_ranges(problem: Problem, panels: Sequence[Panel]) -> tuple[IntArray, IntArray]:
    """The fewest and the most seats that each value has in any of the panels."""
    if any(len(panel) != problem.size for panel in panels):
        raise mismatch(f"Its number of seats is not {problem.size:,}.")
    places = {person: place for place, person in enumerate(problem.ids)}
    values = len(problem.quotas)
    step = _LINES_AT_ONCE
    fewest = np.full(values, problem.size, np.int64)
    most = np.zeros(values, np.int64)
    for start in range(0, len(panels), step):
        seated = map(places.__getitem__, chain.from_iterable(panels[start : start + step]))
        try:
            members = np.fromiter(seated, np.int64).reshape(-1, problem.size)
        except KeyError as error:
            raise mismatch(f"The pool has no id {quoted(str(error.args[0]))}.") from None
        if not np.diff(np.sort(problem.households[members])).all():
            raise mismatch("It gives one household two seats.")
        lines = problem.codes[members]
        seats = np.array([np.bincount(line.ravel(), minlength=values) for line in lines])
        fewest = np.minimum(fewest, seats.min(0))
        most = np.maximum(most, seats.max(0))
    return fewest, most
