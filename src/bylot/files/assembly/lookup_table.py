"""Reading a look-up table, which may be as long as a country's list of postcodes."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from bylot.core import limits
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.spelling import trim
from bylot.files.assembly.lookup_keys import LONGEST_KEY, is_code, key_of, keys_of
from bylot.files.formats.long_table import LongTable
from bylot.files.formats.source import StrPath
from bylot.files.table import Table

_BATCH = 20_000


@dataclass(frozen=True)
class LookupTable:
    """The value of each key."""

    file: str
    entries: dict[str, str]
    """By `key_of`. Values that fold alike have one spelling."""
    notes: tuple[Fault, ...] = ()

    @cached_property
    def digest(self) -> str:
        """SHA-256 of a UTF-8 line for each key in order: the key, a tab and its folded value."""
        endings = {value: f"\t{fold(value)}\n" for value in set(self.entries.values())}
        digest = hashlib.sha256()
        keys = sorted(self.entries)
        for start in range(0, len(keys), _BATCH):
            lines = [key + endings[self.entries[key]] for key in keys[start : start + _BATCH]]
            digest.update("".join(lines).encode(errors="surrogatepass"))
        return digest.hexdigest()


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
    entries: dict[str, str] = {}
    spellings = _Spellings()
    clashes = set()
    batches = _batches(table, places, skip=1)
    for keys, cells in batches:
        for key, value in zip(keys, map(spellings.__getitem__, cells), strict=True):
            if key and value and entries.setdefault(key, value) is not value:
                clashes.add(key)
    if not columns and len(table.first) > 1:
        key = key_of(table.first[0])
        is_value = fold(table.first[1]) in {*spellings.by_fold, *map(fold, values)}
        value = spellings[table.first[1]]
        if key and value and (is_value or is_code(key)):
            clashes |= {key} if entries.setdefault(key, value) is not value else set()
    if clashes:
        raise InputError(_clash(table, places, clashes))
    if not entries:
        raise InputError(Fault.of(Message("bad-lookup.empty"), file))
    return LookupTable(file, entries, table.notes)


class _Spellings(dict[str, str]):
    """For each cell, the first cell that folds like it, trimmed."""

    def __init__(self) -> None:
        self.by_fold = {"": ""}

    def __missing__(self, cell: str) -> str:
        self[cell] = self.by_fold.setdefault(fold(cell), trim(cell))
        return self[cell]


def _places(table: LongTable, columns: Sequence[str] | None) -> tuple[int, int]:
    if not columns:
        return 0, 1
    faults: list[Fault] = []
    header = Table(table.file, tuple(table.first), (), ())
    key, value = (header.place(name, Message("lookup-column"), faults) for name in columns)
    if key is None or value is None:
        raise InputError(*faults)
    return key, value


def _batches(
    table: LongTable, places: tuple[int, int], skip: int
) -> Iterator[tuple[list[str], list[str]]]:
    """Keys and the cells beside them, some thousands at a time, after `skip` filled rows."""
    key_place, value_place = places
    last = max(places)
    rows = islice(filter(any, table.rows()), skip, None)
    for _ in range(0, limits.MOST_LOOKUP_ROWS + 1, _BATCH):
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
