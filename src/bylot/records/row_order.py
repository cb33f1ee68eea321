"""Whether a pool's rows are still under the ids that an earlier record knew them by.

Specification: record-format.md, "The order of a lottery's pool" and "The same people".
"""

from dataclasses import dataclass, replace

from bylot.core.canonical.digests import digest_of
from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.limits import MOST_PEOPLE
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.records.cells import People, cells_of, column_of, identifying_headings


@dataclass(frozen=True, slots=True)
class ColumnOrder:
    """Two digests of a whole column. Moving its cells changes the first alone."""

    heading: str
    by_id: str
    sorted: str

    @classmethod
    def of(cls, people: People, heading: str) -> "ColumnOrder":
        cells = [people[person].get(heading, "") for person in sorted(people)]
        return cls(heading, digest_of(cells).hex(), digest_of(sorted(cells)).hex())


def order_of(problem: Problem) -> tuple[ColumnOrder, ...]:
    """What a lottery keeps, since anyone in its pool may be picked."""
    people = cells_of(problem)
    headings = sorted(identifying_headings(problem, people))
    return tuple(ColumnOrder.of(people, heading) for heading in headings)


def require_order(order: tuple[ColumnOrder, ...] | None, problem: Problem) -> None:
    """Raise `InputError` if the ids on a lottery's lines mean other people in this pool."""
    people = cells_of(problem) if order else {}
    changed = []
    for stored in order or ():
        found = ColumnOrder.of(people, stored.heading)
        if found.by_id == stored.by_id:
            return
        if any(column_of(people, stored.heading)):
            changed.append(found.sorted == stored.sorted)
    if any(changed) or (changed and problem.id_column is None):
        raise InputError(Fault.of(Message("other-files.order")))


def keeps_rows(earlier: Fingerprint, problem: Problem) -> bool:
    """Whether the earlier pool's ids have the same values in this one, which may have grown."""
    if len(problem.ids) > earlier.people:
        numbers = set(_row_numbers(earlier.people))
        places = [place for place, person in enumerate(problem.ids) if fold(person) in numbers]
        if len(places) < earlier.people:  # Its ids were not row numbers.
            places = list(range(earlier.people))
        problem = replace(
            problem,
            ids=tuple(problem.ids[place] for place in places),
            codes=problem.codes[places],
            households=problem.households[places],
        )
    found = Fingerprint.of(problem)
    return (found.ids, found.values) == (earlier.ids, earlier.values)


def may_be_renumbered(earlier: Fingerprint, later: Fingerprint, problem: Problem) -> bool:
    """Whether two records of a chain that ends in this pool may mean other rows by one id."""
    if (earlier.ids, earlier.values) == (later.ids, later.values):
        return False
    if not _is_numbered(earlier) or not _is_numbered(later) or keeps_rows(earlier, problem):
        return False
    return earlier.id_column is None or later.people < earlier.people


def _is_numbered(pool: Fingerprint) -> bool:
    plausible = pool.people <= 2 * MOST_PEOPLE  # A forged record may claim any number.
    return plausible and pool.ids == digest_of(sorted(_row_numbers(pool.people))).hex()


def _row_numbers(people: int) -> list[str]:
    return [str(number + 1) for number in range(people)]
