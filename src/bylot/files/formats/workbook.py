"""From an xlsx, xls or ods workbook to the rows of one of its sheets."""

import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from bylot.core import limits
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError, InternalError
from bylot.core.messages import Fault, Message
from bylot.core.messages.quoting import shown
from bylot.core.spelling import suggestion
from bylot.files.formats import workbook_worker
from bylot.files.formats.grid import TOP_ROWS, Grid, Headings, Sheet, find_header, too_large
from bylot.files.formats.workbook_limits import check_archive
from bylot.files.table import cell_text


class _Cell(NamedTuple):
    """A place in a sheet, counted from 0."""

    row: int
    column: int


class Workbook:
    """The sheets of one file, each parsed at most once."""

    def __init__(self, file: str, data: bytes) -> None:
        if data.startswith(b"PK"):
            check_archive(file, data)
        self._file = file
        self._data = data
        self._grids: dict[str, Grid] = {}
        self._parse(None)
        self._visible = [name for name, grid in self._grids.items() if grid.rows]

    def grid(
        self, sheet: str | None, headings: Headings, about_sheet: Callable[..., Message]
    ) -> Grid:
        """The sheet that is named, or else the only visible one that best has these headings.

        `about_sheet` makes a message that also says how to name a sheet, and for which table.
        """
        if sheet is not None:
            return self._named(sheet, about_sheet)
        if not self._visible:
            return Grid(self._file, [], [])
        scores = {
            name: find_header(self._grids[name].rows[:TOP_ROWS], headings).matched
            for name in self._visible
        }
        best = [name for name, score in scores.items() if score == max(scores.values())]
        if len(best) > 1:
            have = scores[best[0]] or not headings
            key = "which-sheet.all-have" if have else "which-sheet.all-lack"
            raise InputError(Fault.of(about_sheet(key, sheets=best), self._file))
        grid = self._grids[best[0]]
        if rivals := [name for name in scores if name != best[0] and scores[name] > 1]:
            message = about_sheet("sheet-assumed", other=rivals[0])
            return replace(grid, notes=(Fault.of(message, grid.file),))
        return grid

    def grids(self) -> list[Grid]:
        """Every worksheet, in order, hidden and empty ones too."""
        for name in self._names:
            if name not in self._grids:
                self._parse(name)
        return [
            replace(self._grids[name], sheet=Sheet(name, hidden=name not in self._visible))
            for name in self._names
        ]

    def text(self) -> str:
        """Each different cell of the visible sheets."""
        grids = (self._grids[name] for name in self._visible)
        return "\n".join({cell for grid in grids for row in grid.rows for cell in row})

    def _named(self, sheet: str, about_sheet: Callable[..., Message]) -> Grid:
        found = [name for name in self._names if name == sheet or fold(name) == fold(sheet)]
        if not found:
            hint = suggestion(sheet, self._names, "sheets")
            message = about_sheet("missing-sheet", sheet=sheet, suggestion=hint)
            raise InputError(Fault.of(message, self._file))
        name = sheet if sheet in found else found[0]
        if name not in self._grids:
            self._parse(name)
        return self._grids[name]

    def _parse(self, only: str | None) -> None:
        request = pickle.dumps((sys.path, (self._data, only, limits.MOST_CELLS)))
        command = [sys.executable, "-I", "-S", workbook_worker.__file__]
        done = subprocess.run(command, input=request, capture_output=True, check=False)
        if done.returncode:
            raise self._failure(done.stderr.decode(errors="replace"))
        names, sheets = pickle.loads(done.stdout)
        self._names: list[str] = names
        for name, first, last, rows, merged in sheets:
            start = _Cell(*first)
            end = _Cell(*last)
            file = self._file
            if len(names) > 1:
                file = str(Message("place.sheet", file=file, sheet=name))
            if rows is None:
                raise InputError(too_large(file, end.row + 1, end.column + 1))
            _repeat_merged(rows, start, merged)
            margin = [""] * start.column
            texts = (margin + list(map(cell_text, row)) for row in rows)
            self._grids[name] = Grid.of(file, texts, start.row + 1)

    def _failure(self, complaint: str) -> Exception:
        """What the parser's last words mean. Native code that aborts leaves nothing else."""
        last = complaint.strip().rpartition("\n")[2]
        if last.startswith(("ImportError", "ModuleNotFoundError")):
            return InternalError(f"Workbooks cannot be read ({shown(last)}). Install bylot again.")
        if "PasswordError" in last:
            return InputError(Fault.of(Message("locked-workbook"), self._file))
        if "memory allocation" in complaint or "MemoryError" in last or "limit exceeded" in last:
            message = Message("over-limit.claimed-range", limit=limits.MOST_CELLS)
            return InputError(Fault.of(message, self._file))
        return InputError(Fault.of(Message("damaged-workbook"), self._file))


def _repeat_merged(
    rows: list[list[Any]], start: _Cell, merged: Sequence[tuple[_Cell, _Cell]]
) -> None:
    """A cell merged down one column belongs to every row that it spans."""
    for (top, left), (bottom, right) in merged:
        first = top - start.row
        column = left - start.column
        if left == right and 0 <= first < len(rows) and 0 <= column < len(rows[first]):
            for row in rows[first + 1 : bottom - start.row + 1]:
                if any(cell != "" for cell in row):
                    row[column] = rows[first][column]
