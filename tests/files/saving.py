"""A small assembly, and ways to save tables that share no code with the reader."""

import csv
import io
import struct
import zipfile
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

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


def xlsx(sheets, touch=lambda book: None):
    content = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "d-mmm"}
    with xlsxwriter.Workbook(content, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        touch(book)
    return content.getvalue()


def ods(sheets):
    def cell(value):
        if isinstance(value, str):
            opening = '<table:table-cell office:value-type="string">'
            return f"{opening}<text:p>{escape(value)}</text:p></table:table-cell>"
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    # LibreOffice ends a formatted sheet with a million empty rows.
    padding = (
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + f"{padding}</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{space}="urn:oasis:names:tc:opendocument:xmlns:{space}:1.0"'
        for space in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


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
