"""The script that parses a workbook, in a process of its own.

The parser is native code. On a damaged file it may print, abort, never end, or ask for all the
memory there is, and none of that may reach the caller. The request comes pickled on standard input,
and the answer leaves on standard output. It imports little, so that it starts at once.
"""

import contextlib
import io
import pickle
import sys
from typing import Any

HIDDEN_SHEET = "hidden sheet"
"""Said on standard error before each hidden sheet, once the visible ones are read."""

MOST_MEMORY = 2 << 30
_LEAST_MEMORY = 350 << 20
_MEMORY_A_CELL = 150
_MEMORY_A_BYTE = 200
_LEAST_SECONDS = 20


def parse(
    data: bytes, unread: set[str] | None, cells: int, most_cells: int
) -> list[dict[str, Any]]:
    """Each worksheet, in order, given the number of cells that is expected.

    `unread` names the hidden sheets to leave, and None leaves them all.
    A sheet lacks "rows" if it was left, could not be parsed or has more than `most_cells`.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    from bylot.core.system import Limits

    limits = Limits()
    limits.allow(*_needs(len(data), cells))
    marks: dict[str, dict[str, Any]] = {}
    if not data.startswith(b"PK"):
        import xlrd

        # xlrd is stricter than the parser, and what it refuses is read without marks.
        with contextlib.suppress(Exception):
            marks, cells = _xls_marks(xlrd, data)
        limits.allow(*_needs(len(data), cells))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible = {sheet.name for sheet in listed if sheet.visible == SheetVisibleEnum.Visible}
    sheets: list[dict[str, Any]] = []
    for name in (sheet.name for sheet in listed):
        hidden = bool(visible) and name not in visible
        sheets.append({"name": name, "hidden": hidden, "marks": marks.get(name)})
        if not hidden:
            sheets[-1] |= _cells(book.get_sheet_by_name(name), most_cells)
    for sheet in sheets:
        if sheet["hidden"] and unread is not None and sheet["name"] not in unread:
            print(HIDDEN_SHEET, file=sys.stderr, flush=True)
            with contextlib.suppress(BaseException):  # A panic of the parser is no Exception.
                sheet |= _cells(book.get_sheet_by_name(sheet["name"]), most_cells)
    return sheets


def _cells(sheet: Any, most_cells: int) -> dict[str, Any]:
    """A sheet's corners and merged ranges, and by its number each row that is not empty."""
    found = {
        "start": sheet.start or (0, 0),
        "end": sheet.end or (0, 0),
        "merged": sheet.merged_cell_ranges or [],
    }
    if sheet.height * sheet.width <= most_cells:
        rows = enumerate(sheet.to_python(), found["start"][0] + 1)
        found["rows"] = {number: row for number, row in rows if row.count("") < len(row)}
    return found


def _xls_marks(xlrd: Any, data: bytes) -> tuple[dict[str, dict[str, Any]], int]:
    """Each sheet's formats, errors and hidden parts, and the number of cells in all."""
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = [book.format_map[style.format_key].format_str for style in book.xf_list]
    marks = {}
    for sheet in book.sheets():
        formats = {}
        errors = {}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    errors[row + 1, column] = xlrd.error_text_from_code[cell.value]
                elif cell.value != "" and codes[cell.xf_index] not in (None, "General"):
                    formats[row + 1, column] = codes[cell.xf_index]
        marks[sheet.name] = {
            "formats": formats,
            "errors": errors,
            "from_1904": book.datemode == 1,
            "hidden_rows": [row + 1 for row, said in sheet.rowinfo_map.items() if said.hidden],
            "hidden_columns": [column for column, said in sheet.colinfo_map.items() if said.hidden],
        }
    return marks, sum(sheet.nrows * sheet.ncols for sheet in book.sheets())


def _needs(size: int, cells: int) -> tuple[int, int]:
    """The most memory and seconds that a sound file of this many bytes and cells needs."""
    memory = _LEAST_MEMORY + _MEMORY_A_BYTE * size + _MEMORY_A_CELL * cells
    return min(memory, MOST_MEMORY), _LEAST_SECONDS + size // 100_000 + cells // 100_000


if __name__ == "__main__":
    sys.path[:], request = pickle.load(sys.stdin.buffer)
    pickle.dump(parse(*request), sys.stdout.buffer)
