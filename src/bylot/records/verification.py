"""Checking a result against its record, its plan and the files that it was drawn from.

`_check_result` is the whole argument, in five steps. Each step adds to an `Audit` what it found to
hold, what differs, and what it could not check. A difference that makes the later steps pointless
is raised instead, as `InputError` or `DamagedError`, and `verify` adds that to the audit.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.limits import MOST_SEATS
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Lottery, Plan, Verification
from bylot.core.stored import DamagedError, require
from bylot.files.formats.source import StrPath
from bylot.files.readers import read_problem
from bylot.methods.sampler import Sampler
from bylot.procedure.plan import StoredPlan
from bylot.records.audit import Audit
from bylot.records.chain import check_chain
from bylot.records.documents import PLAN, RECORD, damaged, find_document, read_document
from bylot.records.folder_checks import check_folder
from bylot.records.law_checks import remarks_on_law
from bylot.records.record import Record
from bylot.records.replay import Replayed, follow, replay
from bylot.records.sitting import with_newcomers

_UNREAD = {
    "bad-encoding",
    "damaged-workbook",
    "empty-file",
    "locked-workbook",
    "missing-file",
    "missing-sheet",
    "newer-format",
    "not-a-table",
    "over-limit",
    "swapped-files",
    "unknown-encoding",
    "unreadable-file",
    "which-sheet",
}
"""With these faults a file was not read at all, which is no verdict on the record."""


@dataclass(frozen=True, slots=True)
class _Evidence:
    """What the verifier brings: the files, how to read them, and the published digest."""

    pool: StrPath
    quotas: StrPath
    size: int | None
    id_column: str | None
    household: str | Sequence[str]
    pool_sheet: str | None
    quota_sheet: str | None
    encoding: str | None
    digest: str | None

    def problem(self, recorded: Fingerprint) -> Problem:
        """Read the files, with the recorded options wherever the verifier gave none."""
        require(1 <= recorded.size <= MOST_SEATS, "Its number of seats is out of range.")
        try:
            return self._read(recorded, self.id_column or recorded.id_column)
        except InputError as error:
            if self.id_column or recorded.id_column != "id" or error.faults[0].code in _UNREAD:
                raise
        # A replacement's table adds the column "id" to a pool that has none.
        return self._read(recorded, None)

    def _read(self, recorded: Fingerprint, id_column: str | None) -> Problem:
        return read_problem(
            self.pool,
            self.quotas,
            recorded.size if self.size is None else self.size,
            id_column=id_column,
            household=self.household or recorded.household,
            pool_sheet=self.pool_sheet,
            quota_sheet=self.quota_sheet,
            encoding=self.encoding,
        )


def verify(
    path: StrPath,
    pool: StrPath,
    quotas: StrPath,
    size: int | None = None,
    *,
    id_column: str | None = None,
    household: str | Sequence[str] = (),
    digest: str | None = None,
    pool_sheet: str | None = None,
    quota_sheet: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Verification:
    """Replay a saved result, and all that led up to it, from the pool and the quotas.

    Parameters
    ----------
    path : path
        A result's folder, a `record.json` alone, or a plan that has not been drawn from.
    pool, quotas : path
        The files that it was made from. Their encoding, letter case and other columns do not
        matter, nor does the order of rows if the pool has ids.
    size, id_column, household : optional
        As for `read_problem`. They are not needed, since the record has them. Any that are given
        must lead to the same problem.
    digest : str, optional
        The published digest, which the plan of the first record must have.
    pool_sheet, quota_sheet, encoding : str, optional
        As for `read_problem`.
    threads, time_limit, progress
        As for `prepare`. A forged plan can be hopelessly slow, so give a time limit to a verifier
        that nobody watches.

    Returns
    -------
    Verification
        What holds, what differs and what was not checked. A result that fails raises nothing:
        test `verified`.

    Raises
    ------
    InputError
        If a file could not be read at all, or needs a newer bylot.
    TimeLimitError
        If the time limit comes first.

    Notes
    -----
    It checks, in this order, that:

    1. Each record has its stated digest, and follows the one before it.
    2. The pool and the quotas are the ones that the record describes.
    3. Each plan is sound, and with its seed gives the recorded panel or list.
    4. The tables in the folder agree with the record and the pool.
    5. The first plan has the published `digest`.

    It does not recheck that a method's chances are optimal. No record can show that the pool is
    true, that someone really withdrew, or that the seed was random.

    Examples
    --------
    >>> draw = bylot.prepare(problem).draw(seed="1")
    >>> bylot.write_result(problem, draw, "panel")
    >>> found = bylot.verify("panel", "demo/pool.csv", "demo/quotas.csv")
    >>> found.verified, found.kind
    (True, 'draw')
    >>> print(found.checked[1])
    The plan and the seed "1" give the 40 members drawn.
    """
    evidence = _Evidence(
        pool=pool,
        quotas=quotas,
        size=size,
        id_column=id_column,
        household=household,
        pool_sheet=pool_sheet,
        quota_sheet=quota_sheet,
        encoding=encoding,
        digest=digest,
    )
    file = find_document(path, RECORD, PLAN)
    folder = Path(path) if file != Path(path) else None
    run = Run(threads, time_limit, progress)
    audit = Audit(file)
    try:
        data = read_document(file)
        if file.name == RECORD or "kind" in data:
            _check_result(Record.parse(data), folder, evidence, audit, run)
        else:
            _check_plan(StoredPlan.parse(data), evidence, audit, run)
    except DamagedError as error:
        audit.faults.append(damaged(error, file))
    except InputError as error:
        if any(fault.code in _UNREAD for fault in error.faults):
            raise
        audit.faults += error.faults
    return audit.verdict()


def _check_result(
    record: Record, folder: Path | None, evidence: _Evidence, audit: Audit, run: Run
) -> None:
    audit.kind = record.kind
    audit.plan = record.read_plan()
    audit.seed = record.seed

    # 1. The records are intact, and each follows the one before it.
    chain = [*map(Record.parse, record.earlier), replace(record, earlier=())]
    check_chain(chain, audit)

    # 2. The files are the ones that the record describes.
    given = evidence.problem(record.problem)
    everyone = _check_files(record, given, audit)
    _check_outsiders(chain, given, everyone, audit)

    # 3. Each plan and seed give the recorded result.
    lottery = _replay_chain(chain, [everyone, given], audit, run, evidence.digest is not None)

    # 4. The folder's tables say the same.
    if folder is None:
        audit.unchecked.append(Message("unchecked.tables"))
    else:
        check_folder(folder, record, everyone, lottery, audit)

    # 5. The first plan is the one that was published.
    _check_commitment(chain[0].read_plan(), evidence.digest, audit)
    if record.kind == "replacement":
        audit.unchecked.append(Message("unchecked.replacement-plan"))


def _check_plan(stored: StoredPlan, evidence: _Evidence, audit: Audit, run: Run) -> None:
    """What can be checked before there is a seed: the files, the law and the digest."""
    audit.kind = "plan"
    plan = stored.sealed()
    audit.plan = plan
    sampler = follow(evidence.problem(stored.problem), plan, run)
    audit.checked.append(Message("checked.plan-files"))
    _check_law(sampler, audit, run)
    _check_commitment(plan, evidence.digest, audit)


def _check_files(record: Record, given: Problem, audit: Audit) -> Problem:
    """The record's problem: the given one, and anyone whom only a replacement's tables list."""
    everyone = given
    if record.kind == "replacement" and len(given.ids) < record.problem.people:
        with suppress(InputError):
            everyone = with_newcomers(given, audit.file.parent)
    if differences := record.problem.differences(Fingerprint.of(everyone)):
        raise InputError(Fault.of(Message("other-files.record", differences=differences)))
    audit.checked.append(Message("checked.files"))
    return everyone


def _check_outsiders(chain: list[Record], given: Problem, everyone: Problem, audit: Audit) -> None:
    """Those who are known only from the folder's tables may sit, but cannot have been drawn."""
    outsiders = everyone.ids[len(given.ids) :]
    if not outsiders:
        return
    first = chain[0]
    # If they were in the first draw's pool, the pool given is just those who remained.
    in_first_pool = first.new is None and not first.problem.differences(Fingerprint.of(everyone))
    records = chain[-1:] if in_first_pool else chain
    drawn = {fold(person) for record in records for person in record.new or ()}
    if added := [person for person in outsiders if fold(person) in drawn]:
        audit.fail(Message("changed-record.outsiders", people=added))
    audit.unchecked.append(Message("unchecked.outsiders", people=outsiders))


def _replay_chain(
    chain: list[Record], problems: list[Problem], audit: Audit, run: Run, published: bool
) -> Lottery | None:
    """Replay each record that was made from one of these problems, as the last one was.

    Returns the last record's list, if it is a lottery's.
    """
    known = [(Fingerprint.of(problem), problem) for problem in problems]
    replayed: Replayed | None = None
    for number, record in enumerate(chain, 1):
        fitting = [problem for found, problem in known if not record.problem.differences(found)]
        if fitting:
            replayed = replay(record, fitting[0], replayed, run)
            audit.checked.append(replayed.checked)
            if replayed.sampler is not None:
                _check_law(replayed.sampler, audit, run)
                replayed = replace(replayed, sampler=None)  # Frees its table.
            continue
        replayed = None
        fields = {
            "number": number,
            "records": len(chain),
            "kind": record.kind,
            "differences": record.problem.differences(Fingerprint.of(problems[0])),
        }
        if published:  # Nothing then leads from the published plan to this panel.
            audit.fail(Message("changed-record.not-replayed", **fields))
        else:
            audit.unchecked.append(Message("unchecked.not-replayed", **fields))
    return None if replayed is None else replayed.lottery


def _check_law(sampler: Sampler, audit: Audit, run: Run) -> None:
    """Say what holds of the plan's law. That can take long, so a failed audit goes without."""
    if not audit.faults:
        checked, unchecked = remarks_on_law(sampler, run)
        audit.checked += checked
        audit.unchecked += unchecked


def _check_commitment(plan: Plan, published: str | None, audit: Audit) -> None:
    if published is None:
        if plan.committed:
            audit.unchecked.append(Message("unchecked.digest", digest=plan.digest))
    elif "".join(published.lower().split()) == plan.digest.replace(" ", ""):
        audit.checked.append(Message("checked.digest"))
    else:
        audit.faults.append(Fault.of(Message("other-plan.digest", digest=plan.digest)))
    if not plan.committed:
        audit.unchecked.append(Message("unchecked.uncommitted"))
    audit.unchecked.append(Message("unchecked.seed-and-pool"))
