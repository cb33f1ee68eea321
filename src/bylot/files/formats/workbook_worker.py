"""The script that parses a workbook, in a process of its own.

The parser is native code. On a damaged file it may print, abort, or ask for all the memory there
is, and none of that may reach the caller. The request comes pickled on standard input, and the
answer leaves on standard output. Nothing of bylot is imported, so that it starts at once.
"""

import contextlib
import io
import pickle
import sys
from typing import Any

MOST_MEMORY = 2 << 30


def parse(data: bytes, only: str | None, most_cells: int) -> tuple[list[str], list[Any]]:
    """All sheets' names, and the one sheet named or else each visible one.

    A sheet is its name, its first and last cell, its rows (None if too many) and its merged ranges.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in listed]
    visible = [sheet.name for sheet in listed if sheet.visible == SheetVisibleEnum.Visible]
    sheets = []
    for name in (visible or names) if only is None else [name for name in names if name == only]:
        sheet = book.get_sheet_by_name(name)
        rows = sheet.to_python() if sheet.height * sheet.width <= most_cells else None
        merged = sheet.merged_cell_ranges or []
        sheets.append((name, sheet.start or (0, 0), sheet.end or (0, 0), rows, merged))
    return names, sheets


if __name__ == "__main__":
    sys.path[:], request = pickle.load(sys.stdin.buffer)
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    pickle.dump(parse(*request), sys.stdout.buffer)
