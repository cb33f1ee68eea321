"""Checking a result against its record, its plan and the files that it was drawn from.

`_check_result` is the whole argument, in five steps. Each step adds to an `Audit` what it found to
hold, what differs, and what it could not check. A difference that makes the later steps pointless
is raised instead, as `InputError` or `DamagedError`, and `verify` adds that to the audit.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message, Severity
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Lottery, Plan, Verification
from bylot.core.stored import DamagedError
from bylot.files.formats.source import StrPath
from bylot.files.intake.households import with_todays_households
from bylot.methods.sampler import Sampler
from bylot.procedure.plan import StoredPlan
from bylot.records.audit import Audit
from bylot.records.chain import check_chain
from bylot.records.documents import PLAN, RECORD, damaged, find_document
from bylot.records.folder_checks import check_folder
from bylot.records.law_checks import remarks_on_law
from bylot.records.misreadings import notes_on_households
from bylot.records.readings import Document, Files, plan_of, problem_for, read_saved, with_outsiders
from bylot.records.record import Record
from bylot.records.replay import Replayed, follow, replay
from bylot.records.row_order import require_order
from bylot.records.same_people import check_same_people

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


def verify(
    path: StrPath,
    pool: StrPath,
    quotas: StrPath | None = None,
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
        The files that it was made from. Their encoding and letter case do not matter, nor does
        the order of rows if the pool has ids. Other columns, such as names, may be left out.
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
    3. Each plan is sound, and with its seed gives the recorded panel or list. Each replacement kept
       the same people, whatever their ids.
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
    files = Files.of(pool, quotas, size, id_column, household, pool_sheet, quota_sheet, encoding)
    file = find_document(path, RECORD, PLAN)
    folder = Path(path) if file != Path(path) else None
    run = Run(threads, time_limit, progress)
    audit = Audit(file)
    try:
        document = read_saved(file)
        if isinstance(document, Record):
            _check_result(document, folder, files, digest, audit, run)
        else:
            _check_plan(document, files, digest, audit, run)
    except DamagedError as error:
        audit.faults.append(damaged(error, file))
    except InputError as error:
        if any(fault.code in _UNREAD for fault in error.faults):
            raise
        audit.faults += error.faults
    return audit.verdict()


def _check_result(
    record: Record, folder: Path | None, files: Files, digest: str | None, audit: Audit, run: Run
) -> None:
    audit.kind = record.kind
    audit.plan = record.read_plan()
    audit.seed = record.seed

    # 1. The records are intact, and each follows the one before it.
    chain = [*map(Record.parse, record.earlier), replace(record, earlier=())]
    check_chain(chain, audit)

    # 2. The files are the ones that the record describes.
    given = _read_files(record, files, audit)
    everyone = plan_of(record).housed(with_outsiders(record, audit.file.parent, given))
    if differences := record.problem.differences(Fingerprint.of(everyone)):
        raise InputError(Fault.of(Message("other-files.record", differences=differences)))
    if record.kind in ("lottery", "pick"):
        require_order(chain[0].order, everyone)
    audit.checked.append(Message("checked.files"))
    outsiders = everyone.ids[len(given.ids) :]
    _check_outsiders(chain, everyone, outsiders, audit)

    # 3. Each plan and seed give the recorded result, and its ids mean the same people.
    lottery = _replay_chain(chain, [everyone, given], audit, run, digest is not None)
    check_same_people(chain, everyone, set(map(fold, outsiders)), audit)

    # 4. The folder's tables say the same.
    if folder is None:
        audit.unchecked.append(Message("unchecked.tables"))
    else:
        check_folder(folder, record, everyone, lottery, audit)

    # 5. The first plan is the one that was published.
    _check_commitment(chain[0].read_plan(), digest, audit)
    if record.kind == "replacement":
        audit.unchecked.append(Message("unchecked.replacement-plan"))


def _check_plan(
    stored: StoredPlan, files: Files, digest: str | None, audit: Audit, run: Run
) -> None:
    """What can be checked before there is a seed: the files, the law and the digest."""
    audit.kind = "plan"
    plan = stored.sealed()
    audit.plan = plan
    sampler = follow(stored.housed(_read_files(stored, files, audit)), plan, run)
    audit.checked.append(Message("checked.plan-files"))
    _check_law(sampler, audit, run)
    _check_commitment(plan, digest, audit)


def _read_files(document: Document, files: Files, audit: Audit) -> Problem:
    """The files as they were read for this plan or record. The reader's warnings are passed on."""
    problem = problem_for(document, files.filled_in(document.problem), audit.file.parent)
    for note in problem.notes:
        if note.severity == Severity.WARNING:
            shown = replace(note, file=note.file and Path(note.file).name)
            audit.unchecked.append(Message("unchecked.reading", note=shown))
    if apart := plan_of(document).apart:
        audit.unchecked.append(Message("unchecked.apart", count=len(apart)))
    return problem


def _check_outsiders(
    chain: list[Record], everyone: Problem, outsiders: Sequence[str], audit: Audit
) -> None:
    """Those who are known only from the folder's tables may sit, but cannot have been drawn."""
    if not outsiders:
        return
    first = chain[0]
    last = chain[-1]
    drawn = set(map(fold, last.new or ()))
    # If they were in the first draw's pool, the pool given is just those who remained.
    if first.new is not None or not _fitting(first, [everyone]):
        replayed = [record for record in chain if _fitting(record, [everyone])]
        earlier = {fold(person) for record in replayed for person in record.new or ()}
        drawn |= earlier.intersection(map(fold, last.members or ()))
    if added := [person for person in outsiders if fold(person) in drawn]:
        audit.fail(Message("changed-record.outsiders", people=added))
    audit.unchecked.append(Message("unchecked.outsiders", people=outsiders))


def _fitting(record: Record, problems: list[Problem]) -> Problem | None:
    """The first of these problems that fits the record, with the households that it states."""
    housed = map(plan_of(record).housed, problems)
    return next(
        (one for one in housed if not record.problem.differences(Fingerprint.of(one))), None
    )


def _replay_chain(
    chain: list[Record], problems: list[Problem], audit: Audit, run: Run, published: bool
) -> Lottery | None:
    """Replay each record that was made from one of these problems, as the last one was.

    Returns the last record's list, if it is a lottery's.
    """
    replayed: Replayed | None = None
    for number, record in enumerate(chain, 1):
        if (problem := _fitting(record, problems)) is not None:
            if plan_of(record).apart != plan_of(chain[-1]).apart:
                notes = notes_on_households(problem, with_todays_households(problem))
                audit.unchecked += (Message("unchecked.reading", note=note) for note in notes)
            replayed = replay(record, problem, replayed, run)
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
