"""One of the user's files, told apart by its contents and not by its name."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from bylot.core import limits
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.spelling import nearest
from bylot.files.formats.delimited import split_text
from bylot.files.formats.grid import Grid, Headings
from bylot.files.formats.sheets import PANEL_SHEET as PANEL_SHEET
from bylot.files.formats.sheets import about_sheets, best_sheet, offered
from bylot.files.formats.text import decode

if TYPE_CHECKING:
    from bylot.files.formats.workbook import Workbook

StrPath = str | os.PathLike[str]

WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    "not-a-table.pdf": (b"%pdf-",),
    "not-a-table.markup": (b"<!doctype", b"<html", b"<table", b"<?xml"),
    "not-a-table.document": (b"{\\rtf",),
    "not-a-table.compressed": (b"\x1f\x8b",),
}


class Source:
    """A file that is read once, however often it is looked at: it may be a pipe.

    `formatted` is as for `Workbook`.
    """

    def __init__(self, path: StrPath, encoding: str | None, *, formatted: bool = True) -> None:
        self._formatted = formatted
        self.file = os.fsdecode(path)
        self._encoding = encoding

    @cached_property
    def unformatted(self) -> "Source":
        """The same file with `formatted=False`."""
        if not self.is_workbook:
            return self
        source = Source(self.file, self._encoding, formatted=False)
        source._data = self._data
        return source

    def grid(
        self,
        headings: Headings,
        sheet: str | None,
        sheet_option: str,
        companion: Callable[[], str] = str,
    ) -> Grid:
        """The rows of the file, or of the one sheet that is named or best has these headings."""
        grids = self.offered(self.grids(headings, companion), sheet, sheet_option)
        grid = best_sheet(self.file, grids, headings, sheet_option)
        return replace(grid, notes=(*grid.notes, *self.unused_sheet(sheet, sheet_option)))

    def offered(self, grids: list[Grid], sheet: str | None, sheet_option: str) -> list[Grid]:
        """Of the file's `grids`, those that are named, or else those that show something."""
        found = offered(self.file, grids, sheet, sheet_option)
        for grid in found:
            if grid.sheet and grid.sheet.name in self._workbook.unread:
                raise InputError(self._workbook.unread[grid.sheet.name])
        return found

    def unused_sheet(self, sheet: str | None, sheet_option: str) -> list[Fault]:
        """The note, if one is due, that a sheet was named and the file has none."""
        if sheet is None or self.is_workbook:
            return []
        return [Fault.of(about_sheets(sheet_option)("no-sheets"), self.file)]

    @property
    def is_workbook(self) -> bool:
        """Whether the file has sheets."""
        return self._data.startswith(WORKBOOKS)

    def grids(self, headings: Headings, companion: Callable[[], str] = str) -> list[Grid]:
        """Every sheet, or the rows of a text file.

        `headings` help to infer a text file's separator, and `companion` its code page.
        """
        if self.is_workbook:
            return self._workbook.grids()
        refuse_other_formats(self.file, self._data)
        text, notes = decode(self.file, self._data, self._encoding, companion)
        return [replace(split_text(self.file, text, headings), notes=notes)]

    def decoded(self) -> str:
        """The contents of a text file."""
        return decode(self.file, self._data, self._encoding, str)[0]

    def text(self) -> str:
        """All that the file says, in no order, or nothing if it cannot be read."""
        try:
            if self.is_workbook:
                rows = (row for grid in self._workbook.grids() for row in grid.rows)
                return "\n".join({cell for row in rows for cell in row})
            return self.decoded()
        except InputError:
            return ""

    @cached_property
    def _workbook(self) -> "Workbook":
        from bylot.files.formats.workbook import Workbook

        return Workbook(self.file, self._data, formatted=self._formatted)

    @cached_property
    def _data(self) -> bytes:
        most = limits.MOST_MEGABYTES << 20
        try:
            with Path(self.file).open("rb") as stream:
                size = os.fstat(stream.fileno()).st_size
                data = stream.read(most + 1) if size <= most else b""
        except (OSError, ValueError) as error:
            raise InputError(Fault.of(why_unreadable(self.file, error), self.file)) from None
        if max(size, len(data)) > most:
            message = Message("over-limit.table-file", limit=limits.MOST_MEGABYTES)
            raise InputError(Fault.of(message, self.file))
        return data


def refuse_other_formats(file: str, data: bytes) -> None:
    """Refuse a file that starts like a document, a web page or an archive."""
    start = data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
    for key, marks in _OTHER_FORMATS.items():
        if start.startswith(marks):
            raise InputError(Fault.of(Message(key), file))


def why_unreadable(file: str, error: Exception) -> Message:
    """What it means that opening the file raised this error."""
    path = Path(file)
    if isinstance(error, FileNotFoundError):
        try:
            close = nearest(path.name, [other.name for other in path.parent.iterdir()], 0.7)
        except OSError:
            close = None
        return Message("missing-file.near", nearest=close) if close else Message("missing-file")
    if os.path.isdir(path):  # noqa: PTH112 (this one never raises)
        return Message("unreadable-file.folder")
    reason = getattr(error, "strerror", None) or str(error)
    return Message("unreadable-file.table", reason=reason)
