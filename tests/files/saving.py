"""A small assembly, and ways to save tables that share no code with the reader."""

import csv
import datetime
import io
import re
import struct
import zipfile
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

import pytest
import xlsxwriter
from xlsxwriter.utility import xl_cell_to_rowcol

from bylot import InputError, read_problem

POOL = """\
id,name,gender,age
1,Zoë,Female,18-24
2,José,Male,25+
3,Ann,Female,25+
4,Bob,Male,18-24
"""
QUOTAS = """\
feature,value,min,max
gender,Female,1,1
gender,Male,1,1
age,18-24,0,1
age,25+,1,2
"""
MEANING = (
    {
        "1": {"female", "18-24"},
        "2": {"male", "25+"},
        "3": {"female", "25+"},
        "4": {"male", "18-24"},
    },
    {"female": (1, 1), "male": (1, 1), "18-24": (0, 1), "25+": (1, 2)},
)


def meaning(problem):
    """Each person's values and each value's bounds, in the form of `MEANING`."""
    values = [quota.value.lower() for quota in problem.quotas]
    people = zip(problem.ids, problem.codes, strict=True)
    return (
        {person: {values[code] for code in codes} for person, codes in people},
        {value: (q.min, q.max) for value, q in zip(values, problem.quotas, strict=True)},
    )


def read(folder, pool=POOL, quotas=QUOTAS, size=2, **options):
    """Save text or bytes as the files `pool` and `quotas`, and read them."""
    for name, content in (("pool", pool), ("quotas", quotas)):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_problem(folder / "pool", folder / "quotas", size, **options)


def faults(folder, *files, **options):
    with pytest.raises(InputError) as caught:
        read(folder, *files, **options)
    return caught.value.faults


def places(found):
    return [(fault.code, fault.row, fault.column) for fault in found]


def cells(text):
    """The rows of comma-separated text, with digits as numbers."""
    rows = csv.reader(io.StringIO(text))
    return [[int(cell) if cell.isdecimal() else cell for cell in row] for row in rows]


def delimited(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@dataclass(frozen=True)
class Formatted:
    """A cell with a number format: `Formatted(1, '"V"000', "V001")`.

    An xlsx file stores the format's code, and an ods file the text that is shown.
    """

    value: object
    code: str
    shown: str


@dataclass(frozen=True)
class Formula:
    """A formula and its saved result.

    With no result it is saved as openpyxl does. A result of 0 is XlsxWriter's placeholder, unless
    the workbook is saved with `calculated=True`. A result such as "#N/A" is an error value.
    """

    text: str
    result: object = None


@dataclass(frozen=True)
class Tab:
    """A sheet with more to it than rows. Rows count from 1 and columns from 0, as in `Sheet`."""

    rows: list
    hidden: bool = False
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    merged: tuple = ()
    """Ranges such as "A2:A3"."""

    @classmethod
    def of(cls, sheet):
        return sheet if isinstance(sheet, cls) else cls(sheet)

    def ranges(self):
        """Each merged range as its top, left, bottom and right, from 0."""
        corners = (name.split(":") for name in self.merged)
        return [(*xl_cell_to_rowcol(first), *xl_cell_to_rowcol(last)) for first, last in corners]


def xlsx(sheets, touch=lambda book: None, calculated=False):
    """Each sheet is a `Tab` or a list of rows, whose cells are values, `Formatted` or `Formula`."""
    content = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "d-mmm"}
    tabs = {name: Tab.of(sheet) for name, sheet in sheets.items()}
    with xlsxwriter.Workbook(content, options) as book:
        for name, tab in tabs.items():
            _write_tab(book, book.add_worksheet(name), tab)
        # XlsxWriter will not hide the active sheet.
        next(sheet for sheet in book.worksheets() if not tabs[sheet.name].hidden).activate()
        touch(book)
    parts = unzipped(content.getvalue())
    for name, part in parts.items():
        parts[name] = re.sub(rb' t="str"(><f>[^<]*</f>)<v>NO RESULT</v>', rb"\1<v/>", part)
    if calculated:
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")
    return zipped(parts)


def _write_tab(book, sheet, tab):
    for corners in tab.ranges():
        sheet.merge_range(*corners, "")
    for number, row in enumerate(tab.rows):
        for column, cell in enumerate(row):
            style = None
            if isinstance(cell, Formatted):
                style = book.add_format({"num_format": cell.code})
                cell = cell.value
            if isinstance(cell, Formula):
                result = "NO RESULT" if cell.result is None else cell.result
                sheet.write_formula(number, column, cell.text, style, result)
            else:
                sheet.write(number, column, cell, style)
    for number in tab.hidden_rows:
        sheet.set_row(number - 1, options={"hidden": True})
    for column in tab.hidden_columns:
        sheet.set_column(column, column, options={"hidden": True})
    if tab.hidden:
        sheet.hide()


def ods(sheets):
    """The same sheets as `xlsx` takes."""
    tables = "".join(_ods_table(name, Tab.of(sheet)) for name, sheet in sheets.items())
    spaces = " ".join(
        f'xmlns:{space}="urn:oasis:names:tc:opendocument:xmlns:{space}:1.0"'
        for space in ("office", "style", "table", "text")
    )
    styles = (
        '<office:automatic-styles><style:style style:name="hidden" style:family="table">'
        '<style:table-properties table:display="false"/></style:style></office:automatic-styles>'
    )
    body = f"{styles}<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def _ods_table(name, tab):
    collapsed = ' table:visibility="collapse"'
    style = ' table:style-name="hidden"' * tab.hidden
    parts = [f"<table:table table:name={quoteattr(name)}{style}>"]
    for column in range(max(tab.hidden_columns, default=-1) + 1):
        parts.append(f"<table:table-column{collapsed * (column in tab.hidden_columns)}/>")
    ranges = tab.ranges()
    for number, row in enumerate(tab.rows):
        parts.append(f"<table:table-row{collapsed * (number + 1 in tab.hidden_rows)}>")
        for column, cell in enumerate(row):
            tag = "table:table-cell"
            spans = ""
            for top, left, bottom, right in ranges:
                if (number, column) == (top, left):
                    spans += f' table:number-rows-spanned="{bottom - top + 1}"'
                    spans += f' table:number-columns-spanned="{right - left + 1}"'
                elif top <= number <= bottom and left <= column <= right:
                    tag = "table:covered-table-cell"
            attributes, text = _ods_cell(cell)
            paragraph = text and f"<text:p>{escape(text)}</text:p>"
            parts.append(f"<{tag}{spans}{attributes}>{paragraph}</{tag}>")
        parts.append("</table:table-row>")
    # LibreOffice ends a formatted sheet with a million empty rows.
    parts.append(
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row></table:table>'
    )
    return "".join(parts)


def _ods_cell(cell):
    """A cell's attributes, and the text of its paragraph."""
    if isinstance(cell, Formatted):
        attributes, _ = _ods_cell(cell.value)
        if isinstance(cell.value, str):
            attributes += f" office:string-value={quoteattr(cell.value)}"
        kind = '"percentage"' if cell.code.endswith(("0%", " %")) else '"float"'
        return attributes.replace('"float"', kind), cell.shown
    if isinstance(cell, Formula):
        attributes, text = _ods_cell(cell.result)
        return f" table:formula={quoteattr('of:' + cell.text)}{attributes}", text
    if cell is None or cell == "":
        return "", ""
    if isinstance(cell, str):
        return ' office:value-type="string"', cell
    if isinstance(cell, bool):
        truth = str(cell).lower()
        return f' office:value-type="boolean" office:boolean-value="{truth}"', truth.upper()
    if isinstance(cell, datetime.date):
        return f' office:value-type="date" office:date-value="{cell.isoformat()}"', f"{cell:%d %b}"
    return f' office:value-type="float" office:value="{cell}"', ""


def xls(sheets):
    """One sheet as BIFF8 records in a compound file."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def cell(row, column, value):
        if isinstance(value, str):
            text = value.encode("utf-16-le")
            return record(0x204, struct.pack("<4HB", row, column, 0, len(text) // 2, 1) + text)
        return record(0x203, struct.pack("<3Hd", row, column, 0, value))

    def entry(name, kind, child, first, size):
        label = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", label, len(label), kind, 1, -1, -1, child, first, size)

    ((name, rows),) = sheets.items()
    listing = struct.pack("<IHBB", 36 + len(name), 0, len(name), 0) + name.encode()
    stream = start(5) + record(0x85, listing) + record(0xA) + start(0x10)
    stream += b"".join(cell(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row))
    sectors = 8 + len(stream) // 512
    stream = (stream + record(0xA)).ljust(512 * sectors, b"\0")
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x10i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chain = struct.pack(f"<{sectors + 2}i", -3, -2, *range(3, sectors + 2), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, len(stream))
    return (
        header.ljust(512, b"\xff") + chain.ljust(512, b"\xff") + folder.ljust(512, b"\0") + stream
    )


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def text_cells(data, sheet):
    """The rows of an xlsx sheet by its number, checking that every cell is plain text."""
    parts = unzipped(data)
    shared = ElementTree.fromstring(parts["xl/sharedStrings.xml"])
    strings = ["".join(item.itertext()) for item in shared]
    rows = ElementTree.fromstring(parts[f"xl/worksheets/sheet{sheet}.xml"]).findall(".//{*}row")
    assert all(cell.get("t") == "s" and len(cell) == 1 for row in rows for cell in row)
    return [[strings[int(cell[0].text)] for cell in row] for row in rows]
