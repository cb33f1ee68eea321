"""One sheet's grid, from the values that the parser gives and the marks on them."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from bylot.core import limits
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.spelling import trim
from bylot.files.formats.display import formatted
from bylot.files.formats.grid import Cell, From1904, Grid, Sheet, too_large
from bylot.files.formats.workbook_marks import Marks
from bylot.files.table import cell_text, column_letters

Rows = dict[int, list[Any]]
"""The rows that are not empty, by their numbers, in order."""
Range = tuple[Cell, Cell]


def stored_grid(place: str, sheet: dict[str, Any]) -> Grid:
    """The cells without their formats, as bylot 0.1.0 read them."""
    rows = _texts(sheet)
    _repeat_merged(rows, [pair for pair in _merged(sheet) if pair[0].column == pair[1].column])
    return _grid(place, rows, Sheet(sheet["name"], sheet["hidden"]))


def shown_grid(place: str, sheet: dict[str, Any], marks: Marks) -> Grid:
    """The cells as the sheet shows them, and all that it says of them."""
    if sheet["marks"]:
        marks = _xls_marks(sheet["marks"])
    rows = _texts(sheet, _text_from_1904 if marks.from_1904 else cell_text)
    left = sheet["start"][1]
    last = Cell(sheet["end"][0] + 1, sheet["end"][1])
    values = (
        (cell, sheet["rows"][cell.row][cell.column - left])
        for cell in (*marks.formats, *marks.texts)
        if cell.row in rows and left <= cell.column <= last.column
    )
    for cell, text in formatted(values, marks):
        rows[cell.row][cell.column] = text
    merged = [_clipped(pair, last) for pair in _merged(sheet) + marks.merged]
    _repeat_merged(rows, merged)
    facts = Sheet(
        sheet["name"],
        sheet["hidden"],
        hidden_columns=_within(marks.hidden_columns, range(last.column + 1)),
        uncalculated=marks.uncalculated(),
        merged=tuple(sorted(merged)),
    )
    grid = _grid(place, rows, facts)
    facts = facts._replace(hidden_rows=_within(marks.hidden_rows, grid.numbers))
    return replace(grid, sheet=facts, notes=_error_notes(place, marks.errors))


def _texts(sheet: dict[str, Any], text: Callable[[object], str] = cell_text) -> Rows:
    margin = [""] * sheet["start"][1]
    return {
        number: margin + [cell if type(cell) is str else text(cell) for cell in row]
        for number, row in sheet["rows"].items()
    }


def _text_from_1904(cell: object) -> str:
    return From1904(cell_text(cell)) if type(cell) in (int, float) else cell_text(cell)


def _grid(place: str, rows: Rows, facts: Sheet) -> Grid:
    numbers = [number for number, row in rows.items() if trim("".join(row))]
    if numbers and len(rows[numbers[0]]) > limits.MOST_COLUMNS:
        raise InputError(too_large(place, numbers[-1], len(rows[numbers[0]])))
    return Grid(place, [tuple(rows[number]) for number in numbers], numbers, sheet=facts)


def _merged(sheet: dict[str, Any]) -> list[Range]:
    return [
        (Cell(top + 1, left), Cell(bottom + 1, right))
        for (top, left), (bottom, right) in sheet["merged"]
    ]


def _clipped(merged: Range, end: Cell) -> Range:
    """A merged range, without what lies beyond the last row and column that are filled."""
    first, last = merged
    row = max(first.row, min(last.row, end.row))
    return first, Cell(row, max(first.column, min(last.column, end.column)))


def _repeat_merged(rows: Rows, merged: Iterable[Range]) -> None:
    """A merged cell belongs, in its first column, to every row that it spans and is not empty."""
    numbers = list(rows)
    reached: dict[int, int] = {}
    for (top, column), (bottom, _) in sorted(merged):
        # Ranges overlap only in a damaged file, where they could take quadratic time.
        if top in rows and column < len(rows[top]) and top > reached.get(column, 0):
            reached[column] = bottom
            for number in numbers[bisect_right(numbers, top) : bisect_right(numbers, bottom)]:
                rows[number][column] = rows[top][column]


def _within(spans: Iterable[range], places: Sequence[int]) -> frozenset[int]:
    """Those of the ascending places that lie in some span."""
    found: set[int] = set()
    done = 0
    for span in sorted(spans, key=lambda span: span.start):
        start = max(done, bisect_left(places, span.start))
        done = max(done, bisect_left(places, span.stop))
        found.update(places[start:done])
    return frozenset(found)


def _xls_marks(said: dict[str, Any]) -> Marks:
    return Marks(
        formats={Cell(*place): code for place, code in said["formats"].items()},
        errors={Cell(*place): error for place, error in said["errors"].items()},
        from_1904=said["from_1904"],
        hidden_rows=[range(row, row + 1) for row in said["hidden_rows"]],
        hidden_columns=[range(column, column + 1) for column in said["hidden_columns"]],
    )


def _error_notes(place: str, errors: dict[Cell, str]) -> tuple[Fault, ...]:
    if not errors:
        return ()
    first = min(errors)
    cell = f"{column_letters(first.column)}{first.row}"
    message = Message("error-cells", cell=cell, error=errors[first], count=len(errors))
    return (Fault.of(message, place, first.row),)
