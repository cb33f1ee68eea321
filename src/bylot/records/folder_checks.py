"""Whether the files in a folder say what its record says."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.results import Lottery
from bylot.core.stored import DamagedError
from bylot.files.formats.source import Source
from bylot.files.table import Table, abridged, stored_text
from bylot.files.writers import Rows, csv_bytes, panel_sheets
from bylot.procedure.plan import StoredPlan
from bylot.records.audit import Audit
from bylot.records.documents import PLAN, read_document
from bylot.records.record import Record
from bylot.records.report_checks import check_report
from bylot.records.result_folder import lottery_sheets

_RESULT_TABLES = ("selected", "reserves", "remaining", "withdrawn", "lottery", "numbers")
_LONGEST_CELL = 32_767  # In units of UTF-16.
_ESCAPE = re.compile("_x([0-9a-fA-F]{4})_")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def check_folder(
    folder: Path, record: Record, problem: Problem, lottery: Lottery | None, audit: Audit
) -> None:
    """Compare the folder with what saving the record's panel, or its replayed `lottery`, gives."""
    plan_file = folder / PLAN
    if os.path.lexists(plan_file) and not _is_plan_of(record, plan_file):
        audit.faults.append(Fault.of(Message("other-plan.beside-record"), str(plan_file)))
    # An older record says nothing of reserves, so a table of them beside it is the user's own.
    names = [name for name in _RESULT_TABLES if name != "reserves" or record.format >= 3]
    if lottery is not None:
        _check_tables(folder, names, lottery_sheets(problem, lottery), "id", "lottery.xlsx", audit)
    else:
        spelling = {fold(person): person for person in problem.ids}
        members, withdrawn, reserves, new = (
            [spelling[fold(person)] for person in people or ()]
            for people in (record.members, record.withdrawn, record.reserves, record.new)
        )
        sheets = panel_sheets(
            problem, members, withdrawn, reserves, new if record.marks_new else None
        )
        _check_tables(folder, names, sheets, problem.id_column or "id", "panel.xlsx", audit)
    if os.path.lexists(report := folder / "report.html"):
        check_report(report, record, problem, lottery, audit)


def _is_plan_of(record: Record, file: Path) -> bool:
    try:
        return StoredPlan.parse(read_document(file)).sealed().digest == record.plan_digest
    except DamagedError:
        return False


def _check_tables(
    folder: Path,
    names: list[str],
    sheets: Mapping[str, Rows],
    key: str,
    workbook: str,
    audit: Audit,
) -> None:
    """Compare each sheet with its CSV file and the workbook. No other of `names` may be there."""
    faults: list[Fault] = []
    compared = []
    for name in names:
        path = folder / f"{name}.csv"
        if name not in sheets:
            if os.path.lexists(path):
                faults.append(Fault.of(Message("other-table.extra-table"), str(path)))
        elif not os.path.lexists(path):
            audit.unchecked.append(Message("unchecked.missing-table", name=path.name))
        else:
            compared.append(path.name)
            if not _holds(path, csv_bytes(sheets[name])):
                faults += _table_faults(Source(path, None), None, sheets[name], key, audit)
    if os.path.lexists(folder / workbook):
        compared.append(workbook)
        source = Source(folder / workbook, None)
        for name, rows in sheets.items():
            faults += _table_faults(source, name, rows, key, audit)
        if "reserves" in names and "reserves" not in sheets and _has_sheet(source, "reserves"):
            faults.append(Fault.of(Message("other-table.extra-reserves"), source.file))
    audit.faults += abridged(faults)
    if compared and not faults:
        audit.checked.append(Message("checked.tables", files=compared))


def _has_sheet(source: Source, name: str) -> bool:
    if not Path(source.file).is_file():
        return False
    try:
        return any(grid.sheet and fold(grid.sheet.name) == name for grid in source.grids([]))
    except InputError:  # The comparison of its other sheets has said why.
        return False


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:
        return False


def _table_faults(
    source: Source, sheet: str | None, rows: Rows, key: str, audit: Audit
) -> list[Fault]:
    """How a table differs from `rows`, in the columns that both have. It may have been saved anew.

    Rows are matched by the column `key`, or by the first if there is none of that name.
    """
    expected = Table("", tuple(rows[0]), [tuple(row) for row in rows[1:]], ())
    key = key if expected.places(key) else expected.columns[0]
    if not Path(source.file).is_file():
        return [Fault.of(Message("unreadable-file.result-table"), source.file)]
    try:
        found = source.grid([key], sheet, Message("result-sheet.workbook")).table([key])
    except InputError as error:
        return list(error.faults)
    if len(found.places(key)) != 1:
        return [found.fault_of(Message("other-table.key", heading=key))]
    is_list = expected.columns[:2] == ("number", "member 1")
    if is_list and len(found.columns) != len(expected.columns):
        return [found.fault_of(Message("other-table.width"))]
    if others := [name for name in found.columns if name.strip() and not expected.places(name)]:
        audit.unchecked.append(Message("unchecked.columns", columns=others))
    return list(_row_faults(found, expected, key, is_list, sheet is not None))


def _row_faults(
    found: Table, expected: Table, key: str, is_list: bool, in_workbook: bool
) -> Iterator[Fault]:
    found_key = found.places(key)[0]
    expected_key = expected.places(key)[0]
    shared_columns = sorted(
        {
            places
            for name in found.columns
            for places in zip(found.places(name), expected.places(name), strict=False)
        }
    )

    def label(cell: str) -> str:  # A spreadsheet drops a line number's leading zeros.
        return fold(cell).lstrip("0") if is_list else fold(cell)

    unmatched = {label(row[expected_key]): row for row in expected.rows}
    for number, row in zip(found.numbers, found.rows, strict=True):
        name = row[found_key]
        true = unmatched.pop(label(name), None)
        if true is None:
            yield found.fault_of(Message("other-table.extra-row", name=name), number, found_key)
        elif is_list:
            if sorted(map(fold, row[1:])) != sorted(map(fold, true[1:])):
                yield found.fault_of(Message("other-table.line", name=name), number)
        else:
            for here, there in shared_columns:
                if not _same(row[here], true[there], in_workbook):
                    message = Message(
                        "other-table.cell", name=name, found=row[here], expected=true[there]
                    )
                    yield found.fault_of(message, number, here)
    if unmatched:
        names = [row[expected_key] for row in unmatched.values()]
        yield found.fault_of(Message("other-table.missing-rows", names=names))


def _same(cell: str, true: str, in_workbook: bool) -> bool:
    """Whether they agree, or one is the number that a spreadsheet makes of the other's digits."""
    if cell == true or fold(cell) in (fold(true), fold(stored_text(true))):
        return True
    if in_workbook and fold(_cut(cell)) in (fold(_cut(true)), fold(_unescaped(_cut(true)))):
        return True
    return cell.isdecimal() and true.isdecimal() and cell.lstrip("0") == true.lstrip("0")


def _cut(cell: str) -> str:
    """As much of a cell as a workbook holds."""
    units = cell.encode("utf-16-le", "replace")
    return units[: 2 * _LONGEST_CELL].decode("utf-16-le", "ignore")


def _unescaped(cell: str) -> str:
    """What is read from a workbook that was given this cell.

    XlsxWriter guards text that looks like an escape, but not where two of them overlap.
    """
    written = _ESCAPE.sub(r"_x005F\g<0>", cell)
    written = _CONTROL.sub(lambda found: f"_x{ord(found[0]):04X}_", written)
    read = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), written)
    return read.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
