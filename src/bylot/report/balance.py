"""Pool against quotas against panel, for each feature."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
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
        if fewest[place] < quota.min or most[place] > quota.max:
            raise mismatch(Message("mismatch.quota", quota=f"{quota.feature} {quota.value}"))
        row = Row(
            value=quota.value,
            people=int(people[place]),
            min=quota.min,
            max=quota.max,
            fewest=int(fewest[place]),
            most=int(most[place]),
        )
        tables[quota.feature].append(row)
    return [Balance(name, tuple(rows), _widest(problem, rows)) for name, rows in tables.items()]


def mismatch(reason: Message) -> InputError:
    """The error for a result that was drawn from something else."""
    return InputError(Fault.of(Message("other-problem", reason=reason)))


def _widest(problem: Problem, rows: Sequence[Row]) -> float:
    seats = min(problem.size, max(row.max for row in rows))
    return max(seats / problem.size, max(row.people for row in rows) / len(problem.ids))


def _seat_ranges(problem: Problem, panels: Sequence[Panel]) -> tuple[IntArray, IntArray]:
    """The fewest and the most seats that each value has in any of the panels."""
    if any(len(panel) != problem.size for panel in panels):
        raise mismatch(Message("mismatch.seats", size=problem.size))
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
            raise mismatch(Message("mismatch.id", person=str(error.args[0]))) from None
        if not np.diff(np.sort(problem.households[members])).all():
            raise mismatch(Message("mismatch.household"))
        lines = problem.codes[members]
        seats = np.array([np.bincount(line.ravel(), minlength=values) for line in lines])
        fewest = np.minimum(fewest, seats.min(0))
        most = np.maximum(most, seats.max(0))
    return fewest, most
