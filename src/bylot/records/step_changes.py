"""What changed in the files between two steps of a chain, which a verifier should hear of.

Each step may fit its own files, so none of this fails a result. Yet whoever changes the pool
between two steps can choose who is left to be drawn, or whom an id means.
"""

from collections.abc import Collection, Iterator, Sequence

from bylot.core.canonical.folding import fold
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.records.cells import (
    People,
    cells_of,
    feature_headings,
    headings_of,
    identifying_headings,
    with_moved_names,
)
from bylot.records.published import other_rules
from bylot.records.readings import plan_of
from bylot.records.record import Record
from bylot.records.row_order import may_be_renumbered
from bylot.records.seals import name_headings


def remarks_on_changes(
    chain: Sequence[Record], problems: Sequence[Problem | None]
) -> Iterator[Message]:
    """The changes before each record. `problems` has the problem of each, where it was found."""
    for place in range(1, len(chain)):
        number = place + 1
        before = chain[place - 1]
        record = chain[place]
        if differences := before.problem.differences(record.problem):
            yield Message("unchecked.changed-files", number=number, differences=differences)
        if rules := other_rules(plan_of(before).rules, plan_of(record).rules):
            yield Message("unchecked.changed-rules", number=number, rules=rules)
        earlier = problems[place - 1]
        later = problems[place]
        if earlier is None or later is None or earlier.rows is later.rows:
            continue
        if not may_be_renumbered(before.problem, record.problem, later):
            yield from _changed_people(earlier, later, number)


def _changed_people(earlier: Problem, later: Problem, number: int) -> Iterator[Message]:
    then = cells_of(earlier)
    now = cells_of(later)
    if lost := [person for person in earlier.ids if fold(person) not in now]:
        yield Message("unchecked.lost-people", number=number, people=lost, count=len(lost))
    if moved := with_moved_names(then, now, name_headings(earlier)):
        yield Message("unchecked.moved-names", number=number, people=_spelt(later, moved))
    shared = headings_of(then.values()) & headings_of(now.values())
    telling = identifying_headings(earlier, then) | feature_headings(earlier, shared)
    for heading in sorted(shared & (telling | name_headings(earlier))):
        if changed := _spelt(later, _changed_in(heading, then, now)):
            yield Message("unchecked.changed-cells", number=number, column=heading, people=changed)


def _changed_in(heading: str, then: People, now: People) -> set[str]:
    both = then.keys() & now.keys()
    return {person for person in both if then[person].get(heading) != now[person].get(heading)}


def _spelt(problem: Problem, people: Collection[str]) -> list[str]:
    return [person for person in problem.ids if fold(person) in people]
