"""One of the user's files, told apart by its contents and not by its name."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from bylot.core import limits
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import quoted
from bylot.core.spelling import nearest
from bylot.files.formats.decoding import SAVE_AGAIN, decode
from bylot.files.formats.delimited import split_text
from bylot.files.formats.grid import Grid, Headings

if TYPE_CHECKING:
    from bylot.files.formats.workbook import Workbook

StrPath = str | os.PathLike[str]

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    "a PDF document": (b"%pdf-",),
    "a web page or XML": (b"<!doctype", b"<html", b"<table", b"<?xml"),
    "a text document": (b"{\\rtf",),
    "compressed": (b"\x1f\x8b",),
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
        if self._data.startswith(_WORKBOOKS):
            return self._workbook.grid(sheet, headings, sheet_option)
        start = self._data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
        for kind, marks in _OTHER_FORMATS.items():
            if start.startswith(marks):
                message = f"This file is {kind}, not a table. {SAVE_AGAIN}"
                raise InputError(Fault("not-a-table", message, self.file))
        text, notes = decode(self.file, self._data, self._encoding, companion)
        if sheet is not None:
            message = f"A text file has no sheets, so {sheet_option} was not used."
            notes += (Fault("no-sheets", message, self.file),)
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
            raise InputError(self._unreadable(error)) from None
        if max(size, len(data)) > most:
            found = "The file is too large"
            advice = "Remove the columns that are not needed."
            raise InputError(
                limits.over_limit(found, limits.MOST_MEGABYTES, "MB a file", advice, self.file)
            )
        return data

    def _unreadable(self, error: Exception) -> Fault:
        path = Path(self.file)
        if isinstance(error, FileNotFoundError):
            try:
                close = nearest(path.name, [other.name for other in path.parent.iterdir()], 0.7)
            except OSError:
                close = None
            hint = f" The nearest in its folder is {quoted(close)}." if close else ""
            message = f"There is no such file.{hint} Check its name and folder."
            return Fault("missing-file", message, self.file)
        if os.path.isdir(path):  # noqa: PTH112 (this one never raises)
            return Fault("unreadable-file", "This is a folder. Name the file in it.", self.file)
        reason = getattr(error, "strerror", None) or error
        message = f"The file cannot be read ({reason}). Close it elsewhere, or use a copy."
        return Fault("unreadable-file", message, self.file)
