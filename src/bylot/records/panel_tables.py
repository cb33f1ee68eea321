"""The files that say who is on a panel: a table on its own, or a result's folder."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.stored import DamagedError
from bylot.files.formats.source import PANEL_SHEET, StrPath
from bylot.files.intake.newcomers import id_headings, join
from bylot.files.readers import read_table
from bylot.files.table import Table
from bylot.files.writers import without_new
from bylot.records.documents import RECORD, damaged, read_document
from bylot.records.record import Record

_WORKBOOK = "panel.xlsx"
RESERVES = "reserves.csv"


@dataclass(frozen=True, slots=True)
class PanelTables:
    """A panel as it was saved, under the ids that its people had then."""

    selected: Table
    withdrawn: Table | None = None
    folder: Path | None = None
    """The result that the tables are of, if they are of one."""
    record: Record | None = None
    reserves: Table | None = None

    @classmethod
    def read(
        cls, problem: Problem, panel: Path, sheet: str | None, encoding: str | None
    ) -> "PanelTables":
        if panel.is_dir() and not (panel / "selected.csv").exists():
            raise InputError(Fault.of(Message("not-a-result.no-panel"), str(panel)))
        folder = folder_of(panel)
        if folder is None:
            return cls(_table(problem, panel, sheet, encoding))
        if sheet is None and panel.name == _WORKBOOK:
            sheet = "selected"
        path = folder / "selected.csv" if panel == folder else panel
        selected = _table(problem, path, sheet, encoding)
        withdrawn = None
        if os.path.lexists(folder / "withdrawn.csv"):
            withdrawn = _table(problem, folder / "withdrawn.csv", None, encoding)
        record = _record(folder / RECORD)
        reserves = None
        if record is not None and record.reserves:
            reserves = _table(problem, folder / RESERVES, None, encoding)
        is_marked = record is not None and record.marks_new
        return cls(
            _unmarked(selected) if is_marked else selected, withdrawn, folder, record, reserves
        )

    def listed(self) -> list[Table]:
        """The tables of all who have a part in the panel."""
        return list(filter(None, (self.selected, self.withdrawn, self.reserves)))

    def remaining(self, problem: Problem) -> list[Table]:
        """The table of everyone else, if the folder still has one that can be read."""
        return self._optional(problem, "remaining.csv", None) or self._optional(
            problem, _WORKBOOK, "remaining"
        )

    def workbook(self, problem: Problem) -> list[Table]:
        """The workbook's copies of the `listed` tables, likewise."""
        tables = self._optional(problem, _WORKBOOK, "selected")
        if self.record is not None and self.record.marks_new:
            tables = list(map(_unmarked, tables))
        for sheet in ("withdrawn", "reserves"):
            tables += self._optional(problem, _WORKBOOK, sheet)
        return tables

    def _optional(self, problem: Problem, name: str, sheet: str | None) -> list[Table]:
        if self.folder is not None and (self.folder / name).is_file():
            with suppress(InputError):
                return [_table(problem, self.folder / name, sheet, None)]
        return []


def with_newcomers(problem: Problem, folder: Path, marks_new: bool) -> Problem:
    """The pool, and after it anyone else who sits, has withdrawn or waits in this result."""
    for path in (folder / "selected.csv", folder / "withdrawn.csv", folder / RESERVES):
        if path.is_file():
            table = _table(problem, path, None, None)
            is_marked = marks_new and path.name == "selected.csv"
            problem, _ = join(problem, _unmarked(table) if is_marked else table, [])
    return problem


def folder_of(panel: Path) -> Path | None:
    """The folder itself, or the result that this table belongs to, if it belongs to one."""
    if panel.is_dir():
        return panel
    in_result = panel.name in ("selected.csv", RESERVES, _WORKBOOK)
    return panel.parent if in_result and panel.with_name("selected.csv").exists() else None


def record_beside(panel: Path) -> Record | None:
    """The record of the result that this folder or table belongs to, if there is one."""
    folder = folder_of(panel)
    return None if folder is None else _record(folder / RECORD)


def reserves_table(problem: Problem, path: StrPath, encoding: str | None) -> Table:
    """A table of the reserves of a panel that has no record."""
    headings = (id_headings(problem), *problem.features)
    return read_table(path, headings, sheet_option=Message("result-sheet.ids"), encoding=encoding)


def _table(problem: Problem, path: StrPath, sheet: str | None, encoding: str | None) -> Table:
    headings = (id_headings(problem), *problem.features)
    return read_table(path, headings, sheet=sheet, sheet_option=PANEL_SHEET, encoding=encoding)


def _unmarked(table: Table) -> Table:
    """The mark of a new member is none of a person's own cells."""
    columns, rows = without_new(table.columns, table.rows)
    return replace(table, columns=columns, rows=rows)


def _record(file: Path) -> Record | None:
    if not os.path.lexists(file):
        return None
    try:
        return Record.parse_intact(read_document(file))
    except DamagedError as error:
        raise InputError(damaged(error, file)) from None
