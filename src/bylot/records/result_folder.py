"""A result as a folder: its tables, its record and its report."""

from dataclasses import replace

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.errors import InputError
from bylot.core.problem import Problem
from bylot.core.results import Draw, Lottery, Pick, Plan, Replacement, earlier_data, plan_data
from bylot.core.stored import DamagedError
from bylot.files.atomic import publish_folder, require_empty
from bylot.files.formats.source import StrPath
from bylot.files.writers import csv_bytes, panel_sheets, workbook_bytes
from bylot.procedure.plan import StoredPlan
from bylot.records.documents import PLAN, RECORD, document_bytes, find_document, read_document
from bylot.records.lotteries import lines_digest
from bylot.records.record import Record
from bylot.records.sheets import lottery_sheets

_MOST_WORKBOOK_CELLS = 500_000  # Of a lottery. More would take far longer than drawing it.
_APPROXIMATE = (
    b"This result is approximate. Its panels meet every quota, but they come from a walk with no\n"
    b"exact start, so some may be more likely than the method says.\n"
)


def check_free(folder: StrPath, plan: Plan | None = None) -> None:
    """Raise `InputError` unless the folder can be written, and is empty but for this `plan`."""
    require_empty(folder, _kept(folder, plan))


def write_result(
    problem: Problem, result: Draw | Lottery | Pick, folder: StrPath, *, report: str | None = None
) -> None:
    """Write a result's tables and `record.json`, and any `report` as `report.html`.

    The folder is new, empty, or the one that holds the result's plan. All the files appear or
    none does, and nothing is overwritten.
    """
    check_free(folder, result.plan)
    problem = result.problem if isinstance(result, Replacement) else problem
    record = document_bytes(record_of(problem, result).data())
    if isinstance(result, Lottery):
        sheets = lottery_sheets(problem, result)
        small = len(result.panels) * problem.size <= _MOST_WORKBOOK_CELLS
        files = {"lottery.xlsx": workbook_bytes(sheets)} if small else {}
    else:
        withdrawn = result.withdrawn if isinstance(result, Replacement) else ()
        sheets = panel_sheets(problem, result.members, withdrawn)
        files = {"panel.xlsx": workbook_bytes(sheets)}
    if report is not None:
        files["report.html"] = report.encode(errors="replace")
    if not result.exact:
        files = {"APPROXIMATE.txt": _APPROXIMATE} | files
    files |= {f"{name}.csv": csv_bytes(sheets[name]) for name in reversed(sheets)}
    publish_folder(folder, files | {RECORD: record}, _kept(folder, result.plan))


def record_of(problem: Problem, result: Draw | Lottery | Pick) -> Record:
    """The record of a result that was made from this problem."""
    if isinstance(result, Replacement):
        found = Fingerprint.of(problem)
    else:
        found = StoredPlan.parse(plan_data(result.plan)).problem.require_of(problem, "The result")
    earlier = earlier_data(result)
    record = Record(
        kind="draw",
        method=result.method,
        exact=result.exact,
        seed=result.seed,
        members=None if isinstance(result, Lottery) else result.members,
        problem=found,
        plan_digest=result.plan.digest,
        plan=plan_data(result.plan),
        previous=earlier[-1]["digest"] if earlier else None,
        earlier=earlier,
    )
    if isinstance(result, Replacement):
        record = replace(record, kind="replacement", new=result.new, withdrawn=result.withdrawn)
    elif isinstance(result, Lottery):
        record = replace(record, kind="lottery", lines_digest=lines_digest(result.panels))
    elif isinstance(result, Pick):
        record = replace(record, kind="pick", number=result.number)
    return record.sealed()


def _kept(folder: StrPath, plan: Plan | None) -> tuple[str, ...]:
    """The file that may already be in the folder."""
    if plan is None or not plan.committed:
        return ()
    try:
        there = StoredPlan.parse(read_document(find_document(folder, PLAN))).sealed()
    except (InputError, DamagedError):
        return ()
    return (PLAN,) if there.digest == plan.digest else ()
