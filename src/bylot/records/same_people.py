"""Whether the people whom a replacement kept are those of the record before it.

Specification: record-format.md, "The same people".
"""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.records.audit import Audit
from bylot.records.cells import cells_of, headings_of
from bylot.records.earlier_folder import displaced, find_folder
from bylot.records.record import Record
from bylot.records.roster import Roster, label_of
from bylot.records.row_order import may_be_renumbered


class Changes(NamedTuple):
    """How the people of one roster appear in the next, by their ids in the next."""

    others: list[str]
    """Those who are not shown to be the same people."""
    corrected: list[str]
    """Those who are, though an identifying cell differs."""


def changes_between(before: Roster, after: Roster, renumbered: bool) -> Changes:
    """Compare two rosters. If the pool may have been `renumbered`, an id shows nothing."""
    changes = Changes([], [])
    for place, (old, new) in enumerate(zip(before.ids, after.ids, strict=False)):
        same, changed = before.compare(after, place)
        agreeing = sum(column.identifying for column in same)
        differing = sum(column.identifying for column in changed)
        by_cells = agreeing >= max(differing, 1)
        by_id = old == new and not renumbered and (agreeing > 0 or len(changed) <= 1)
        if not by_cells and not by_id:
            changes.others.append(new)
        elif differing or (changed and not agreeing):
            changes.corrected.append(new)
    return changes


def check_same_people(
    chain: Sequence[Record], everyone: Problem, outsiders: Collection[str], audit: Audit
) -> None:
    """Each replacement keeps the people before it, and the last record's are those of the pool."""
    for before, record in pairwise(chain):
        if record.kind == "replacement":
            _check_kept(before, record, everyone, audit)
    _check_against_pool(chain, everyone, outsiders, audit)


def _check_kept(before: Record, record: Record, everyone: Problem, audit: Audit) -> None:
    renumbered = may_be_renumbered(before.problem, record.problem, everyone)
    if before.roster is not None and record.roster is not None:
        others, corrected = changes_between(before.roster, record.roster, renumbered)
        if others:
            audit.fail(Message("changed-record.other-people", people=others))
        if corrected:
            audit.unchecked.append(Message("unchecked.corrected", people=corrected))
    elif renumbered:  # The fingerprints cannot tell that from a correction or a shorter list.
        is_its_pool = not record.problem.differences(Fingerprint.of(everyone))
        folder = find_folder(before, audit.file.parent) if is_its_pool else None
        if folder is not None and (others := displaced(folder, record, everyone)):
            audit.fail(Message("changed-record.renumbered", people=others, folder=folder.name))
        else:
            audit.unchecked.append(Message("unchecked.renumbered"))


def _check_against_pool(
    chain: Sequence[Record], everyone: Problem, outsiders: Collection[str], audit: Audit
) -> None:
    """Open the last roster with the pool, and any earlier one that has further columns."""
    last = chain[-1].roster
    if last is None:
        return
    pool = cells_of(everyone)
    if not pool.keys() >= set(last.ids):  # The replay names them.
        return
    is_kept = len(chain) > 1 and chain[-1].kind == "replacement"
    confirmed: set[str] = set()
    for roster in filter(None, (record.roster for record in reversed(chain))):
        labels = {column.label for column in roster.columns}
        identifying = {column.label for column in roster.columns if column.identifying}
        if roster is not last and identifying <= confirmed:
            continue
        people = last.ids[: len(roster.ids)]
        given = headings_of(pool[person] for person in people if person not in outsiders)
        if roster.open([pool[person] for person in people]) is not None:
            confirmed |= labels
            if roster is last and identifying:
                audit.checked.append(Message("checked.roster"))
        elif lacking := labels.difference(map(label_of, given)):
            audit.unchecked.append(_lacks(roster, lacking))
        elif is_kept:
            audit.fail(Message("changed-record.roster"))
            return
        else:
            audit.unchecked.append(Message("unchecked.roster"))


def _lacks(roster: Roster, labels: set[str]) -> Message:
    headings = [column.heading for column in roster.columns if column.label in labels]
    if named := sorted(filter(None, headings)):
        return Message("unchecked.roster-columns", columns=named)
    return Message("unchecked.roster-column")
