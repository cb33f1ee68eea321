"""From an xlsx, xls or ods workbook to the rows of one of its sheets."""

import pickle
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bylot.core import limits
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError, InternalError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import listed, quoted, shown
from bylot.core.spelling import suggestion
from bylot.files.formats import workbook_worker
from bylot.files.formats.grid import TOP_ROWS, Grid, Headings, find_header, too_large
from bylot.files.formats.workbook_limits import check_archive, damaged
from bylot.files.table import cell_text

Cell = tuple[int, int]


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

    def grid(self, sheet: str | None, headings: Headings, option: str) -> Grid:
        """The sheet that is named, or else the only visible one that best has these headings."""
        if sheet is not None:
            return self._named(sheet, option)
        if not self._visible:
            return Grid(self._file, [], [])
        scores = {
            name: find_header(self._grids[name].rows[:TOP_ROWS], headings)[1]
            for name in self._visible
        }
        best = [name for name, score in scores.items() if score == max(scores.values())]
        if len(best) > 1:
            how = "all have" if scores[best[0]] or not headings else "all lack"
            message = (
                f"The sheets {listed([quoted(name) for name in best])} {how} the columns that are "
                f"needed. Name the right one with {option}."
            )
            raise InputError(Fault("which-sheet", message, self._file))
        grid = self._grids[best[0]]
        if rivals := [name for name in scores if name != best[0] and scores[name] > 1]:
            message = f"This sheet was read, not {quoted(rivals[0])}. {option} chooses."
            return replace(grid, notes=(Fault("sheet-assumed", message, grid.file),))
        return grid

    def text(self) -> str:
        """Each different cell of the visible sheets."""
        grids = (self._grids[name] for name in self._visible)
        return "\n".join({cell for grid in grids for row in grid.rows for cell in row})

    def _named(self, sheet: str, option: str) -> Grid:
        found = [name for name in self._names if name == sheet or fold(name) == fold(sheet)]
        if not found:
            message = (
                f"There is no sheet {quoted(sheet)}. {suggestion(sheet, self._names, 'sheets')} "
                f"Correct {option}."
            )
            raise InputError(Fault("missing-sheet", message, self._file))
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
        for name, start, end, rows, merged in sheets:
            file = f"{self._file}, sheet {quoted(name)}" if len(names) > 1 else self._file
            if rows is None:
                raise InputError(too_large(file, end[0] + 1, end[1] + 1))
            _repeat_merged(rows, start, merged)
            margin = [""] * start[1]
            texts = (margin + list(map(cell_text, row)) for row in rows)
            self._grids[name] = Grid.of(file, texts, start[0] + 1)

    def _failure(self, complaint: str) -> Exception:
        last = complaint.strip().rpartition("\n")[2]
        if last.startswith(("ImportError", "ModuleNotFoundError")):
            return InternalError(f"Workbooks cannot be read ({shown(last)}). Install bylot again.")
        if "PasswordError" in last:
            message = "The workbook has a password. Save a copy without one."
            return InputError(Fault("locked-workbook", message, self._file))
        if "memory allocation" in complaint or "MemoryError" in last or "limit exceeded" in last:
            found = "The workbook claims a used range too large to hold"
            advice = "Copy just the table to a new file."
            return InputError(
                limits.over_limit(found, limits.MOST_CELLS, "cells", advice, self._file)
            )
        return InputError(damaged(self._file))


def _repeat_merged(rows: list[list[Any]], start: Cell, merged: Sequence[tuple[Cell, Cell]]) -> None:
    """A cell merged down one column belongs to every row that it spans."""
    for (top, left), (bottom, right) in merged:
        first = top - start[0]
        column = left - start[1]
        if left == right and 0 <= first < len(rows) and 0 <= column < len(rows[first]):
            for row in rows[first + 1 : bottom - start[0] + 1]:
                if any(cell != "" for cell in row):
                    row[column] = rows[first][column]
