"""Reading a table, a pool with its quotas, a pool alone, or census percentages."""

from collections import Counter
from collections.abc import Sequence
from numbers import Integral

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.quotas import Quota
from bylot.core.spelling import trim
from bylot.files.formats.grid import Headings
from bylot.files.formats.source import ONLY_SHEET, POOL_SHEET, QUOTA_SHEET, Source, StrPath
from bylot.files.formats.text import check_encoding
from bylot.files.intake.problem import assemble, size_faults
from bylot.files.intake.quotas import HEADINGS, find_layout, read_quotas
from bylot.files.table import Table, abridged


def read_table(
    path: StrPath,
    headings: Headings = (),
    *,
    sheet: str | None = None,
    sheet_option: str = ONLY_SHEET,
    encoding: str | None = None,
) -> Table:
    """Read a CSV file or one sheet of a workbook as text.

    `headings` are the columns to expect, each one heading or several that would do. They pick out
    the header row, the separator and the sheet; `Table.place` then says whether each is there.
    `sheet_option` is how messages tell the user to name a sheet: a phrase such as `POOL_SHEET`.
    """
    check_encoding(encoding)
    return Source(path, encoding).grid(headings, sheet, sheet_option).table(headings)


def read_problem(
    pool: StrPath,
    quotas: StrPath,
    size: int | None = None,
    *,
    id_column: str | None = None,
    household: str | Sequence[str] = (),
    pool_sheet: str | None = None,
    quota_sheet: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read a pool and its quotas from CSV files or xlsx, xls or ods workbooks.

    `size` may be left out when the quotas allow only one. People who agree in the `household`
    columns get at most one seat between them. `encoding` applies to a file that is not Unicode.

    Raises `InputError` with every fault found. Whether any panel meets the quotas is not checked.
    What was passed over or assumed is in the result's `notes`.
    """
    check_encoding(encoding)
    pool_source = Source(pool, encoding)
    quota_source = Source(quotas, encoding)
    if pool_source.file == quota_source.file:
        quota_source = pool_source
    faults: list[Fault] = []
    notes: list[Fault] = []
    found: list[Quota] = []
    try:
        grid = quota_source.grid(HEADINGS, quota_sheet, QUOTA_SHEET, pool_source.text)
        table = grid.table(HEADINGS)
        notes += table.notes
        found = read_quotas(table, faults, notes)
    except InputError as error:
        faults += error.faults
    if not found:
        faults = _without_quotas(pool_source, pool_sheet, quota_source, faults)
        raise InputError(*abridged(faults + size_faults(size)))

    features = list(dict.fromkeys(quota.feature for quota in found))
    words = "\n".join(features + [quota.value for quota in found])
    try:
        grid = pool_source.grid(features, pool_sheet, POOL_SHEET, lambda: words)
        people = grid.table(features)
        if not all(map(people.places, features)) and _holds_quotas(grid.table(HEADINGS)):
            raise InputError(people.fault_of(Message("swapped-files.pool")))
    except InputError as error:
        raise InputError(*abridged([*faults, *error.faults, *size_faults(size)])) from None
    return assemble(people, found, size, id_column, household, faults, notes)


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


def read_percentages(
    path: StrPath,
    size: int,
    *,
    slack: int = 0,
    sheet: str | None = None,
    encoding: str | None = None,
) -> tuple[tuple[Quota, ...], tuple[Fault, ...]]:
    """Quotas for `size` seats from a table of feature, value and percent, and the reader's notes.

    A quota runs from the floor to the ceiling of share × size, and `slack` seats further each way.
    A share of 0 gets no seat. Each feature's minima sum to at most `size`, and its maxima to at
    least that. Raises `InputError` with every fault found.
    """
    from bylot.files.intake import percentages  # A draw need not wait for exact fractions.

    faults = size_faults("missing" if size is None else size)
    if not isinstance(slack, Integral) or slack < 0:
        faults.append(Fault.of(Message("bad-slack", slack=repr(slack))))
    if faults:
        raise InputError(*faults)
    notes: list[Fault] = []
    table = read_table(path, percentages.HEADINGS, sheet=sheet, encoding=encoding)
    quotas = percentages.quotas_of(table, int(size), int(slack), notes)
    return tuple(quotas), abridged(notes)


def _without_quotas(
    pool: Source, sheet: str | None, quotas: Source, faults: list[Fault]
) -> list[Fault]:
    """What to report when no quota could be read: the pool may be faulty too, or be the quotas."""
    try:
        table = pool.grid(HEADINGS, sheet, POOL_SHEET, quotas.text).table(HEADINGS)
    except InputError as error:
        # Only the quotas could have told which sheet or code page the pool is in.
        undecided = ("which-sheet", "unknown-encoding")
        return faults + [fault for fault in error.faults if fault.code not in undecided]
    if _holds_quotas(table) and any(f.code in ("quota-header", "which-sheet") for f in faults):
        if pool is not quotas:
            return [table.fault_of(Message("swapped-files.both", other=quotas.file))]
        if sheet is not None:
            return [table.fault_of(Message("swapped-files.sheets", table="pool"))]
    return faults


def _holds_quotas(table: Table) -> bool:
    try:
        find_layout(table)
    except InputError:
        return False
    return True
