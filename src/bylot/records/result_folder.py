"""A result as a folder: its tables, its record and its report."""

from dataclasses import replace

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.errors import InputError
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.results import (
    Draw,
    Lottery,
    Pick,
    Plan,
    Replacement,
    earlier_data,
    plan_data,
    roster_data,
)
from bylot.core.stored import DamagedError, latest_format, parse
from bylot.files.atomic import publish_folder, require_empty
from bylot.files.formats.source import StrPath
from bylot.files.writers import Rows, csv_bytes, panel_sheets, workbook_bytes
from bylot.procedure.plan import StoredPlan
from bylot.records.documents import PLAN, RECORD, document_bytes, find_document, read_document
from bylot.records.lotteries import lines_digest
from bylot.records.record import Record
from bylot.records.roster import Roster
from bylot.records.row_order import order_of, require_order
from bylot.records.seals import seal_of

_MOST_WORKBOOK_CELLS = 500_000  # Of a lottery. More would take far longer than drawing it.
_NUMBERS_A_CELL = 5000  # A spreadsheet's cell holds 32,767 characters.


def check_free(folder: StrPath, plan: Plan | None = None) -> None:
    """Find out now, before any long work, whether `write_result` would refuse a folder.

    Parameters
    ----------
    folder : path
        Where a result is to be saved.
    plan : Plan, optional
        The committed plan that the result will follow. The folder may hold its `plan.json`.

    Raises
    ------
    InputError
        If the folder cannot be written, or holds anything else.

    Examples
    --------
    >>> bylot.check_free("panel")
    >>> try:
    ...     bylot.check_free("demo")
    ... except bylot.InputError as error:
    ...     print(error.faults[0].file)
    demo
    """
    require_empty(folder, _allowed_files(folder, plan))


def write_result(
    problem: Problem, result: Draw | Lottery | Pick, folder: StrPath, *, report: str | None = None
) -> None:
    """Save a result's tables and its record. All the files appear, or none does.

    Parameters
    ----------
    problem : Problem
        What the result was drawn from. The tables have all the columns of its pool.
    result : Draw, Replacement, Lottery or Pick
        What to save.
    folder : path
        A new or empty folder, or the one that holds the result's committed plan. Nothing is ever
        overwritten.
    report : str, optional
        A page from `render_report`, to save as `report.html`.

    Raises
    ------
    InputError
        If the folder is not free, or the result is from another problem.

    Notes
    -----
    A panel is saved as `selected.csv`, `remaining.csv` and `panel.xlsx`, with `reserves.csv` and
    `withdrawn.csv` if they list anyone. A replacement's selected have a last column, "new". A
    lottery is saved as `lottery.csv`, `numbers.csv` and, unless it is very long, `lottery.xlsx`.
    Each gets the `record.json` that `verify` replays, and an approximate result also gets
    `APPROXIMATE.txt`.

    Examples
    --------
    >>> import os
    >>> draw = bylot.prepare(problem).draw(seed="1")
    >>> bylot.write_result(problem, draw, "panel")
    >>> sorted(os.listdir("panel"))
    ['panel.xlsx', 'record.json', 'remaining.csv', 'selected.csv']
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
        reserves = result.reserves if isinstance(result, Draw) else ()
        new = set(result.new) if isinstance(result, Replacement) else None
        sheets = panel_sheets(problem, result.members, withdrawn, reserves, new)
        files = {"panel.xlsx": workbook_bytes(sheets)}
    if report is not None:
        files["report.html"] = report.encode(errors="replace")
    if not result.exact:
        files = {"APPROXIMATE.txt": Message("approximate-file").encode()} | files
    files |= {f"{name}.csv": csv_bytes(sheets[name]) for name in reversed(sheets)}
    publish_folder(folder, files | {RECORD: record}, _allowed_files(folder, result.plan))


def record_of(problem: Problem, result: Draw | Lottery | Pick) -> Record:
    """The record of a result that was made from this problem."""
    plan = StoredPlan.parse(plan_data(result.plan))
    if not isinstance(result, Replacement):
        problem = plan.fitted(problem, Message("result-name.any"))
    earlier = earlier_data(result)
    record = Record(
        format=latest_format(Record),
        procedure=plan.procedure,
        kind="draw",
        method=result.method,
        exact=result.exact,
        seed=result.seed,
        members=None if isinstance(result, Lottery) else result.members,
        reserves=result.reserves if isinstance(result, Draw) else None,
        problem=Fingerprint.of(problem),
        seal=seal_of(problem),
        plan_digest=result.plan.digest,
        plan=plan_data(result.plan),
        previous=earlier[-1]["digest"] if earlier else None,
        earlier=earlier,
    )
    if isinstance(result, Replacement):
        record = replace(record, kind="replacement", new=result.new, withdrawn=result.withdrawn)
    elif isinstance(result, Lottery):
        record = replace(record, kind="lottery", lines_digest=lines_digest(result.panels))
        return replace(record, order=order_of(problem)).sealed()
    elif isinstance(result, Pick):
        record = replace(record, kind="pick", number=result.number, reserves=())
        if earlier:
            require_order(Record.parse(earlier[-1]).order, problem)
    if (continued := roster_data(result)) is not None:
        return replace(record, roster=parse(Roster, continued, "roster")).sealed()
    return replace(record, roster=Roster.of(problem, record.people())).sealed()


def lottery_sheets(problem: Problem, lottery: Lottery) -> dict[str, Rows]:
    """The numbered list, and each person's own numbers with their chance in it."""
    numbers: dict[str, list[str]] = {person: [] for person in problem.ids}
    lines = [("number", *(f"member {seat}" for seat in range(1, problem.size + 1)))]
    for line, panel in enumerate(lottery.panels):
        number = f"{line:0{lottery.digits}}"
        lines.append((number, *panel))
        for person in panel:
            numbers[person].append(number)
    starts = range(0, max(map(len, numbers.values())), _NUMBERS_A_CELL)
    own = [("id", "chance", "numbers", *(f"numbers {n}" for n in range(2, len(starts) + 1)))]
    for person, theirs in numbers.items():
        cells = (" ".join(theirs[start : start + _NUMBERS_A_CELL]) for start in starts)
        chance = f"{len(theirs) / len(lottery.panels):.6f}".rstrip("0").rstrip(".")
        own.append((person, chance, *cells))
    return {"lottery": lines, "numbers": own}


def _allowed_files(folder: StrPath, plan: Plan | None) -> tuple[str, ...]:
    """What may already be in the folder: the committed plan itself, and nothing else."""
    if plan is None or not plan.committed:
        return ()
    try:
        there = StoredPlan.parse(read_document(find_document(folder, PLAN))).sealed()
    except (InputError, DamagedError):
        return ()
    return (PLAN,) if there.digest == plan.digest else ()
