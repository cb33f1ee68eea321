"""Whether the tables in a folder say what its record says."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import listed, quoted
from bylot.files.formats.source import Source
from bylot.files.table import Table, abridged
from bylot.files.writers import Rows, csv_bytes

_RESULT_TABLES = ("selected", "remaining", "withdrawn", "lottery", "numbers")


def check_tables(
    folder: Path, sheets: Mapping[str, Rows], key: str, workbook: str
) -> tuple[list[Fault], list[str], list[str]]:
    """What differs from these sheets, the files that were compared, and what could not be.

    Rows are matched by the column `key`, or by the first if there is none of that name.
    """
    faults: list[Fault] = []
    compared = []
    open_ = []
    for name in _RESULT_TABLES:
        path = folder / f"{name}.csv"
        if name not in sheets and os.path.lexists(path):
            faults.append(Fault("other-table", "The record has no such table.", str(path)))
        elif name in sheets and not os.path.lexists(path):
            open_.append(f"{path.name} is not in the folder.")
        elif name in sheets:
            compared.append(path.name)
            if not _holds(path, csv_bytes(sheets[name])):
                faults += _differences(Source(path, None), None, sheets[name], key, open_)
    if os.path.lexists(folder / workbook):
        compared.append(workbook)
        source = Source(folder / workbook, None)
        for name, rows in sheets.items():
            faults += _differences(source, name, rows, key, open_)
    return list(abridged(faults)), compared, list(dict.fromkeys(open_))


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:
        return False


def _differences(
    source: Source, sheet: str | None, rows: Rows, key: str, open_: list[str]
) -> list[Fault]:
    wanted = Table("", tuple(rows[0]), [tuple(row) for row in rows[1:]], ())
    key = key if wanted.places(key) else wanted.columns[0]
    try:
        if not Path(source.file).is_file():
            raise InputError(Fault("unreadable-file", "This is not a file.", source.file))
        found = source.grid([key], sheet, "the sheet's name").table([key])
    except InputError as error:
        return list(error.faults)
    if len(found.places(key)) != 1:
        return [found.fault("other-table", f"There is not one column headed {quoted(key)}.")]
    pairs = {
        (here, there)
        for name in found.columns
        for here, there in zip(found.places(name), wanted.places(name), strict=False)
    }
    others = [name for name in found.columns if name.strip() and not wanted.places(name)]
    is_list = wanted.columns[:2] == ("number", "member 1")
    if is_list and len(found.columns) != len(wanted.columns):
        return [found.fault("other-table", "Its lines do not have one member a seat.")]
    if others:
        open_.append(f"The pool has nothing to compare with {listed(list(map(quoted, others)))}.")
    return list(_rows(found, wanted, key, sorted(pairs), is_list))


def _rows(
    found: Table, wanted: Table, key: str, pairs: list[tuple[int, int]], is_list: bool
) -> Iterator[Fault]:
    here = found.places(key)[0]
    there = wanted.places(key)[0]

    def label(cell: str) -> str:  # A spreadsheet drops a line number's leading zeros.
        return fold(cell).lstrip("0") if is_list else fold(cell)

    left = {label(row[there]): row for row in wanted.rows}
    for number, row in zip(found.numbers, found.rows, strict=True):
        name = quoted(row[here])
        if (true := left.pop(label(row[here]), None)) is None:
            yield found.fault("other-table", f"{name} does not belong here.", number, here)
        elif is_list:
            if sorted(map(fold, row[1:])) != sorted(map(fold, true[1:])):
                yield found.fault("other-table", f"Line {name} has other members.", number)
        else:
            for ours, theirs in pairs:
                if not _same(row[ours], true[theirs]):
                    message = f"{name} has {quoted(row[ours])}, not {quoted(true[theirs])}."
                    yield found.fault("other-table", message, number, ours)
    if left:
        people = listed([quoted(row[there]) for row in left.values()])
        yield found.fault("other-table", f"Missing: {people}.")


def _same(cell: str, true: str) -> bool:
    """Whether they agree, or one is the number that a spreadsheet makes of the other's digits."""
    if cell == true or fold(cell) == fold(true):
        return True
    return cell.isdecimal() and true.isdecimal() and cell.lstrip("0") == true.lstrip("0")
