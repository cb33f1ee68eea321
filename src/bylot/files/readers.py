"""Reading a table, a pool with its quotas, an assembly's file, a pool alone, or percentages."""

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
from bylot.files.formats.sheets import ONLY_SHEET, POOL_SHEET
from bylot.files.formats.source import Source, StrPath
from bylot.files.formats.text import check_encoding
from bylot.files.inputs import Files
from bylot.files.intake.headers import SHARES
from bylot.files.intake.pool import find_pool
from bylot.files.intake.pool_values import PoolValues
from bylot.files.intake.problem import size_faults
from bylot.files.intake.reading import Reading
from bylot.files.intake.values import KnownValues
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

    Whether any panel meets the quotas is not checked here: `check` does that.

    Parameters
    ----------
    pool : str or path
        A table with a row for each person and a column for each feature.
    quotas : str or path
        A table with the columns feature, value, min and max. It may be in the pool's workbook.
    size : int, optional
        The number of seats. It may be left out when the quotas allow only one, and none of them
        is a percentage.
    id_column : str, optional
        The heading of people's ids. By default it is ``id``, ``unique_id`` or
        ``nationbuilder_id``, and without any of those people are numbered from 1 in row order.
    household : str or sequence of str, optional
        Headings of the pool. People who agree in all of them get at most one seat between them.
    pool_sheet, quota_sheet : str, optional
        The sheet to read, or several with commas between them. By default every visible sheet
        with the needed columns is read, unless some may be copies or versions of others.
    encoding : str, optional
        The code page, such as ``"cp1252"``, of a text file that is not Unicode.

    Returns
    -------
    Problem
        Its `notes` say what was passed over or assumed, and its `account` what became of each row.

    Raises
    ------
    InputError
        With every fault found in either file.

    Examples
    --------
    >>> problem = bylot.read_problem("demo/pool.csv", "demo/quotas.csv", 40, household="address")
    >>> problem.size, problem.id_column, problem.features[:3]
    (40, 'id', ('gender', 'age', 'district'))
    """
    options = (size, id_column, household, pool_sheet, quota_sheet, encoding)
    return Files.of(pool, quotas, *options).read()


def read_assembly(
    path: StrPath,
    *,
    size: int | None = None,
    id_column: str | None = None,
    household: str | Sequence[str] = (),
    pool_sheet: str | None = None,
    quota_sheet: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read an assembly's file, and make the pool from the raw sign-ups by its rules.

    Parameters
    ----------
    path : str or path
        A TOML file that names the sign-ups and the quotas, and says who is eligible and how each
        feature follows from the answers. Its paths are relative to its own folder.
    size, id_column, household, pool_sheet, quota_sheet, encoding : optional
        As for `read_problem`. Any that are given override the file.

    Returns
    -------
    Problem
        The eligible people, with the derived features after their raw columns. Its `notes` say who
        was left out and why, and its `rules` go into every plan. The file's `method` and `reserves`
        are for the command line: in Python, give them to `prepare`.

    Raises
    ------
    InputError
        With every mistake in the file, or else with every fault in the files that it names.

    Examples
    --------
    >>> text = '''
    ... seats = 40
    ... pool = "demo/pool.csv"
    ... quotas = "demo/quotas.csv"
    ... eligible = { gender = ["Female", "Male"] }
    ... '''
    >>> bylot.publish_file("assembly.toml", text.encode())
    >>> eligible = bylot.read_assembly("assembly.toml")
    >>> len(eligible.ids) < 300, [name for name, digest in eligible.rules]
    (True, ['eligible'])
    """
    options = (size, id_column, household, pool_sheet, quota_sheet, encoding)
    return Files.of(path, None, *options).read()


def read_columns(
    pool: StrPath, *, sheet: str | None = None, encoding: str | None = None
) -> dict[str, dict[str, int]]:
    """Count the values in each column of a pool that has no quotas yet.

    Parameters
    ----------
    pool : str or path
        A CSV file or a workbook.
    sheet : str, optional
        The sheet to read, where there are several, or some of them with commas between.
    encoding : str, optional
        The code page, such as ``"cp1252"``, of a text file that is not Unicode.

    Returns
    -------
    dict of str to dict of str to int
        For each column with a heading, its values and how many rows have each. Blanks are left
        out. Values that `read_problem` would match count as one, under their first spelling.

    Raises
    ------
    InputError
        If the file cannot be read as a table.

    Examples
    --------
    >>> genders = bylot.read_columns("demo/pool.csv")["gender"]
    >>> sorted(genders)
    ['Female', 'Male', 'Non-binary']
    >>> sum(genders.values()) == len(problem.ids)
    True
    """
    check_encoding(encoding)
    source = Source(pool, encoding)
    accounts = Reading().open(source, (), sheet, POOL_SHEET)
    table = find_pool(source.file, accounts, KnownValues(()), None, (), sheet is not None, [])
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
    """Make quotas from a table of the population's percentages or head counts.

    Parameters
    ----------
    path : str or path
        A CSV file or a workbook, with the columns feature, value, and percent or count.
    size : int
        The number of seats.
    slack : int, optional
        How many seats to widen each quota by, each way.
    sheet : str, optional
        The sheet to read, where several have the columns that are needed.
    encoding : str, optional
        The code page, such as ``"cp1252"``, of a text file that is not Unicode.

    Returns
    -------
    quotas : tuple of Quota
        One for each value, in the table's order.
    notes : tuple of Fault
        What was passed over or assumed.

    Raises
    ------
    InputError
        With every fault found.

    Notes
    -----
    In exact arithmetic, a value with the share p > 0 gets the quota::

        min = max(floor(p * size) - slack, 0)
        max = min(ceil(p * size) + slack, size)

    A share of 0 gets no seat. Each feature's minima sum to at most `size`, and its maxima to at
    least that. Where rounded percentages would break this, they are first scaled to sum to 100.

    Examples
    --------
    Women are 49.8% of the example's population, which is 19.92 of 40 seats.

    >>> quotas, notes = bylot.read_percentages("demo/percentages.csv", 40)
    >>> quotas[0].value, quotas[0].min, quotas[0].max
    ('Female', 19, 20)
    """
    from bylot.files.intake import percentages  # A draw need not wait for exact fractions.

    faults = size_faults("missing" if size is None else size)
    if not isinstance(slack, Integral) or slack < 0:
        faults.append(Fault.of(Message("bad-slack", slack=repr(slack))))
    if faults:
        raise InputError(*faults)
    check_encoding(encoding)
    reading = Reading()
    lines = reading.lines(Source(path, encoding), SHARES, sheet, ONLY_SHEET, PoolValues())
    quotas = percentages.quotas_of(lines, int(size), int(slack), reading.faults, reading.notes)
    return tuple(quotas), abridged([*reading.notes, *reading.leftover_notes(None)])
