"""The extent and the marks of each sheet of an ods file."""

import html
import re
from collections.abc import Collection, Iterator
from itertools import product

from bylot.files.formats.grid import Cell
from bylot.files.formats.workbook_archive import Archive, attributes, damaged, tags, whole
from bylot.files.formats.workbook_marks import Extent, Marks

CONTENT = "content.xml"

_ROW = b"<table:table-row"
_TABLE = re.compile(rb"<table:table(?=[\s>])([^<]*)")
_TABLE_END = b"</table:table>"
_CELL = b"<table:table-cell"
_COVERED = b"<table:covered-table-cell"
_ROWS = re.compile(rb"""[^<]*?-rows-repeated=["'](\d{1,18})""")
_COLUMNS = re.compile(rb"""-columns-repeated=["'](\d{1,18})""")
_HIDDEN_ROW = re.compile(rb"""[^<]*?:visibility=["'](?:collapse|filter)""")
_NOTABLE = re.compile(
    rb""":(?:formula|string-value|number-rows-spanned|number-columns-spanned|value-type=.percentage"""
    rb"""|value="([^"<]*)"[^<]*<(?!text:p>\1</|/|table:))"""
)
_PARAGRAPH = re.compile(rb"<text:p(?=[\s/>])")
_SPREADSHEETS = re.compile(rb"Office|Calligra|gnumeric", re.IGNORECASE)


class Ods:
    """A pass over the XML, for what the parser does not tell."""

    def __init__(self, file: str, archive: Archive) -> None:
        self._file = file
        self._archive = archive
        self._hidden_styles: set[str] = set()
        self._hidden: set[str] = set()
        self._from_1904 = False
        meta = next(archive.pieces("meta.xml", b"</office:meta>"), b"")
        generator = re.search(rb"<meta:generator>([^<]*)", meta)
        self._by_script = bool(generator and not _SPREADSHEETS.search(generator[1]))

    def extents(self) -> dict[str, Extent]:
        """Each sheet's extent."""
        extents: dict[str, Extent] = {}
        reached: dict[str, int] = {}
        for name, xml in self._runs():
            if name is None:
                continue
            extent = extents.setdefault(name, Extent(name in self._hidden))
            if extent.too_large or (extent.too_long and extent.hidden):
                continue
            for numbers, row in _rows(xml, reached, name):
                end = max(row.rfind(b" office:value"), row.rfind(b" table:formula"))
                if end < 0:
                    continue
                cells = row.count(b"<table:", 0, end)
                repeats = _COLUMNS.findall(row, 0, row.find(b"<", end))
                width = cells + sum(map(int, repeats)) - len(repeats)
                extent.rows = numbers.stop - 1
                extent.columns = max(extent.columns, width)
                if len(numbers) > 1 or width > 2 * cells:
                    runs = (len(numbers) * len(columns) for columns, _ in _notable_cells(row))
                    extent.repeats += sum(run - 1 for run in runs)
                formulas = row.count(b" table:formula")
                if not formulas or row.count(b" office:value-type") > formulas:
                    extent.typed_rows += len(numbers)
        return extents

    def marks(self, names: list[str]) -> dict[str, Marks]:
        """The marks of these sheets."""
        found = {name: Marks(from_1904=self._from_1904) for name in names}
        reached: dict[str, int] = {}
        for name, xml in self._runs():
            if name not in found:
                continue
            marks = found[name]
            if name not in reached:
                marks.hidden_columns += _hidden_columns(xml.partition(_ROW)[0])
            for numbers, row in _rows(xml, reached, name):
                if _HIDDEN_ROW.match(row):
                    marks.hidden_rows.append(numbers)
                for columns, cell in _notable_cells(row):
                    self._mark(marks, numbers, columns, cell)
        return found

    def without(self, names: Collection[str]) -> bytes:
        """The file with these sheets emptied, since the parser reads all sheets at once."""
        kept = (xml for name, xml in self._runs() if name not in names)
        return self._archive.with_part(CONTENT, kept)

    def _mark(self, marks: Marks, numbers: range, columns: range, xml: bytes) -> None:
        tag, opening, content = xml.partition(b"<")
        said = attributes(tag)
        first = Cell(numbers.start, columns.start)
        down = whole(said.get("number-rows-spanned"), 1)
        across = whole(said.get("number-columns-spanned"), 1)
        if max(down, across) > 1:
            marks.merged.append((first, Cell(first.row + down - 1, first.column + across - 1)))
        if "formula" not in said and b" office:value" not in tag:
            return
        text = _text(opening + content)
        has_value = any(key.endswith("value") for key in said)
        cells = [Cell(*place) for place in product(numbers, columns)]
        if said.get("value-type") == "error":
            marks.errors.update(dict.fromkeys(cells, text or ""))
            return
        if said.get("value-type") == "percentage":
            marks.formats.update(dict.fromkeys(cells, "0%"))
        elif text:
            marks.texts.update(dict.fromkeys(cells, text))
        if "formula" not in said:
            return
        if text is None and not has_value:
            marks.no_result.update(cells)
        elif said.get("value") in ("0", "0.0") and (text is None or self._by_script):
            marks.doubtful_zeros.update(cells)
        else:
            marks.calculated_columns.update(columns)

    def _runs(self) -> Iterator[tuple[str | None, bytes]]:
        """All of the content in order, each run with the name of the sheet that it is inside."""
        name = None
        for piece in self._archive.pieces(CONTENT, _ROW):
            at = 0
            while at < len(piece):
                if name is not None:
                    end = piece.find(_TABLE_END, at)
                    yield name, piece[at : None if end < 0 else end]
                    if end < 0:
                        break
                    name = None
                    at = end
                table = _TABLE.search(piece, at)
                end = table.end() if table else len(piece)
                self._find_settings(piece[at:end])
                yield None, piece[at:end]
                at = end
                if table and not table[1].rstrip().endswith(b"/>"):
                    said = attributes(table[1])
                    name = said.get("name")
                    if name is not None and said.get("style-name") in self._hidden_styles:
                        self._hidden.add(name)
        if name is not None:  # The parser would wait for the end of the sheet for ever.
            raise damaged(self._file)

    def _find_settings(self, xml: bytes) -> None:
        style = ""
        for tag, said in tags(xml, "style|table-properties|null-date"):
            if tag == "null-date":
                self._from_1904 = said.get("date-value", "").startswith("1904")
            elif tag == "style":
                style = said.get("name", "")
            elif said.get("display") == "false":
                self._hidden_styles.add(style)


def _rows(xml: bytes, reached: dict[str, int], name: str) -> Iterator[tuple[range, bytes]]:
    """The numbers and the XML of each run of like rows. `reached` counts each sheet's rows."""
    number = reached.get(name, 1)
    for row in xml.split(_ROW)[1:]:
        if not row.startswith((b"-group", b"s")):
            repeated = _ROWS.match(row)
            count = int(repeated[1]) if repeated else 1
            yield range(number, number + count), row
            number += count
    reached[name] = number


def _notable_cells(row: bytes) -> Iterator[tuple[range, bytes]]:
    """The columns and the XML of each run of cells that may show other than their value."""
    row = row.replace(_COVERED, _CELL)
    column = 0
    counted = 0
    while found := _NOTABLE.search(row, counted):
        start = row.rfind(_CELL, counted, found.start())
        if start < 0:
            return
        repeats = _COLUMNS.findall(row, counted, start)
        column += row.count(_CELL, counted, start) + sum(map(int, repeats)) - len(repeats)
        counted = row.find(_CELL, found.start())
        if counted < 0:
            counted = len(row)
        repeated = _COLUMNS.search(row, start, counted)
        count = int(repeated[1]) if repeated else 1
        yield range(column, column + count), row[start + len(_CELL) : counted]
        column += count


def _text(content: bytes) -> str | None:
    """What a cell's first paragraph says, if it has one. A comment on the cell comes before it."""
    content = content.rpartition(b"</office:annotation>")[2]
    paragraph = _PARAGRAPH.search(content)
    if not paragraph:
        return None
    text = content[paragraph.start() :].partition(b"</text:p>")[0].replace(b"<text:s/>", b" ")
    return html.unescape(re.sub(rb"<[^<>]*>", b"", text).decode(errors="replace")).strip()


def _hidden_columns(xml: bytes) -> Iterator[range]:
    column = 0
    for _, said in tags(xml, "table-column"):
        count = whole(said.get("number-columns-repeated"), 1)
        if said.get("visibility", "visible") != "visible":
            yield range(column, column + count)
        column += count
