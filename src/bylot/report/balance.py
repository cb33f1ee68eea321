"""Population, pool, quotas and panel side by side, for each feature."""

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
    """One value, or one group. Over a single panel, `fewest` and `most` are the same."""

    value: str
    share: float | None
    """Of the population."""
    people: int
    min: int
    max: int
    fewest: int
    most: int


@dataclass(frozen=True, slots=True)
class Balance:
    feature: str | None
    """None for the table of groups."""
    rows: tuple[Row, ...]
    widest: float
    """The largest share that its picture has to show."""


def balances(problem: Problem, panels: Sequence[Panel], empty: int = 0) -> list[Balance]:
    """Each feature's table. The page says that the panels are valid, so this checks that too.

    A panel with `empty` seats may fall short of a minimum by as many.
    """
    fewest, most = _seat_ranges(problem, panels, problem.size - empty)
    people = np.bincount(problem.codes.ravel(), minlength=len(problem.quotas))
    tables: dict[str | None, list[Row]] = {}
    for place, quota in enumerate(problem.quotas):
        if fewest[place] + empty < quota.min or most[place] > quota.max:
            raise mismatch(Message("mismatch.quota", quota=quota.name))
        if quota.role == "rest":
            continue
        is_group = quota.role == "group"
        row = Row(
            value=quota.name if is_group else quota.value,
            share=quota.share,
            people=int(people[place]),
            min=quota.min,
            max=quota.max,
            fewest=int(fewest[place]),
            most=int(most[place]),
        )
        tables.setdefault(None if is_group else quota.feature, []).append(row)
    return [Balance(name, tuple(rows), _widest(problem, rows)) for name, rows in tables.items()]


def mismatch(reason: Message) -> InputError:
    """The error for a result that was drawn from something else."""
    return InputError(Fault.of(Message("other-problem", reason=reason)))


def _widest(problem: Problem, rows: Sequence[Row]) -> float:
    """A maximum of all the seats is no limit, so its bar may run off the scale."""
    seats = max(row.max if row.max < problem.size else max(row.min, row.most) for row in rows)
    people = max(row.people for row in rows)
    share = max(row.share or 0 for row in rows)
    return max(max(seats, 1) / problem.size, people / len(problem.ids), share)


def _seat_ranges(problem: Problem, panels: Sequence[Panel], size: int) -> tuple[IntArray, IntArray]:
    """The fewest and the most seats that each value has in any of the panels."""
    if any(len(panel) != size for panel in panels):
        raise mismatch(Message("mismatch.seats", size=size))
    places = {person: place for place, person in enumerate(problem.ids)}
    values = len(problem.quotas)
    step = _LINES_AT_ONCE
    fewest = np.full(values, problem.size, np.int64)
    most = np.zeros(values, np.int64)
    for start in range(0, len(panels), step):
        some = panels[start : start + step]
        seated = map(places.__getitem__, chain.from_iterable(some))
        try:
            members = np.fromiter(seated, np.int64).reshape(len(some), size)
        except KeyError as error:
            raise mismatch(Message("mismatch.id", person=str(error.args[0]))) from None
        if not np.diff(np.sort(problem.households[members])).all():
            raise mismatch(Message("mismatch.household"))
        lines = problem.codes[members]
        seats = np.array([np.bincount(line.ravel(), minlength=values) for line in lines])
        fewest = np.minimum(fewest, seats.min(0))
        most = np.maximum(most, seats.max(0))
    return fewest, most
