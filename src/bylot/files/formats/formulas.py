"""Keeping a CSV's cells from being run as formulas, in a way that can be undone."""

import re

# Cells that already start with apostrophes get one more, so that removing one is always right.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r])")
_NEGATIVE = re.compile(r"-\d+(?:\.\d+)?")


def guard(cell: str) -> str:
    """The cell, with an apostrophe before it if a spreadsheet would take it for a formula."""
    return "'" + cell if _FORMULA.match(cell) and not _NEGATIVE.fullmatch(cell) else cell


def unguard(cell: str) -> str:
    """The cell as it was before `guard`."""
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell
