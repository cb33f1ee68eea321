"""Messages about the sheets and cells of a workbook."""

ERRORS = {
    "over-limit.long-sheet": (
        "Over {rows:,} rows are filled, but the limit is {limit:,} people. Draw a smaller pool at "
        "random first."
    ),
    "over-limit.repeats": (
        "Formulas or formatted cells are repeated too often, as the limit is {limit:,} cells. Copy "
        "just the table to a new file."
    ),
}

NOTES = {
    "error-cells": (
        "{count:The cell {cell} shows an error|{count:,} cells show errors, the first at {cell}}: "
        "{error:shown}. An error is read as an empty cell. If the draw needs it, mend the formula."
    ),
    "unread-sheet": (
        "This hidden sheet is too large or is damaged, so it was not read. If the draw needs it, "
        "copy its table to a new file."
    ),
}
