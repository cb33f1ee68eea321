"""From an xlsx, xls or ods workbook to the rows of its sheets."""

import pickle
import subprocess
import sys
from typing import Any

from bylot.core import limits, system
from bylot.core.errors import InputError, InternalError
from bylot.core.messages import Fault, Message
from bylot.core.messages.quoting import shown
from bylot.files.formats import workbook_worker
from bylot.files.formats.grid import Grid, Sheet, too_large
from bylot.files.formats.workbook_archive import Archive, damaged
from bylot.files.formats.workbook_marks import MOST_REPEATS, MOST_TYPED_ROWS, Extent, Marks
from bylot.files.formats.workbook_ods import CONTENT, Ods
from bylot.files.formats.workbook_sheet import shown_grid, stored_grid
from bylot.files.formats.workbook_xlsx import Xlsx


class Workbook:
    """The sheets of one file.

    With `formatted=False` each cell has the text that bylot 0.1.0 gave it, which that release's
    plans and records rest on: no number format counts, nor does a merged range in an ods file or
    across columns.
    """

    def __init__(self, file: str, data: bytes, *, formatted: bool = True) -> None:
        self._file = file
        self.unread: dict[str, Fault] = {}
        """For each hidden sheet that is too large or damaged, the refusal to give if it is needed.

        Its grid has no rows, and a note that says so.
        """
        self._grids: dict[str, Grid] = {}
        sheets, marks = self._read(data, formatted)
        for sheet in sheets:
            name = sheet["name"]
            place = self._place(name, len(sheets))
            if "rows" in sheet and formatted:
                self._grids[name] = shown_grid(place, sheet, marks.get(name, Marks()))
            elif "rows" in sheet:
                self._grids[name] = stored_grid(place, sheet)
            else:
                self._grids[name] = self._unread_grid(place, sheet)

    def grids(self) -> list[Grid]:
        """Every worksheet, in order, hidden and empty ones too."""
        return list(self._grids.values())

    def _read(self, data: bytes, formatted: bool) -> tuple[list[dict[str, Any]], dict[str, Marks]]:
        """The parser's sheets, and the marks that the XML adds to them."""
        if not data.startswith(b"PK"):
            return self._parse(data, 0), {}
        archive = Archive(self._file, data)
        book = Ods(self._file, archive) if CONTENT in archive else Xlsx(archive)
        cells = self._admit(book.extents())
        archive.check()
        if self.unread and isinstance(book, Ods):
            data = book.without(self.unread)
        sheets = self._parse(data, cells)
        names = [sheet["name"] for sheet in sheets if "rows" in sheet]
        return sheets, book.marks(names) if formatted else {}

    def _admit(self, extents: dict[str, Extent]) -> int:
        """Refuse a visible sheet past a limit, and leave a hidden one. Count the others' cells."""
        some_visible = not all(extent.hidden for extent in extents.values())
        hidden = [name for name, extent in extents.items() if extent.hidden and some_visible]
        visible = {name: extent for name, extent in extents.items() if name not in hidden}
        # Beside a shorter sheet, a long one may be a list that is not needed.
        all_long = all(extent.too_long for extent in visible.values() if extent.typed_rows)
        cells = 0
        for name, extent in visible.items():
            if extent.too_large or (extent.too_long and all_long):
                raise InputError(_past_limit(self._place(name, len(extents)), extent))
            cells += extent.rows * extent.columns
        for name in hidden:
            extent = extents[name]
            more = extent.rows * extent.columns
            if extent.too_large or extent.too_long or cells + more > limits.MOST_CELLS:
                self.unread[name] = _past_limit(self._place(name, len(extents)), extent)
            else:
                cells += more
        return cells

    def _parse(self, data: bytes, cells: int) -> list[dict[str, Any]]:
        command = [system.python(), "-I", "-S", workbook_worker.__file__]
        # If the parser aborts, a hidden sheet may be the cause, so it tries again without them.
        for unread in (set(self.unread), None):
            request = pickle.dumps((sys.path, (data, unread, cells, limits.MOST_CELLS)))
            done = subprocess.run(
                command, input=request, capture_output=True, check=False, **system.child_options()
            )
            if not done.returncode:
                sheets: list[dict[str, Any]] = pickle.loads(done.stdout)
                return sheets
            if workbook_worker.HIDDEN_SHEET.encode() not in done.stderr:
                break
        raise self._failure(done.stderr.decode(errors="replace"))

    def _unread_grid(self, place: str, sheet: dict[str, Any]) -> Grid:
        """What stands in for a sheet that the parser gave no rows of, if it is hidden."""
        fault = damaged(place).faults[0]
        if "end" in sheet:
            fault = too_large(place, sheet["end"][0] + 1, sheet["end"][1] + 1)
        if not sheet["hidden"]:
            raise InputError(fault)
        self.unread.setdefault(sheet["name"], fault)
        note = Fault.of(Message("unread-sheet"), place)
        return Grid(place, [], [], (note,), Sheet(sheet["name"], hidden=True))

    def _place(self, name: str, sheets: int) -> str:
        return (
            str(Message("place.sheet", file=self._file, sheet=name)) if sheets > 1 else self._file
        )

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
        return damaged(self._file)


def _past_limit(place: str, extent: Extent) -> Fault:
    if extent.repeats > MOST_REPEATS:
        return Fault.of(Message("over-limit.repeats", limit=MOST_REPEATS), place)
    if extent.too_long and not extent.too_large:
        most = limits.MOST_PEOPLE
        return Fault.of(Message("over-limit.long-sheet", rows=MOST_TYPED_ROWS, limit=most), place)
    return too_large(place, extent.rows, extent.columns)
