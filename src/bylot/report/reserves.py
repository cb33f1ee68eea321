"""The reserves beside the panel, for each value."""

from collections import Counter
from dataclasses import dataclass

from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.quotas import Quota
from bylot.core.results import Draw
from bylot.report.balance import mismatch


@dataclass(frozen=True, slots=True)
class ReserveRow:
    """One value's members and reserves."""

    quota: Quota
    seats: int
    reserves: int
    minimum: int
    """The fewest reserves that it was to have. It is 0 after a replacement."""

    @property
    def relaxed(self) -> bool:
        return self.reserves < self.minimum

    @property
    def at_minimum(self) -> bool:
        """Whether one withdrawal would break the panel's quota."""
        return 0 < self.seats <= self.quota.min


def reserve_tables(problem: Problem, result: Draw) -> dict[str | None, list[ReserveRow]]:
    """The rows of each feature, and under None those of the assembly's groups."""
    places = {person: place for place, person in enumerate(problem.ids)}
    for person in result.reserves:
        if person not in places:
            raise mismatch(Message("mismatch.id", person=person))
    seats, reserves = (
        Counter(problem.codes[[places[person] for person in people]].ravel().tolist())
        for people in (result.members, result.reserves)
    )
    minima = result.reserve_minima or (0,) * len(problem.quotas)
    tables: dict[str | None, list[ReserveRow]] = {}
    for place, quota in enumerate(problem.quotas):
        row = ReserveRow(quota, seats[place], reserves[place], minima[place])
        tables.setdefault(quota.feature if quota.role == "value" else None, []).append(row)
    return tables
