"""Tables for spreadsheets: who was selected and who remains."""

import csv
import io
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import count

from bylot.core.canonical.folding import fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.files.formats.delimited import guard

Rows = Sequence[Sequence[str]]

PANEL_SHEETS = ("selected", "reserves", "remaining", "withdrawn")
NEW = "new"
_WIDEST_COLUMN = 40


def panel_sheets(
    problem: Problem,
    members: Iterable[str],
    withdrawn: Iterable[str] = (),
    reserves: Iterable[str] = (),
    new: Collection[str] | None = None,
) -> dict[str, Rows]:
    """The selected, the remaining, and any reserves or withdrawn people, as the pool has them.

    With `new`, as in a replacement, the selected have a last column that says who they are.
    """
    sheet_of = dict.fromkeys(withdrawn, "withdrawn")
    sheet_of |= dict.fromkeys(reserves, "reserves")
    sheet_of |= dict.fromkeys(members, "selected")
    if strangers := sorted(map(str, set(sheet_of).difference(problem.ids))):
        raise InputError(Fault.of(Message("unknown-id.table", ids=strangers)))
    header = problem.columns
    rows = problem.rows or ((),) * len(problem.ids)
    if problem.id_column is None:
        header = ("id", *header)
        rows = tuple((person, *row) for person, row in zip(problem.ids, rows, strict=True))
    used = {"selected", "remaining", *sheet_of.values()}
    sheets = {name: [header] for name in PANEL_SHEETS if name in used}
    if new is not None:
        sheets["selected"] = [(*header, free_heading(header, NEW))]
    for person, row in zip(problem.ids, rows, strict=True):
        sheet = sheet_of.get(person, "remaining")
        is_marked = new is not None and sheet == "selected"
        sheets[sheet].append((*row, "yes" if person in (new or ()) else "no") if is_marked else row)
    return dict(sheets)


def free_heading(columns: Iterable[str], wanted: str) -> str:
    """The heading, followed by the lowest number from 2 that sets it apart, if a column has it."""
    taken = set(map(fold_heading, columns))
    headings = (f"{wanted} {number}" if number > 1 else wanted for number in count(1))
    return next(heading for heading in headings if fold_heading(heading) not in taken)


def without_new(
    columns: tuple[str, ...], rows: Iterable[tuple[str, ...]]
) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """A replacement's table of the selected, less the column that marks its new members."""
    for place in reversed(range(len(columns))):
        if fold_heading(columns[place]).startswith(NEW):
            others = columns[:place] + columns[place + 1 :]
            if columns[place] == free_heading(others, NEW):
                return others, [row[:place] + row[place + 1 :] for row in rows]
    return columns, list(rows)


def csv_bytes(rows: Iterable[Sequence[str]]) -> bytes:
    """A CSV file that Excel opens with its accents intact and runs no formula from."""
    text = io.StringIO(newline="")
    csv.writer(text).writerows(map(guard, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """An xlsx file whose cells are all text. Each sheet's first row is its header.

    What Excel cannot hold is cut: a cell at 32,767 characters, and a row at 16,384 cells.
    """
    from xlsxwriter import Workbook

    content = io.BytesIO()
    # In memory, so that people's data never lies in a temporary folder.
    with Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        text = book.add_format({"num_format": "@"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
            for place, cells in enumerate(zip(*rows[:200], strict=True)):
                sheet.set_column(place, place, min(max(map(len, cells)) + 2, _WIDEST_COLUMN))
            for number, row in enumerate(rows):
                style = text if number else bold
                for place, cell in enumerate(row):
                    if cell:
                        # XlsxWriter raises on half a surrogate pair. As in CSV, it becomes "?".
                        encodable = cell.encode(errors="replace").decode()
                        sheet.write_string(number, place, encodable, style)
    return content.getvalue()
