"""What changed in the files between two steps of a chain, which a verifier should hear of.

Each step may fit its own files. Yet whoever changes the pool between two steps can choose who is
left to be drawn, which is a warning, or whom a member's id means, which fails (sealing.md).
"""

from collections.abc import Collection, Iterator, Sequence

from bylot.core.canonical.folding import fold
from bylot.core.messages import Message, Severity
from bylot.core.problem import Problem
from bylot.records.audit import Audit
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
from bylot.records.seals import headings, name_headings


def check_changes(
    chain: Sequence[Record], problems: Sequence[Problem | None], audit: Audit
) -> None:
    """The changes before each record. `problems` has the problem of each, where it was found."""
    for change in _changes(chain, problems):
        if change.severity is Severity.ERROR:
            audit.fail(change)
        else:
            audit.unchecked.append(change)


def _changes(chain: Sequence[Record], problems: Sequence[Problem | None]) -> Iterator[Message]:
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
            yield from _changed_people(before, earlier, later, number)


def _changed_people(
    before: Record, earlier: Problem, later: Problem, number: int
) -> Iterator[Message]:
    then = cells_of(earlier)
    now = cells_of(later)
    if lost := [person for person in earlier.ids if fold(person) not in now]:
        yield Message("unchecked.lost-people", number=number, people=lost, count=len(lost))
    shared = headings_of(then.values()) & headings_of(now.values())
    sealed = with_moved_names(then, now, shared.intersection(headings(before.seal, "name")))
    if seated := sealed.intersection(before.roster.ids if before.roster else ()):
        yield Message("other-names.between-steps", number=number, people=_spelt(later, seated))
    elif moved := with_moved_names(then, now, name_headings(earlier)):
        yield Message("unchecked.moved-names", number=number, people=_spelt(later, moved))
    telling = identifying_headings(earlier, then) | feature_headings(earlier, shared)
    for heading in sorted(shared & (telling | name_headings(earlier))):
        if changed := _spelt(later, _changed_in(heading, then, now)):
            yield Message("unchecked.changed-cells", number=number, column=heading, people=changed)


def _changed_in(heading: str, then: People, now: People) -> set[str]:
    both = then.keys() & now.keys()
    return {person for person in both if then[person].get(heading) != now[person].get(heading)}


def _spelt(problem: Problem, people: Collection[str]) -> list[str]:
    return [person for person in problem.ids if fold(person) in people]
