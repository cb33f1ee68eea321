"""A problem from DataFrames, mappings or tuples."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from os import PathLike
from typing import Any

from bylot.core import limits
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.files.account import Account
from bylot.files.formats.grid import Grid
from bylot.files.intake.figures import find_lines
from bylot.files.intake.headers import QUOTAS
from bylot.files.intake.leftovers import close
from bylot.files.intake.options import Options
from bylot.files.intake.pool_values import PoolValues
from bylot.files.intake.problem import assemble, known_size
from bylot.files.intake.quotas import read_quotas
from bylot.files.table import Table, abridged, cell_text

_QUOTA_FIELDS = ("feature", "value", "min", "max", "min_flex", "max_flex")


def problem_from_records(
    people: Iterable[Any],
    quotas: Iterable[Any],
    size: int | None,
    id_column: str | None,
    household: str | Sequence[str],
) -> Problem:
    """See `Problem.from_records`."""
    faults: list[Fault] = []
    notes: list[Fault] = []
    pool = _table("people", people, ())
    table = _table("quotas", quotas, _QUOTA_FIELDS)
    # The header is row 0, since records count from 1.
    account = Account(Grid(table.file, [table.columns, *table.rows], [0, *table.numbers]))
    account.claim("header", [0])
    values = PoolValues(lambda: [[pool.columns, *pool.rows]])
    seats = known_size(size)
    lines = find_lines(table.file, [account], QUOTAS, values, faults, notes, size=seats)
    found = [quota for _, quota in read_quotas(lines, seats, values, faults, notes)]
    problem = assemble(pool, found, Options(size, id_column, household), faults, notes)
    left = close([account], [account], problem)
    return replace(problem, notes=problem.notes + abridged(left))


def _table(name: str, data: Any, fields: Sequence[str]) -> Table:
    """The data as text. `fields` name the items of a plain tuple, where one is allowed."""
    cells: Iterable[Iterable[object]]
    if hasattr(data, "itertuples"):
        index = getattr(getattr(data, "index", None), "names", ())
        if any(level is not None and level not in data.columns for level in index):
            data = data.reset_index()
        columns = list(data.columns)
        cells = data.itertuples(index=False, name=None)
    elif hasattr(data, "iter_rows"):
        columns = list(data.columns)
        cells = data.iter_rows()
    else:
        records = _mappings(name, data, fields)
        columns = list(dict.fromkeys(key for record in records for key in record))
        cells = (map(record.get, columns) for record in records)
    rows = [tuple(map(cell_text, record)) for record in cells]
    if not rows:
        raise InputError(
            Fault.of(Message("no-quotas.records" if fields else "no-people.records"), name)
        )
    return Table(name, tuple(map(cell_text, columns)), rows, range(1, len(rows) + 1))


def _mappings(name: str, data: Any, fields: Sequence[str]) -> list[Mapping[Any, object]]:
    forms = Message("record-form.quota" if fields else "record-form.person")
    if isinstance(data, str | bytes | PathLike | Mapping) or not isinstance(data, Iterable):
        message = Message("bad-record.collection", type=type(data).__name__, forms=forms)
        raise InputError(Fault.of(message, name))
    records: list[Mapping[Any, object]] = []
    for number, record in enumerate(islice(data, limits.MOST_ROWS + 1), 1):
        if isinstance(record, Mapping):
            records.append(record)
        elif fields and all(hasattr(record, field) for field in fields[:4]):
            records.append({field: getattr(record, field, None) for field in fields})
        elif fields and isinstance(record, tuple | list) and len(record) in (4, 6):
            records.append(dict(zip(fields, record, strict=False)))
        elif hasattr(record, "_asdict"):
            records.append(record._asdict())
        else:
            raise InputError(Fault.of(Message("bad-record.item", forms=forms), name, number))
    if len(records) > limits.MOST_ROWS:
        message = Message(
            "over-limit.people-at-least", count=limits.MOST_ROWS, limit=limits.MOST_PEOPLE
        )
        raise InputError(Fault.of(message, name))
    return records
