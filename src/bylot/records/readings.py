"""Reading a pool and its quotas as the plan or record that was made from them read them.

The reader improves, and a fingerprint does not change. So several readings are tried, and the
fingerprint says which one was drawn from. A warning says how that one differs from today's.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.errors import InputError
from bylot.core.problem import Problem
from bylot.core.results import Plan, plan_data
from bylot.core.stored import DamagedError
from bylot.files.formats.source import StrPath
from bylot.files.inputs import Files as Files
from bylot.files.inputs import Tables
from bylot.procedure.plan import StoredPlan
from bylot.records.cells import cells_of
from bylot.records.documents import PLAN, RECORD, damaged, find_document, read_document
from bylot.records.misreadings import notes_on_households, notes_on_reading
from bylot.records.panel_tables import folder_of, with_newcomers
from bylot.records.plain_reading import plain_readings
from bylot.records.record import Record

Document = StoredPlan | Record


def read_problem_for(
    saved: StrPath,
    pool: StrPath,
    quotas: StrPath | None = None,
    *,
    pool_sheet: str | None = None,
    quota_sheet: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read a pool and its quotas as they were read for a saved plan or result.

    Use it to follow a plan, pick from a lottery or replace members after an upgrade. An earlier
    release may have read the same files otherwise than `read_problem` does today.

    Parameters
    ----------
    saved : path
        The folder of a plan or a result, or its `plan.json` or `record.json`. It gives the size,
        the ids and the households.
    pool, quotas, pool_sheet, quota_sheet, encoding
        As for `read_problem`. Without `quotas`, `pool` is an assembly's file.

    Returns
    -------
    Problem
        Its `notes` warn of anything that was left out or misread then. Files that have changed
        since are read as they are now.

    Raises
    ------
    InputError
        If a file is faulty.

    Examples
    --------
    >>> plan = bylot.commit(bylot.prepare(problem), "plan")
    >>> same = bylot.read_problem_for("plan", "demo/pool.csv", "demo/quotas.csv")
    >>> bylot.prepare(same, plan=plan).draw("4172 9035").plan == plan
    True
    """
    files = Files.of(pool, quotas, None, None, (), pool_sheet, quota_sheet, encoding)
    file = find_document(saved, RECORD, PLAN)
    try:
        document = read_saved(file)
        return problem_for(document, files.filled_in(document.problem), file.parent)
    except DamagedError as error:
        raise InputError(damaged(error, file)) from None


def problem_after(earlier: Plan | StrPath, files: Files) -> Problem:
    """The problem for a step that follows a plan, or a result that may have a record."""
    if isinstance(earlier, Plan):
        return problem_for(StoredPlan.parse(plan_data(earlier)), [files], Path())
    folder = folder_of(Path(earlier)) or Path(earlier)
    file = folder / RECORD if folder.is_dir() else folder
    if file.name == RECORD and file.is_file():
        with suppress(DamagedError):  # The step itself refuses such a record.
            return problem_for(read_saved(file), [files], file.parent)
    return files.read()


def read_saved(file: Path) -> Document:
    """The plan or the record in a file. Raises `DamagedError`."""
    data = read_document(file)
    return Record.parse(data) if file.name == RECORD or "kind" in data else StoredPlan.parse(data)


def problem_for(document: Document, ways: Sequence[Files], folder: Path) -> Problem:
    """The reading that fits the document in this folder, with the households that it states.

    If none fits, the files have changed. They are then read as today, which may raise `InputError`,
    though without number formats if that is how the document knows its people.
    """
    plan = plan_of(document)
    fitting = []
    changed = []
    refusals = []
    for files in ways:
        today = _attempt(files)
        if isinstance(today, InputError):
            refusals.append(today)
        for problem, is_plain in _readings(document, files, today):
            everyone = plan.housed(with_outsiders(document, folder, problem))
            fits = not document.problem.differences(Fingerprint.of(everyone))
            known = _knows_cells(document, everyone)
            if fits and known:
                return _as_stated(plan, problem, today)
            if fits:
                fitting.append((problem, today))
            elif not is_plain and isinstance(today, Problem):
                changed.append((known, problem, today))
        if fitting:
            return _as_stated(plan, *fitting[0])
    if not changed:
        raise refusals[0]
    _, problem, today = max(changed, key=lambda reading: reading[0])
    return replace(problem, notes=notes_on_reading(problem, today))


def plan_of(document: Document) -> StoredPlan:
    """The plan itself, or the record's."""
    return StoredPlan.parse(document.plan) if isinstance(document, Record) else document


def with_outsiders(document: Document, folder: Path, given: Problem) -> Problem:
    """The given people, and anyone whom only a replacement's tables list."""
    is_short = len(given.ids) < document.problem.people
    if isinstance(document, Record) and document.kind == "replacement" and is_short:
        with suppress(InputError):
            return with_newcomers(given, folder, document.marks_new)
    return given


def _attempt(files: Files) -> Problem | InputError:
    """Today's reading, or its refusal."""
    try:
        return files.read()
    except InputError as error:
        return error


def _readings(
    document: Document, files: Files, today: Problem | InputError
) -> Iterator[tuple[Problem, bool]]:
    """Every way in which the files may have been read, the likeliest first, and if it is plain."""
    is_old = isinstance(document, Record) and document.format == 1
    if isinstance(today, Problem) and not is_old:
        yield today, False
    if isinstance(files.given, Tables) and _may_continue_an_old_reading(document):
        pool, quotas = files.given
        yield from ((problem, True) for problem in plain_readings(pool, quotas, files.options))
        if isinstance(today, Problem) and pool.is_workbook:
            stored = _attempt(replace(files, given=Tables(pool.unformatted, quotas)))
            if isinstance(stored, Problem):
                yield stored, False
    if isinstance(today, Problem) and is_old:
        yield today, False


def _may_continue_an_old_reading(document: Document) -> bool:
    """False where the chain begins with a draw or a lottery that read its own files as today."""
    if isinstance(document, StoredPlan):
        return True
    first = Record.parse(document.earlier[0]) if document.earlier else document
    return first.format == 1 or first.kind == "replacement" or plan_of(first).committed


def _knows_cells(document: Document, problem: Problem) -> bool:
    """False if the document has a roster that the problem's cells do not open."""
    if isinstance(document, StoredPlan) or document.roster is None:
        return True
    people = cells_of(problem)
    return document.roster.open([people.get(one, {}) for one in document.roster.ids]) is not None


def _as_stated(plan: StoredPlan, problem: Problem, today: Problem | InputError) -> Problem:
    stated = plan.housed(problem)
    notes = notes_on_reading(problem, today)
    if others := notes_on_households(stated, problem):
        notes = (*(note for note in notes if note.code != "household-placeholder"), *others)
    return replace(stated, notes=notes)
