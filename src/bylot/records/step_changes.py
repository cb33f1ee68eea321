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
    Cells,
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
        then = cells_of(earlier)
        now = cells_of(later)
        if exchanged := _spelt(later, _exchanged_names(before, record, then, now)):
            yield Message("other-names.between-steps", number=number, people=exchanged)
        elif not _has_new_ids(before, record, later):
            yield from _changed_people(earlier, later, number)


def _has_new_ids(before: Record, record: Record, later: Problem) -> bool:
    kept = all(old == new for old, new in _places(before, record))
    return not kept or may_be_renumbered(before.problem, record.problem, later)


def _places(before: Record, record: Record) -> Iterator[tuple[str, str]]:
    """The earlier and the later id of everyone in the earlier roster."""
    if before.roster is not None and record.roster is not None:
        yield from zip(before.roster.ids, record.roster.ids, strict=False)


def _exchanged_names(before: Record, record: Record, then: People, now: People) -> set[str]:
    """The later ids of those in the roster who took another's name, while another took theirs."""
    shared = headings_of(then.values()) & headings_of(now.values())
    columns = [heading for heading in headings(before.seal, "name") if heading in shared]

    def name(cells: Cells) -> tuple[str, ...]:
        return tuple(cells.get(heading, "") for heading in columns)

    all_earlier = set(filter(any, map(name, then.values())))
    all_later = set(filter(any, map(name, now.values())))
    exchanged = set()
    for old, new in _places(before, record):
        was = name(then.get(old, {}))
        became = name(now.get(new, {}))
        if was != became and became in all_earlier and was in all_later:
            exchanged.add(new)
    return exchanged


def _changed_people(earlier: Problem, later: Problem, number: int) -> Iterator[Message]:
    then = cells_of(earlier)
    now = cells_of(later)
    if lost := [person for person in earlier.ids if fold(person) not in now]:
        yield Message("unchecked.lost-people", number=number, people=lost, count=len(lost))
    shared = headings_of(then.values()) & headings_of(now.values())
    if moved := with_moved_names(then, now, name_headings(earlier)):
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
