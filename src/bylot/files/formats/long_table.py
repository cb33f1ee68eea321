"""A look-up table's rows, one at a time: its file may be too large to hold."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path

from bylot.core import limits
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.files.formats.delimited import dialect_of, quote_fault
from bylot.files.formats.grid import Grid, Headings
from bylot.files.formats.sheets import ONLY_SHEET
from bylot.files.formats.source import WORKBOOKS, Source, refuse_other_formats, why_unreadable
from bylot.files.formats.text import find_encoding, unicode_form
from bylot.files.formats.workbook_marks import MOST_TYPED_ROWS

_BLOCK = 1 << 20
_SAMPLE = 100_000


class LongTable:
    """A CSV file within the limits on look-up tables, or a workbook's one sheet.

    `headings` help to infer the separator, and `companion` the code page.
    """

    def __init__(self, file: str, encoding: str | None, headings: Headings, companion: str) -> None:
        self.file = file
        self._grid: Grid | None = None
        try:
            sample = self._survey()
        except (OSError, ValueError) as error:
            raise InputError(Fault.of(why_unreadable(file, error), file)) from None
        if sample.startswith(WORKBOOKS):
            self._grid = self._sheet(headings)
            self.notes = self._grid.notes
        else:
            refuse_other_formats(file, sample)
            self._encoding, self.notes = find_encoding(file, sample, encoding, lambda: companion)
            text = sample[:_SAMPLE].decode(self._encoding, "ignore")
            self._start = len(text) - len(text.lstrip("\ufeff"))
            self._dialect = dialect_of(text[self._start :], headings)
        self.first = next(filter(any, self.rows()), ())
        """The first row that is not empty."""

    def numbered_rows(self) -> Iterator[tuple[int, Sequence[str]]]:
        """The rows, with their numbers as a spreadsheet shows them."""
        if self._grid:
            return zip(self._grid.numbers, self._grid.rows, strict=True)
        return enumerate(self.rows(), 1)

    def rows(self) -> Iterator[Sequence[str]]:
        """The rows, which may be empty and differ in length."""
        if self._grid:
            yield from self._grid.rows
            return
        separator, padded, declaration = self._dialect
        with Path(self.file).open(encoding=self._encoding, newline="") as stream:
            reader = csv.reader(stream, delimiter=separator, skipinitialspace=padded, strict=True)
            try:
                stream.read(self._start + declaration)
                yield from reader
            except csv.Error as error:
                raise InputError(quote_fault(self.file, error, reader.line_num)) from None
            except UnicodeError:
                message = Message("bad-encoding.text", encoding=self._encoding)
                raise InputError(Fault.of(message, self.file)) from None

    def _survey(self) -> bytes:
        """Refuse a file past a limit. Give its start, and later lines that show its code page."""
        path = Path(self.file)
        most = limits.MOST_LOOKUP_MEGABYTES
        if path.stat().st_size > most << 20:
            raise InputError(Fault.of(Message("over-limit.lookup-file", limit=most), self.file))
        if not path.is_file() and not path.is_dir():
            raise InputError(Fault.of(Message("bad-lookup.not-a-file"), self.file))
        with path.open("rb") as stream:
            sample = stream.read(_BLOCK) + stream.readline(_BLOCK)
            if sample.startswith(WORKBOOKS):
                return sample
            lines = _line_ends(sample)
            is_marked = unicode_form(sample) is not None
            while block := stream.read(_BLOCK) + stream.readline(_BLOCK):
                lines += _line_ends(block)
                if lines > limits.MOST_LOOKUP_ROWS:
                    break
                if not is_marked and len(sample) < 3 * _BLOCK and not block.isascii():
                    sample += b"".join(row for row in block.splitlines(True) if not row.isascii())
        if lines > limits.MOST_LOOKUP_ROWS:
            message = Message("over-limit.lookup-rows", limit=limits.MOST_LOOKUP_ROWS)
            raise InputError(Fault.of(message, self.file))
        return sample

    def _sheet(self, headings: Headings) -> Grid:
        try:
            return Source(self.file, None).grid(headings, None, ONLY_SHEET)
        except InputError as error:
            if error.faults[0].code != "over-limit":
                raise
            message = Message(
                "over-limit.lookup-workbook", rows=MOST_TYPED_ROWS, limit=limits.MOST_MEGABYTES
            )
            raise InputError(Fault.of(message, self.file)) from None


def _line_ends(block: bytes) -> int:
    return block.count(b"\n") or block.count(b"\r")
