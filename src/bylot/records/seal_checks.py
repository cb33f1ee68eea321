"""Whether each id still means the person whom a plan or a record sealed.

Specification: record-format.md, "The seal".
"""

from collections.abc import Callable, Collection
from dataclasses import replace

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Progress
from bylot.core.results import Plan, plan_data
from bylot.procedure.plan import StoredPlan
from bylot.records.audit import Audit
from bylot.records.cells import cells_of, headings_of
from bylot.records.published import other_rules
from bylot.records.record import Record
from bylot.records.roster import label_of
from bylot.records.seals import Comparison, Seal, compare, headings, name_headings, without_copy


def require_sealed(
    plan: Plan, problem: Problem, listener: Callable[[Progress], None] | None
) -> None:
    """Before a committed plan is drawn from: raise `InputError` if the result would not verify."""
    stored = StoredPlan.parse(plan_data(plan))
    if rules := other_rules(stored.rules, problem.rules):
        raise InputError(Fault.of(Message("other-rules.at-draw", rules=rules)))
    found = compare(stored.seal, problem)
    columns = _swapped(found) + headings(found.changed, "name")
    if name_headings(problem).difference(headings(stored.seal)):  # A new heading may hide a change.
        columns += headings(found.lacking, "name")
    if columns:
        raise InputError(Fault.of(Message("other-names.at-draw", columns=columns)))
    if listener is not None and (columns := headings(found.differing)):
        note = Message("changed-since-commitment", columns=columns)
        listener(Progress(note.code, note=note))


def check_seal(
    seal: Seal,
    kind: str,
    problem: Problem,
    published: bool,
    audit: Audit,
    new_names: Collection[str] = (),
) -> None:
    """A changed name fails if a digest was `published`. People who changed places always do.

    If names were later sealed under the headings `new_names`, a lacking one must be among those.
    """
    found = compare(seal, problem)
    if new_names:
        lacking = tuple(column for column in found.lacking if column.kind == "name")
        found.changed.extend(without_copy(lacking, problem, new_names))
        found = found._replace(lacking=[one for one in found.lacking if one not in lacking])
    if swapped := _swapped(found):
        audit.fail(Message("other-names.moved", columns=swapped, kind=kind))
    names = headings(found.changed, "name")
    if names and published:
        audit.fail(Message("other-names.changed", columns=names, kind=kind))
    elif names:
        audit.unchecked.append(Message("unchecked.changed-names", columns=names, kind=kind))
    if details := [one for one in headings(found.differing) if one not in swapped + names]:
        audit.unchecked.append(Message("unchecked.changed-details", columns=details, kind=kind))
    if found.lacking:
        audit.unchecked.append(
            Message("unchecked.lacking-columns", columns=headings(found.lacking))
        )
    if found.same:
        audit.checked.append(Message("checked.seal", columns=headings(found.same)))


def check_seals(record: Record, problem: Problem, published: bool, audit: Audit) -> None:
    """Check a record's own seal, and its plan's if the pool was corrected between the two."""
    plan = StoredPlan.parse(record.plan)
    new_names = [one for one in headings(record.seal, "name") if one not in headings(plan.seal)]
    if plan.committed and plan.format >= 3 and new_names and not headings(plan.seal, "name"):
        audit.unchecked.append(Message("unchecked.unsealed-names", columns=new_names))
    own = audit
    if plan.seal not in ((), record.seal):
        check_seal(plan.seal, Message("record-kind.plan"), problem, published, audit, new_names)
        own = replace(audit, checked=[])  # What holds is said of the plan's, which was published.
    check_seal(record.seal, record.kind_in_words, problem, published, own)


def check_earlier_roster(record: Record, problem: Problem, audit: Audit) -> None:
    """Only its roster leads from an earlier pool to a later one, so that must be of its pool."""
    if record.roster is None or not record.seal or not is_whole(record.seal, problem):
        return
    people = cells_of(problem)
    given = set(map(label_of, headings_of(people.values())))
    has_columns = given.issuperset(column.label for column in record.roster.columns)
    rows = [people.get(person, {}) for person in record.roster.ids]
    if has_columns and record.roster.open(rows) is None:
        audit.fail(Message("changed-record.roster"))


def is_whole(seal: Seal, problem: Problem) -> bool:
    """Whether the pool has every sealed column, unchanged."""
    return len(compare(seal, problem).same) == len(seal)


def _swapped(found: Comparison) -> list[str]:
    """Moved names, or any moved details where no names show that the ids are the same people."""
    kinds = ("name",) if headings(found.same, "name") else ("name", "detail")
    return headings(found.moved, *kinds)
