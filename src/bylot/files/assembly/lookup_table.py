"""Reading a look-up table, which may be as long as a country's list of postcodes."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.spelling import trim
from bylot.files.assembly.lookup_entries import Entries, Keys
from bylot.files.assembly.lookup_keys import LONGEST_KEY, is_code, key_of, keys_of
from bylot.files.formats.long_table import LongTable
from bylot.files.formats.source import StrPath
from bylot.files.table import Table

_BATCH = 20_000


@dataclass(frozen=True)
class LookupTable:
    """The value of each key."""

    file: str
    entries: Entries
    """By `key_of`. Values that fold alike have one spelling."""
    notes: tuple[Fault, ...] = ()

    @cached_property
    def digest(self) -> str:
        """The same for any order of rows, letter case, header and encoding."""
        return self.entries.digest()


def read_lookup(
    path: StrPath,
    values: Sequence[str],
    *,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
) -> LookupTable:
    """Read keys and values from the first two columns, or from the two with these headings.

    Without `columns`, the first row is a header unless it has a code for a key, or a value that is
    in another row or among the feature's `values`. A row that lacks a key or a value is left out.
    """
    file = os.fsdecode(path)
    table = LongTable(file, encoding, columns or (), " ".join(values))
    places = _places(table, columns)
    codes = _Codes()
    parts = [_arrays(keys, cells, codes) for keys, cells in _batches(table, places)]
    if not columns and len(table.first) > 1:
        key, value = table.first[:2]
        if is_code(key_of(key)) or fold(value) in {*codes.by_fold, *map(fold, values)}:
            parts.append(_arrays([key_of(key[:LONGEST_KEY])], [value], codes))
    if not any(len(keys) for keys, _ in parts):
        raise InputError(Fault.of(Message("bad-lookup.empty"), file))
    all_keys, all_codes = map(np.concatenate, zip(*parts, strict=True))
    parts.clear()
    entries = Entries(all_keys, all_codes, codes.names)
    if entries.clashes:
        raise InputError(_clash(table, places, entries.clashes))
    return LookupTable(file, entries, table.notes)


class _Codes(dict[str, int]):
    """For each cell, the place in `names` of the first cell that folds like it. A blank has -1."""

    def __init__(self) -> None:
        self.by_fold = {"": -1}
        self.names: list[str] = []

    def __missing__(self, cell: str) -> int:
        self[cell] = self.by_fold.setdefault(fold(cell), len(self.names))
        if self[cell] == len(self.names):
            self.names.append(trim(cell))
        return self[cell]


def _arrays(keys: list[str], cells: list[str], codes: _Codes) -> tuple[Keys, IntArray]:
    """The keys and the codes of their values, where there are both."""
    encoded = np.array("\n".join(keys).encode().split(b"\n")[: len(keys)], np.bytes_)
    found = np.fromiter(map(codes.__getitem__, cells), np.int64, len(cells))
    is_whole = (found >= 0) & (encoded != b"")
    return encoded[is_whole], found[is_whole]


def _places(table: LongTable, columns: Sequence[str] | None) -> tuple[int, int]:
    if not columns:
        return 0, 1
    faults: list[Fault] = []
    header = Table(table.file, tuple(table.first), (), ())
    key, value = (header.place(name, Message("lookup-column"), faults) for name in columns)
    if key is None or value is None:
        raise InputError(*faults)
    return key, value


def _batches(table: LongTable, places: tuple[int, int]) -> Iterator[tuple[list[str], list[str]]]:
    """Keys and the cells beside them, some thousands at a time, below the first row."""
    key_place, value_place = places
    last = max(places)
    rows = islice(filter(any, table.rows()), 1, None)
    while True:
        texts = []
        cells = []
        row = None
        for row in islice(rows, _BATCH):
            if len(row) > last:
                texts.append(row[key_place])
                cells.append(row[value_place])
        if row is None:
            return
        longest = max(texts, key=len, default="")
        if len(longest) > LONGEST_KEY:
            message = Message("over-limit.lookup-key", key=longest, limit=LONGEST_KEY)
            raise InputError(Fault.of(message, table.file))
        yield keys_of(texts), cells


def _clash(table: LongTable, places: tuple[int, int], keys: set[str]) -> Fault:
    """The refusal of keys with two values. Only now are the rows numbered."""
    seen: dict[str, tuple[int, str]] = {}
    for number, row in table.numbered_rows():
        if len(row) > max(places) and (key := key_of(row[places[0]])) in keys:
            value = trim(row[places[1]])
            if not value:
                continue
            earlier, other = seen.setdefault(key, (number, value))
            if fold(other) != fold(value):
                break
    message = Message(
        "lookup-key-twice",
        key=trim(row[places[0]]),
        value=value,
        other=other,
        other_row=earlier,
        count=len(keys),
    )
    return Fault.of(message, table.file, number)
