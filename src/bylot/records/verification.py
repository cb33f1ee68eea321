"""Checking a result against its record, its plan and the files that it was drawn from.

`_check_result` is the whole argument, in six steps. Each step adds to an `Audit` what it found to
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
from bylot.core.results import Lottery, Verification
from bylot.core.stored import DamagedError
from bylot.files.formats.source import StrPath
from bylot.files.intake.households import with_todays_households
from bylot.methods.sampler import Sampler
from bylot.procedure.plan import StoredPlan
from bylot.records.audit import Audit
from bylot.records.chain import check_chain, drawn_from_pool
from bylot.records.documents import PLAN, RECORD, damaged, find_document
from bylot.records.earlier_files import EarlierFiles, existing, fitting
from bylot.records.folder_checks import check_folder
from bylot.records.law_checks import remarks_on_law
from bylot.records.misreadings import notes_on_households
from bylot.records.published import (
    Published,
    as_texts,
    check_digests,
    check_published_seeds,
    check_rules,
    check_seed,
)
from bylot.records.readings import Document, Files, plan_of, problem_for, read_saved, with_outsiders
from bylot.records.record import Record
from bylot.records.replacing import for_whole_pool
from bylot.records.replay import Replayed, replay, replay_plan
from bylot.records.row_order import require_order
from bylot.records.same_people import check_same_people
from bylot.records.seal_checks import check_earlier_roster, check_seal, check_seals
from bylot.records.sealed_pool import as_sealed
from bylot.records.step_changes import check_changes

_UNREAD = {
    "bad-encoding",
    "damaged-workbook",
    "empty-file",
    "locked-workbook",
    "missing-file",
    "missing-sheet",
    "newer-format",
    "no-beacon",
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
    digest: str | Sequence[str] | None = None,
    seed: str | Sequence[str] | None = None,
    earlier: Sequence[StrPath] = (),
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
        Without `quotas`, `pool` is the assembly's file.
    size, id_column, household : optional
        As for `read_problem`. They are not needed, since the record has them. Any that are given
        must lead to the same problem.
    digest : str or sequence of str, optional
        The published digest, which the plan of the first record must have, and those of any
        committed replacements. With one, a name that has changed fails and is no mere warning.
    seed : str or sequence of str, optional
        The published seeds, oldest first, which the records must have.
    earlier : sequence of path, optional
        The pools, quotas and assemblies' files that earlier records of a chain were made from,
        in any order. A pool that has only grown at its end needs none. With an assembly's file,
        an earlier export or quota file is read by that file's rules.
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
    3. Each plan is sound, and with its seed gives the recorded panel, reserves or list.
       Under an optimised method, its certificate proves its chances optimal.
    4. Each id means the person whom the record sealed, and each replacement kept the same people.
    5. The tables in the folder agree with the record and the pool.
    6. The plans and the seeds are the published ones.

    No record can show that the pool is true, or that someone really withdrew.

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
    published = Published(as_texts(digest), as_texts(seed))

    def opened(people: StrPath, figures: StrPath | None) -> Files:
        return Files.of(people, figures, None, None, (), pool_sheet, quota_sheet, encoding)

    others = EarlierFiles(pool, quotas, existing(earlier), opened, file.parent)
    run = Run(threads, time_limit, progress)
    audit = Audit(file)
    try:
        document = read_saved(file)
        if isinstance(document, Record):
            _check_result(document, folder, files, others, published, audit, run)
        else:
            _check_plan(document, files, published, audit, run)
    except DamagedError as error:
        audit.faults.append(damaged(error, file))
    except InputError as error:
        if any(fault.code in _UNREAD for fault in error.faults):
            raise
        audit.faults += error.faults
    return audit.verdict()


def _check_result(
    record: Record,
    folder: Path | None,
    files: Files,
    others: EarlierFiles,
    published: Published,
    audit: Audit,
    run: Run,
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

    # 3. Each plan and seed give the recorded result.
    problems = [*(others.problem_of(one, [everyone, given]) for one in chain[:-1]), everyone]
    strict = bool(published.digests)
    check_changes(chain, problems, audit)
    lottery = _replay_chain(chain, problems, strict, audit, run)

    # 4. The ids mean the people who were sealed, and the same people throughout.
    for one, problem in zip(chain, problems, strict=True):
        if problem is not None:
            check_rules(plan_of(one), one.kind_in_words, problem, audit)
            check_seals(one, problem, strict, audit)
            if one.problem != record.problem or one.seal != record.seal:
                check_earlier_roster(one, problem, audit)
    everyone = as_sealed(record, everyone, folder, audit)
    check_same_people(chain, everyone, set(map(fold, outsiders)), audit)

    # 5. The folder's tables say the same.
    if folder is None:
        audit.unchecked.append(Message("unchecked.tables"))
    else:
        check_folder(folder, record, everyone, lottery, audit)

    # 6. The plans and the seeds are those that were published.
    check_published_seeds(chain, published, audit)
    check_digests([plan_of(one) for one in chain if one.kind != "pick"], published.digests, audit)


def _check_plan(
    stored: StoredPlan, files: Files, published: Published, audit: Audit, run: Run
) -> None:
    """What can be checked before there is a seed: the files, the law, the seal and the digest."""
    audit.kind = "plan"
    audit.plan = stored.sealed()
    problem = stored.housed(_read_files(for_whole_pool(stored), files, audit))
    replayed = replay_plan(stored, problem, run)
    audit.checked.append(replayed.checked)
    audit.unchecked += replayed.unchecked
    if replayed.sampler is not None:
        _check_law(replayed.sampler, audit, run)
    check_rules(stored, "plan", problem, audit)
    check_seal(stored.seal, Message("record-kind.plan"), problem, bool(published.digests), audit)
    check_published_seeds([], published, audit)
    check_digests([stored], published.digests, audit)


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
    drawn = drawn_from_pool(last)
    # If they were in the first draw's pool, the pool given is just those who remained.
    if first.new is not None or not fitting(first, [everyone]):
        replayed = [record for record in chain if fitting(record, [everyone])]
        earlier = {person for record in replayed for person in drawn_from_pool(record)}
        drawn |= earlier.intersection(map(fold, last.members or ()))
    if added := [person for person in outsiders if fold(person) in drawn]:
        audit.fail(Message("changed-record.outsiders", people=added))
    audit.unchecked.append(Message("unchecked.outsiders", people=outsiders))


def _replay_chain(
    chain: list[Record], problems: list[Problem | None], strict: bool, audit: Audit, run: Run
) -> Lottery | None:
    """Replay each record whose problem is known, as the last one's is.

    Returns the last record's list, if it is a lottery's.
    """
    replayed: Replayed | None = None
    for number, (record, problem) in enumerate(zip(chain, problems, strict=True), 1):
        check_seed(record, audit)
        if problem is None:
            replayed = None
            _not_replayed(chain, number, strict, audit)
            continue
        if plan_of(record).apart != plan_of(chain[-1]).apart:
            notes = notes_on_households(problem, with_todays_households(problem))
            audit.unchecked += (Message("unchecked.reading", note=note) for note in notes)
        replayed = replay(record, problem, replayed, run)
        audit.checked.append(replayed.checked)
        audit.unchecked += replayed.unchecked
        if replayed.sampler is not None:
            _check_law(replayed.sampler, audit, run)
            replayed = replace(replayed, sampler=None)  # Frees its table.
    return None if replayed is None else replayed.lottery


def _not_replayed(chain: list[Record], number: int, strict: bool, audit: Audit) -> None:
    record = chain[number - 1]
    fields = {
        "number": number,
        "records": len(chain),
        "kind": record.kind_in_words,
        "differences": record.problem.differences(chain[-1].problem),
    }
    if strict:  # Nothing then leads from the published plan to this panel.
        audit.fail(Message("changed-record.not-replayed", **fields))
    else:
        audit.unchecked.append(Message("unchecked.not-replayed", **fields))


def _check_law(sampler: Sampler, audit: Audit, run: Run) -> None:
    """Say what holds of the plan's law. That can take long, so a failed audit goes without."""
    if not audit.faults:
        checked, unchecked = remarks_on_law(sampler, run)
        audit.checked += checked
        audit.unchecked += unchecked
