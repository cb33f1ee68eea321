"""A look at a pool that has no quotas yet."""

from collections import Counter

from bylot.core.canonical.folding import fold
from bylot.core.spelling import trim
from bylot.files.formats.source import POOL_SHEET, StrPath
from bylot.files.readers import read_table


def read_columns(
    pool: StrPath, *, sheet: str | None = None, encoding: str | None = None
) -> dict[str, dict[str, int]]:
    """For each column with a heading, its values and how many rows have each. Blanks are left out.

    Values that `read_problem` would match count as one, under their first spelling.
    """
    table = read_table(pool, sheet=sheet, sheet_option=POOL_SHEET, encoding=encoding)
    columns: dict[str, dict[str, int]] = {}
    for place, heading in enumerate(map(trim, table.columns)):
        spellings: dict[str, str] = {}
        values: Counter[str] = Counter()
        for cell, rows in Counter(row[place] for row in table.rows).items():
            if key := fold(cell):
                values[spellings.setdefault(key, trim(cell))] += rows
        if heading:
            columns.setdefault(heading, dict(values))
    return columns
