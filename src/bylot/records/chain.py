"""The chain of records that leads to a panel: extending it, and checking it.

A pick follows its lottery, and a replacement follows the record of the panel that it mends. Each
record states the digest of the one before it, so none can be changed or left out unnoticed.
"""

import os
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.progress import Run
from bylot.core.stored import DamagedError, Data, require
from bylot.procedure.plan import StoredPlan
from bylot.records.audit import Audit
from bylot.records.documents import RECORD, damaged, read_document
from bylot.records.record import Record
from bylot.records.sitting import Sitting


def earlier_records(sitting: Sitting, run: Run) -> tuple[Data, ...]:
    """The records that lead up to this panel, if it came from a result's folder."""
    if sitting.folder is None or not os.path.lexists(file := Path(sitting.folder, RECORD)):
        return ()
    try:
        before = Record.parse_intact(read_document(file))
    except DamagedError as error:
        raise InputError(damaged(error, file)) from None
    problem = sitting.problem
    if before.problem.household and not problem.household_columns:
        message = Message("forgotten-household", columns=",".join(before.problem.household))
        raise InputError(Fault.of(message, str(file)))
    members = (problem.ids[place] for place in sitting.members)
    withdrawn = (problem.ids[place] for place in sitting.withdrawn)
    if not _starts_from(before, members, withdrawn):
        run.note(Message("chain", file=str(file)))
        return ()
    return before.chain()


def check_chain(chain: Sequence[Record], audit: Audit) -> None:
    """Check that each record agrees with itself and follows the one before it, oldest first."""
    for record in chain:
        _check_record(record, audit)
    first = chain[0]
    require(first.previous is None, "The record that it follows is missing.")
    require(first.kind != "pick", "A pick must follow a lottery.")
    for before, record in pairwise(chain):
        _check_link(before, record, audit)
    if first.kind == "replacement":
        audit.unchecked.append(Message("unchecked.first-panel"))


def _check_record(record: Record, audit: Audit) -> None:
    """The record and its plan have the digests that it states, and it repeats its plan truly."""
    require(not record.earlier, "An earlier record may not have its own.")
    plan = record.read_plan()
    if plan.digest != record.plan_digest:  # Stop here: replaying it could take for ever.
        message = Message("changed-record.plan", kind=record.kind, digest=plan.digest)
        raise InputError(Fault.of(message, str(audit.file)))
    if record.sealed().digest != record.digest:
        audit.fail(Message("changed-record.digest", kind=record.kind))
    if record.method != plan.method or record.exact != plan.exact:
        audit.fail(Message("changed-record.method", kind=record.kind))
    planned = StoredPlan.parse(record.plan).problem
    # A replacement's plan is for the vacant seats alone. Replaying it checks that.
    if record.kind != "replacement" and planned.differences(record.problem):
        audit.fail(Message("changed-record.files", kind=record.kind))


def _check_link(before: Record, record: Record, audit: Audit) -> None:
    """A pick is from the lottery before it, and a replacement mends the panel before it."""
    require(record.previous == before.digest, "It does not follow the record before it.")
    if record.kind == "pick":
        same_list = record.plan_digest == before.plan_digest and record.seed == before.seed
        require(before.kind == "lottery" and same_list, "A pick must follow its lottery.")
        return
    require(record.kind == "replacement", f"A {record.kind} cannot follow another record.")
    new = _folded(record.new)
    sitting = [person for person in record.members or () if fold(person) not in new]
    if not _starts_from(before, sitting, record.withdrawn or ()):
        audit.fail(Message("changed-record.start"))
    never_seated = _folded(record.withdrawn) - _folded(before.members) - _folded(before.withdrawn)
    if never_seated:
        audit.unchecked.append(Message("unchecked.never-seated", people=len(never_seated)))


def _starts_from(before: Record, sitting: Iterable[str], withdrawn: Iterable[str]) -> bool:
    """Whether just the members of `before` who have not withdrawn still sit, and none came back."""
    gone = _folded(withdrawn)
    return (
        before.members is not None
        and _folded(before.members) - gone == _folded(sitting)
        and _folded(before.withdrawn) <= gone
    )


def _folded(ids: Iterable[str] | None) -> set[str]:
    return set(map(fold, ids or ()))
