"""The chain of records that leads to a panel: extending it, and checking it.

A pick follows its lottery, and a replacement follows the record of the panel that it mends. Each
record states the digest of the one before it, so none can be changed or left out unnoticed.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.progress import Run
from bylot.core.results import Panel
from bylot.core.stored import Data, require
from bylot.procedure.plan import StoredPlan
from bylot.records.audit import Audit
from bylot.records.documents import RECORD
from bylot.records.record import Record
from bylot.records.replacing import Replacing
from bylot.records.roster import Keys, Roster
from bylot.records.row_order import may_be_renumbered
from bylot.records.same_people import changes_between
from bylot.records.sitting import Sitting


class Link(NamedTuple):
    """What a replacement's record takes over from the one before it."""

    earlier: tuple[Data, ...] = ()
    carried: tuple[str, ...] = ()
    """The people of the earlier roster, in its order, by their folded ids now."""
    keys: Keys | None = None

    @property
    def previous(self) -> str | None:
        """The digest of the record before."""
        return self.earlier[-1]["digest"] if self.earlier else None


def link_to(sitting: Sitting, run: Run) -> Link:
    """The link to this panel's record. It is empty unless there is one that `verify` would pass."""
    tables = sitting.tables
    if tables is None or tables.folder is None or tables.record is None:
        return Link()
    before = tables.record
    file = str(Path(tables.folder, RECORD))
    problem = sitting.problem
    if before.problem.household and not problem.household_columns:
        message = Message("forgotten-household", columns=",".join(before.problem.household))
        raise InputError(Fault.of(message, file))
    new_ids = {old: fold(new) for old, new in sitting.recognition.new_ids().items()}
    withdrawn = sitting.ids(sitting.withdrawn)
    same_reserves = _keeps_reserves(before, new_ids, sitting.ids(sitting.reserves), withdrawn)
    if not same_reserves or not _starts_from(
        before, new_ids, sitting.ids(sitting.members), withdrawn
    ):
        run.note(Message("chain", file=file))
        return Link()
    if before.roster is None:
        return Link(before.chain())
    keys = sitting.recognition.keys
    if keys is None:
        run.note(Message("chain.edited", file=file))
        return Link()
    carried = tuple(new_ids.get(person, person) for person in before.roster.ids)
    kept = Roster.of(problem, (), carried, keys)
    renumbered = may_be_renumbered(before.problem, Fingerprint.of(problem), problem)
    if others := changes_between(before.roster, kept, renumbered).others:
        run.note(Message("chain.unproved", file=file, people=others))
        return Link()
    return Link(before.chain(), carried, keys)


def check_chain(chain: Sequence[Record], audit: Audit) -> None:
    """Check that each record agrees with itself and follows the one before it, oldest first."""
    for record in chain:
        _check_record(record, audit)
    first = chain[0]
    require(first.previous is None, "The record that it follows is missing.")
    require(first.kind != "pick", "A pick must follow a lottery.")
    commitments = [record.plan_digest for record in chain if _is_committed_replacement(record)]
    if len(set(commitments)) < len(commitments):
        audit.fail(Message("changed-record.drawn-twice"))
    for before, record in pairwise(chain):
        _check_link(before, record, audit)
    if first.kind == "replacement":
        audit.unchecked.append(Message("unchecked.first-panel"))


def drawn_from_pool(record: Record) -> set[str]:
    """The folded ids of a replacement's new members who were not reserves."""
    return _folded(record.new).difference(_waiting_before(record))


def _check_record(record: Record, audit: Audit) -> None:
    """The record and its plan have the digests that it states, and it repeats its plan truly."""
    require(not record.earlier, "An earlier record may not have its own.")
    plan = record.read_plan()
    if plan.digest != record.plan_digest:  # Stop here: replaying it could take for ever.
        message = Message("changed-record.plan", kind=record.kind_in_words, digest=plan.digest)
        raise InputError(Fault.of(message, str(audit.file)))
    if record.sealed().digest != record.digest:
        audit.fail(Message("changed-record.digest", kind=record.kind_in_words))
    if record.method != plan.method or record.exact != plan.exact:
        audit.fail(Message("changed-record.method", kind=record.kind_in_words))
    stored = StoredPlan.parse(record.plan)
    require(record.procedure == stored.procedure, "It names another procedure than its plan.")
    if record.roster is not None and set(record.roster.ids) != _folded(record.people()):
        audit.fail(Message("changed-record.roster-ids", kind=record.kind_in_words))
    # A replacement's plan is for the vacant seats alone. Replaying it checks that.
    if record.kind != "replacement" and stored.problem.differences(record.problem):
        audit.fail(Message("changed-record.files", kind=record.kind_in_words))
    if (replacing := Replacing.read(stored)) is not None:
        require(record.kind == "replacement", f"A {record.kind} cannot have a replacement's plan.")
        _check_against_plan(record, replacing, audit)
    elif record.kind == "replacement":
        is_old = record.format < 3 and not stored.committed
        require(is_old, 'The plan of a replacement must have "replacing".')


def _check_against_plan(record: Record, replacing: Replacing, audit: Audit) -> None:
    """A replacement is of the panel, the withdrawals and the reserves that its plan fixed."""
    new = _folded(record.new)
    if record.previous != replacing.previous:
        audit.fail(Message("changed-record.other-previous"))
    if replacing.problem.differences(record.problem):
        audit.fail(Message("changed-record.files", kind=record.kind_in_words))
    differing = (_folded(record.members) - new) ^ set(replacing.sitting)
    differing |= _folded(record.withdrawn) ^ set(replacing.withdrawn)
    if differing:
        audit.fail(Message("changed-record.unplanned", people=sorted(differing)))
    if swapped := _folded(record.reserves) ^ (set(replacing.reserves) - new):
        audit.fail(Message("changed-record.reserves", people=sorted(swapped)))


def _is_committed_replacement(record: Record) -> bool:
    return record.kind == "replacement" and record.read_plan().committed


def _check_link(before: Record, record: Record, audit: Audit) -> None:
    """A pick is from the lottery before it, and a replacement mends the panel before it."""
    require(record.previous == before.digest, "It does not follow the record before it.")
    require(record.format >= before.format, "It has an earlier format than the record before it.")
    if record.kind == "pick":
        same_list = record.plan_digest == before.plan_digest and record.seed == before.seed
        require(before.kind == "lottery" and same_list, "A pick must follow its lottery.")
        return
    require(record.kind == "replacement", f"A {record.kind} cannot follow another record.")
    new_ids = {}
    if before.roster is not None and record.roster is not None:
        require(len(record.roster.ids) >= len(before.roster.ids), "Its roster has lost people.")
        new_ids = dict(zip(before.roster.ids, record.roster.ids, strict=False))
    new = _folded(record.new)
    sitting = [person for person in record.members or () if fold(person) not in new]
    if not _starts_from(before, new_ids, sitting, record.withdrawn or ()):
        audit.fail(Message("changed-record.start"))
    if not _keeps_reserves(before, new_ids, _waiting_before(record), record.withdrawn or ()):
        audit.fail(Message("changed-record.other-reserves"))
    if never_seated := _folded(record.withdrawn) - _renamed(before.people(), new_ids):
        audit.unchecked.append(Message("unchecked.never-seated", people=len(never_seated)))


def _starts_from(
    before: Record, new_ids: Mapping[str, str], sitting: Iterable[str], withdrawn: Iterable[str]
) -> bool:
    """Whether just the members of `before` who have not withdrawn still sit, and none came back."""
    gone = _folded(withdrawn)
    return (
        before.members is not None
        and _renamed(before.members, new_ids) - gone == _folded(sitting)
        and _renamed(before.withdrawn, new_ids) <= gone
    )


def _keeps_reserves(
    before: Record, new_ids: Mapping[str, str], waiting: Iterable[str], withdrawn: Iterable[str]
) -> bool:
    """Whether just the reserves of `before` who have not withdrawn still wait."""
    return _renamed(before.reserves, new_ids) - _folded(withdrawn) == _folded(waiting)


def _waiting_before(record: Record) -> Panel:
    replacing = Replacing.read(StoredPlan.parse(record.plan))
    return () if replacing is None else replacing.reserves


def _renamed(ids: Iterable[str] | None, new_ids: Mapping[str, str]) -> set[str]:
    return {new_ids.get(person, person) for person in _folded(ids)}


def _folded(ids: Iterable[str] | None) -> set[str]:
    return set(map(fold, ids or ()))
