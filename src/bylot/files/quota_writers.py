"""Saving quotas, or a repair of them laid out like the user's own file."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.quotas import Quota, Repair, quota_rows
from bylot.files.account import Account
from bylot.files.atomic import publish_file
from bylot.files.formats.grid import Grid
from bylot.files.formats.sheets import QUOTA_SHEET
from bylot.files.formats.source import Source, StrPath
from bylot.files.intake.figures import find_lines
from bylot.files.intake.headers import QUOTAS
from bylot.files.intake.lines import Block, Line
from bylot.files.intake.pool_values import PoolValues
from bylot.files.intake.quotas import read_quotas
from bylot.files.intake.reading import Reading
from bylot.files.writers import csv_bytes, workbook_bytes


def write_repair(
    repair: Repair,
    path: StrPath,
    *,
    like: StrPath | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> None:
    """Save repaired quotas as a new file.

    Parameters
    ----------
    repair : Repair
        As `check` or a `NoPanelError` proposes it.
    path : str or path
        A new file: a workbook if its name ends in .xlsx, else CSV.
    like : str or path, optional
        The file that the quotas were read from. Its other rows and columns are kept, provided that
        it still holds those quotas, running down one sheet. Otherwise a plain table is saved.
        Either way, each group of an assembly's file gets two rows.
    sheet, encoding : str, optional
        Those that `like` was read with.

    Raises
    ------
    InputError
        If the name is taken or ends in .xls or .ods, or nothing can be written there.

    Examples
    --------
    These quotas need two people from the coast, and the pool has one.

    >>> people = [{"area": "coast"}, {"area": "town"}, {"area": "town"}]
    >>> quotas = [("area", "coast", 2, 2), ("area", "town", 0, 1)]
    >>> repair = bylot.check(bylot.Problem.from_records(people, quotas, 2)).repair
    >>> bylot.write_repair(repair, "repaired.csv")
    >>> from pathlib import Path
    >>> print(Path("repaired.csv").read_text("utf-8-sig"), end="")
    feature,value,min,max
    area,coast,1,2
    area,town,0,1
    """
    rows = None
    if like is not None and Path(like).is_file():  # A pipe cannot be read twice.
        words = "\n".join(f"{quota.feature}\n{quota.value}" for quota in repair.quotas)
        with suppress(InputError):
            source = Source(like, encoding)
            pool = _values_of(repair.quotas)
            lines = Reading().lines(source, QUOTAS, sheet, QUOTA_SHEET, pool, None, lambda: words)
            rows = _edited(lines, repair.quotas, pool)
    _save(rows or quota_rows(repair.quotas), path)


def write_quotas(quotas: Sequence[Quota], path: StrPath) -> None:
    """Save quotas as a new file that `read_problem` reads.

    Parameters
    ----------
    quotas : sequence of Quota
        The columns of flex bounds and of shares are written only if some quota has one.
    path : str or path
        A new file: a workbook if its name ends in .xlsx, else CSV.

    Raises
    ------
    InputError
        If the name is taken or ends in .xls or .ods, or nothing can be written there.

    Examples
    --------
    >>> quotas, notes = bylot.read_percentages("demo/percentages.csv", 30)
    >>> bylot.write_quotas(quotas, "quotas-30.csv")
    >>> women = bylot.read_problem("demo/pool.csv", "quotas-30.csv", 30).quotas[0]
    >>> women.value, women.min, women.max
    ('Female', 14, 15)
    """
    _save(quota_rows(quotas), path)


def _save(rows: list[list[str]], path: StrPath) -> None:
    ending = Path(path).suffix.lower()
    if ending in (".xls", ".ods"):
        raise InputError(Fault.of(Message("bad-repair-format", ending=ending), os.fsdecode(path)))
    publish_file(path, workbook_bytes({"quotas": rows}) if ending == ".xlsx" else csv_bytes(rows))


def _values_of(quotas: Sequence[Quota]) -> PoolValues:
    """What the pool's columns hold, as far as the quotas tell."""
    columns: dict[str, list[tuple[str]]] = {}
    for quota in quotas:
        columns.setdefault(quota.feature, [(quota.feature,)]).append((quota.value,))
    return PoolValues(columns.values)


def _insert(rows: list[list[str]], quotas: Sequence[Quota], own: dict[Quota, Line]) -> None:
    """Give each quota that an assembly's file added a row, below that of the quota before it."""
    waiting: list[Quota] = []
    for quota in reversed(quotas):
        if line := own.get(quota):
            new = [_row(other, line.block, len(rows[0])) for other in reversed(waiting)]
            rows[line.number : line.number] = new
            waiting = []
        elif quota.file != quotas[0].file:
            waiting.append(quota)


def _row(quota: Quota, block: Block, width: int) -> list[str]:
    """A new row of the user's table, as far as that has the columns."""
    layout = block.layout
    cells = dict(zip(*quota_rows([quota]), strict=True))
    row = [""] * width
    for heading, cell in cells.items():
        place = getattr(layout, heading) if heading in layout._fields else block.share
        if place is not None:
            row[place] = cell
    return row


def _edited(
    lines: Sequence[Line], quotas: Sequence[Quota], pool: PoolValues
) -> list[list[str]] | None:
    """The user's rows with every bound in seats, if they then read as these quotas."""
    if len({line.block.account for line in lines}) != 1 or lines[0].block.sideways:
        return None
    grid = lines[0].block.account.grid
    width = max(map(len, grid.rows))
    # Empty rows stay, since a gap is what parts the quotas from the workings below them.
    rows = [[""] * width for _ in range(grid.numbers[-1])]
    for number, cells in zip(grid.numbers, grid.rows, strict=True):
        rows[number - 1][: len(cells)] = cells
    first = lines[0].block
    low = first.layout.min
    exact = low == first.layout.max
    if exact:  # One column of exact amounts cannot hold a range.
        for number, row in enumerate(rows, 1):
            row[low : low + 1] = ["min", "max"] if number == first.header_number else [row[low]] * 2
    repaired = {(fold(quota.feature), fold(quota.value)): quota for quota in quotas}
    own: dict[Quota, Line] = {}
    for line in lines:
        if quota := repaired.get((fold(line.feature), fold(line.value))):
            own[quota] = line
            layout = line.block.layout
            rows[line.number - 1][layout.min] = str(quota.min)
            rows[line.number - 1][low + 1 if exact else layout.max] = str(quota.max)
    if not exact:
        _insert(rows, quotas, own)
    faults: list[Fault] = []
    found = find_lines(grid.file, [Account(Grid.of(grid.file, rows))], QUOTAS, pool, faults, [])
    reread = [quota for _, quota in read_quotas(found, None, pool, faults, [])]
    return rows if not faults and quota_rows(reread) == quota_rows(quotas) else None
