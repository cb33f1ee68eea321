"""The extent and the marks of each sheet of an xlsx file."""

import posixpath
import re
from collections.abc import Iterator
from functools import cached_property, lru_cache

from bylot.files.formats.grid import Cell
from bylot.files.formats.number_formats import BUILT_IN, may_matter
from bylot.files.formats.workbook_archive import Archive, tags, whole
from bylot.files.formats.workbook_marks import Extent, Marks

_TRUE = ("1", "true")
_ROOT = re.compile(rb"<([\w.-]+:)worksheet\b")
_ROW_NUMBER = re.compile(rb"""[^<]*?\sr=["'](\d{1,18})""")
_LETTERS = re.compile(rb"""<c(?:\s[^<]*?)??\sr=["']([A-Za-z]{1,9})""")
_FILLED = re.compile(rb"<[vfi]")
_CELL_START = re.compile(rb"<c(?=[\s/>])")
_HIDDEN_ROW = re.compile(rb"""\s(?:hidden=["'][1t]|ht=["']0(?:\.0*)?["'])""")
_STYLE = re.compile(rb"""\ss=["'](\d{1,9})""")
_TYPE = re.compile(rb"""\st=["'](\w+)""")
_VALUE = re.compile(rb"<v(?:\s[^<>]*)?/?>([^<]*)")


class Xlsx:
    """A pass over the XML, for what the parser does not tell."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        book = next(iter(self._related("", "officeDocument").values()), "xl/workbook.xml")
        self._styles = next(iter(self._related(book, "styles").values()), "xl/styles.xml")
        parts = self._related(book, "worksheet")
        self._sheets: dict[str, tuple[str, bool]] = {}
        self._never_calculated = False
        self._from_1904 = False
        for tag, said in archive.tags(book, "sheet|calcPr|workbookPr"):
            if tag == "workbookPr":
                self._from_1904 |= said.get("date1904") in _TRUE
            elif tag == "calcPr":
                # A program that writes formulas without calculating them asks Excel to.
                self._never_calculated = said.get("fullCalcOnLoad") in _TRUE
            elif part := parts.get(said.get("id", "")):
                hidden = said.get("state", "visible") != "visible"
                self._sheets[said.get("name", "")] = (part, hidden)

    def extents(self) -> dict[str, Extent]:
        """Each sheet's extent, as far as is needed to tell that it is past a limit."""
        extents = {name: Extent(hidden) for name, (_, hidden) in self._sheets.items()}
        alone = sum(not extent.hidden for extent in extents.values()) == 1
        for name, extent in extents.items():
            for number, row in self._rows(name):
                end = max(row.rfind(b"</v>"), row.rfind(b"</is>"))
                if end < 0:
                    continue
                last = _LETTERS.match(row, max(row.rfind(b"<c ", 0, end), 0))
                width = _column(last[1]) + 1 if last else row.count(b"<c", 0, end)
                extent.rows = max(extent.rows, number)
                extent.columns = max(extent.columns, width)
                formulas = row.count(b"<f", 0, end)
                extent.typed_rows += not formulas or row.count(b"</c>", 0, end) >= formulas
                if extent.too_large or (extent.too_long and (alone or extent.hidden)):
                    break
        return extents

    def marks(self, names: list[str]) -> dict[str, Marks]:
        """The marks of these sheets."""
        return {name: self._marks(name) for name in names if name in self._sheets}

    def _marks(self, name: str) -> Marks:
        marks = Marks(from_1904=self._from_1904)
        styles = b"|".join(self._formats) if len(self._formats) < 50 else rb"\d+"
        # A pattern that starts with fixed text is found many times faster.
        styled = re.compile(rb"""s=["'](?:%b)["']""" % (styles or b"none"))
        notable = re.compile(styled.pattern + rb"""|t=["']e["']|<f[\s/>]""")
        for number, row in self._rows(name):
            if not number:
                marks.hidden_columns += _hidden_columns(row)
                continue
            if _HIDDEN_ROW.search(row, 0, max(row.find(b">"), 0)):
                marks.hidden_rows.append(range(number, number + 1))
            plain = b"<f" not in row and b">#" not in row
            if plain and not styles:
                continue
            for column, cell in _cells(row, styled if plain else notable):
                self._mark(marks, Cell(number, column), cell)
        return marks

    def _mark(self, marks: Marks, cell: Cell, xml: bytes) -> None:
        tag, _, content = xml.partition(b">")
        found = _VALUE.search(content)
        value = found[1] if found else None
        style = _STYLE.search(tag)
        if style and style[1] in self._formats and (value or b"<is" in content):
            marks.formats[cell] = self._formats[style[1]]
        typed = _TYPE.search(tag)
        kind = typed[1] if typed else b"n"
        if kind == b"e" and value:
            marks.errors[cell] = value.decode(errors="replace")
        elif b"<f" not in content or b"<is" in content:
            return
        elif value is None or (not value and kind != b"str"):
            marks.no_result.add(cell)
        elif self._never_calculated and value in (b"0", b"0.0"):
            marks.doubtful_zeros.add(cell)
        else:
            marks.calculated_columns.add(cell.column)

    def _rows(self, name: str) -> Iterator[tuple[int, bytes]]:
        """Each row's number and XML. What comes before the first row has the number 0."""
        part = self._sheets[name][0]
        root = _ROOT.search(next(self._archive.pieces(part), b""), 0, 4096)
        prefix = root[1] if root else b""
        number = 0
        for piece in self._archive.pieces(part, b"<%brow" % prefix):
            if prefix:
                piece = piece.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
            before, *rows = piece.partition(b"</sheetData>")[0].split(b"<row")
            if not number:
                yield 0, before
            elif rows and not _FILLED.search(piece) and (last := _ROW_NUMBER.match(rows[-1])):
                number = int(last[1])  # A million rows may have a style and nothing else.
                continue
            for row in rows:
                given = _ROW_NUMBER.match(row)
                number = int(given[1]) if given else number + 1
                yield number, row

    @cached_property
    def _formats(self) -> dict[bytes, str]:
        """The code of each style's number format, where it may matter."""
        codes = dict(BUILT_IN)
        used: list[int] = []
        section = ""
        for tag, said in self._archive.tags(self._styles, r"numFmts?|xf|cellXfs|cellStyleXfs|dxfs"):
            if tag == "numFmt" and section == "numFmts":
                codes[whole(said.get("numFmtId"), -1)] = said.get("formatCode", "")
            elif tag == "xf" and section == "cellXfs":
                used.append(whole(said.get("numFmtId"), 0))
            elif tag not in ("numFmt", "xf"):
                section = tag
        codes = {key: code for key, code in codes.items() if may_matter(code)}
        return {b"%d" % style: codes[key] for style, key in enumerate(used) if key in codes}

    def _related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of this kind that a part refers to, by their ids."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        related = {}
        for _, said in self._archive.tags(listing, "Relationship"):
            if said.get("Type", "").endswith(f"/{kind}"):
                path = posixpath.normpath(posixpath.join(folder, said.get("Target", "")))
                related[said.get("Id", "")] = path.lstrip("/")
        return related


def _cells(row: bytes, notable: re.Pattern[bytes]) -> Iterator[tuple[int, bytes]]:
    """The column and XML of a row's cells: at least those in which the pattern is found."""
    end = max(row.find(b"<c"), 0)
    while found := notable.search(row, end):
        start = row.rfind(b"<c ", end, found.start() + 1)
        letters = _LETTERS.match(row, start) if start >= 0 else None
        if not letters or row.find(b"<c>", start, found.start()) >= 0:
            break
        following = _CELL_START.search(row, found.end())
        end = following.start() if following else len(row)
        yield _column(letters[1]), row[start:end]
    if found:
        # Cells need not give their addresses, and are then counted.
        column = -1
        for cell in _CELL_START.split(row)[1:]:
            letters = _LETTERS.match(b"<c" + cell)
            column = _column(letters[1]) if letters else column + 1
            yield column, cell


def _hidden_columns(xml: bytes) -> Iterator[range]:
    for _, said in tags(xml, "col"):
        if said.get("hidden") in _TRUE or said.get("width") == "0":
            yield range(whole(said.get("min"), 1) - 1, whole(said.get("max"), 0))


@lru_cache(1024)
def _column(letters: bytes) -> int:
    places = enumerate(reversed(letters.upper()))
    return sum((letter - ord("@")) * 26**place for place, letter in places) - 1
