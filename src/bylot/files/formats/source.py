"""One of the user's files, told apart by its contents and not by its name."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from bylot.core import limits
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message, as_message
from bylot.core.spelling import nearest
from bylot.files.formats.delimited import split_text
from bylot.files.formats.grid import Grid, Headings
from bylot.files.formats.text import decode

if TYPE_CHECKING:
    from bylot.files.formats.workbook import Workbook

StrPath = str | os.PathLike[str]

# How a message tells the user to name a sheet, and which table that sheet should hold.
POOL_SHEET = Message("sheet-option.pool", table="pool")
QUOTA_SHEET = Message("sheet-option.quotas", table="quotas")
TARGETS_SHEET = Message("sheet-option.targets", table="targets")
PANEL_SHEET = Message("sheet-option.panel", table="panel")
ONLY_SHEET = Message("sheet-option.only")

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    "not-a-table.pdf": (b"%pdf-",),
    "not-a-table.markup": (b"<!doctype", b"<html", b"<table", b"<?xml"),
    "not-a-table.document": (b"{\\rtf",),
    "not-a-table.compressed": (b"\x1f\x8b",),
}


class Source:
    """A file that is read once, however often it is looked at: it may be a pipe."""

    def __init__(self, path: StrPath, encoding: str | None) -> None:
        self.file = os.fsdecode(path)
        self._encoding = encoding

    def grid(
        self,
        headings: Headings,
        sheet: str | None,
        sheet_option: str,
        companion: Callable[[], str] = str,
    ) -> Grid:
        """The rows of the file, or of one sheet. `companion` helps to infer a code page."""
        table = as_message(sheet_option).fields.get("table")
        about_sheet = partial(Message, option=sheet_option, table=table)
        if self._data.startswith(_WORKBOOKS):
            return self._workbook.grid(sheet, headings, about_sheet)
        start = self._data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
        for key, marks in _OTHER_FORMATS.items():
            if start.startswith(marks):
                raise InputError(Fault.of(Message(key), self.file))
        text, notes = decode(self.file, self._data, self._encoding, companion)
        if sheet is not None:
            notes += (Fault.of(about_sheet("no-sheets"), self.file),)
        return replace(split_text(self.file, text, headings), notes=notes)

    def decoded(self) -> str:
        """The contents of a text file."""
        return decode(self.file, self._data, self._encoding, str)[0]

    def text(self) -> str:
        """All that the file says, in no order, or nothing if it cannot be read."""
        try:
            if self._data.startswith(_WORKBOOKS):
                return self._workbook.text()
            return self.decoded()
        except InputError:
            return ""

    @cached_property
    def _workbook(self) -> "Workbook":
        from bylot.files.formats.workbook import Workbook

        return Workbook(self.file, self._data)

    @cached_property
    def _data(self) -> bytes:
        most = limits.MOST_MEGABYTES << 20
        try:
            with Path(self.file).open("rb") as stream:
                size = os.fstat(stream.fileno()).st_size
                data = stream.read(most + 1) if size <= most else b""
        except (OSError, ValueError) as error:
            raise InputError(Fault.of(self._why_unreadable(error), self.file)) from None
        if max(size, len(data)) > most:
            message = Message("over-limit.table-file", limit=limits.MOST_MEGABYTES)
            raise InputError(Fault.of(message, self.file))
        return data

    def _why_unreadable(self, error: Exception) -> Message:
        path = Path(self.file)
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
