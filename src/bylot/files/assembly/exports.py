"""The files of sign-ups as one table, with a row for each person who signed up."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.quotas import Quota
from bylot.core.spelling import suggestion, trim
from bylot.files.assembly.description import Assembly, Key, PoolFile
from bylot.files.assembly.syntax import key_text
from bylot.files.formats.source import Source
from bylot.files.intake.identity import ID_HEADINGS
from bylot.files.intake.people import find_people
from bylot.files.intake.pool import joined
from bylot.files.intake.reading import Reading
from bylot.files.intake.values import BLANK, FeatureColumn, KnownValues
from bylot.files.table import Table, filled

_LONGEST_DATE = len("30 September 1990 00:00")


class Needed(NamedTuple):
    """A column that every file of sign-ups must have."""

    heading: str
    asked_by: Key | Message
    """The key that names it, or else its purpose."""
    answers: Sequence[str] | None = None
    """For a feature's column: the cells that show a row to be a person's. Without any, all do."""


def read_exports(
    reading: Reading,
    assembly: Assembly,
    sources: Sequence[tuple[Source, str | None]],
    columns: Sequence[Needed],
    id_column: Needed | None,
) -> Table:
    """The people on these sheets of the assembly's files. Raises `InputError` if one is unfit."""
    tables = []
    faults: list[Fault] = []
    for export, (source, sheet) in zip(assembly.pool, sources, strict=True):
        own = [_as_headed(column, export) for column in columns]
        ids = id_column and _as_headed(id_column, export)
        others = [column.heading for column in own if column.answers is None]
        try:
            table = reading.pool(source, sheet, _known(own), ids and ids.heading, others)
        except InputError as error:
            faults += error.faults
            continue
        faults += _lacking(table, assembly, [*own, *filter(None, [ids])])
        tables.append(_renamed(table, export))
    if faults:
        raise InputError(*faults)
    heading = id_column.heading if id_column else _usual_id_heading(tables)
    tables = [
        _prefixed(_people(table, columns, heading, reading), heading, export.id_prefix)
        for table, export in zip(tables, assembly.pool, strict=True)
    ]
    if len(tables) == 1:
        return tables[0]
    _refuse_shared_ids(tables, heading)
    notes = [note for table in tables for note in table.notes]
    counts = [Message("files-joined.file", count=len(one.rows), file=one.file) for one in tables]
    notes.append(assembly.lines.fault(Message("files-joined", counts=counts), "pool"))
    return replace(joined(tables, of_files=True), notes=tuple(notes))


def subset(table: Table, places: Sequence[int]) -> Table:
    """The table with the rows at these places alone."""
    rows = [table.rows[place] for place in places]
    return replace(table, rows=rows, numbers=[table.numbers[place] for place in places])


def _as_headed(column: Needed, export: PoolFile) -> Needed:
    key = fold_heading(column.heading)
    own = (own for heading, own in export.columns.items() if fold_heading(heading) == key)
    return column._replace(heading=next(own, column.heading))


def _renamed(table: Table, export: PoolFile) -> Table:
    headings = {at: heading for heading, own in export.columns.items() for at in table.places(own)}
    columns = tuple(headings.get(place, own) for place, own in enumerate(table.columns))
    return replace(table, columns=columns)


def _as_quotas(column: Needed) -> list[Quota]:
    """The reader knows people by their quotas' values, and here the answers stand in for those."""
    return [Quota(column.heading, answer, 0, 0) for answer in filled(column.answers or ())]


def _known(columns: Sequence[Needed]) -> KnownValues:
    answers = [answer for column in columns for answer in _as_quotas(column)]
    return KnownValues(answers, [one.heading for one in columns if one.answers is not None])


def _lacking(table: Table, assembly: Assembly, columns: Sequence[Needed]) -> list[Fault]:
    faults: list[Fault] = []
    for heading, asked_by, _ in columns:
        if isinstance(asked_by, Message):
            table.place(heading, asked_by, faults)
        elif table.places(heading):
            table.place(heading, Message("purpose.joined"), faults)
        else:
            message = Message(
                "missing-column.key",
                key=key_text(asked_by),
                file=table.file,
                heading=heading,
                suggestion=suggestion(heading, filled(table.columns), "columns"),
                advice=Message("key-advice.columns") if len(assembly.pool) > 1 else "",
            )
            faults.append(assembly.lines.fault(message, *asked_by))
    return faults


def _usual_id_heading(tables: Sequence[Table]) -> str | None:
    """A heading that needs no key to make it that of the ids. Every file must then have it."""
    usual = (heading for heading in ID_HEADINGS if any(one.places(heading) for one in tables))
    heading = next(usual, None)
    faults: list[Fault] = []
    for table in tables if heading else ():
        table.place(heading or "", Message("purpose.ids"), faults)
    if faults:
        raise InputError(*faults)
    return heading


def _people(
    table: Table, columns: Sequence[Needed], id_heading: str | None, reading: Reading
) -> Table:
    """The table without its remarks, totals and repeated headers."""
    asked = [column for column in columns if column.answers is not None]
    features = [
        FeatureColumn(table.places(column.heading)[0], dict(enumerate(_as_quotas(column))))
        for column in asked
    ]
    listed = [feature for feature in features if feature.quotas]
    if listed:
        codes = np.column_stack([feature.codes(table.rows) for feature in listed])
    else:  # Dates, ages and most postcodes have a digit, which headings and remarks rarely do.
        digits = [[_code(row[one.place]) for one in features] for row in table.rows]
        codes = np.array(digits, np.int64).reshape(len(table.rows), len(features))
    id_place = table.places(id_heading)[0] if id_heading else None
    # Somebody who is not eligible needs no id.
    found = find_people(
        table, listed or features, codes, id_place, reading.faults, reading.notes, ids_needed=False
    )
    return subset(table, found)


def _code(cell: str) -> int:
    return 0 if len(cell) <= _LONGEST_DATE and any(map(str.isdigit, cell)) else BLANK


def _prefixed(table: Table, id_heading: str | None, prefix: str) -> Table:
    if not prefix or id_heading is None:
        return table
    at = table.places(id_heading)[0]
    rows = [
        (*row[:at], trim(row[at]) and prefix + trim(row[at]), *row[at + 1 :]) for row in table.rows
    ]
    return replace(table, rows=rows)


def _refuse_shared_ids(tables: Sequence[Table], id_heading: str | None) -> None:
    """Two files may both count from 1, and that is one mistake however many ids they share.

    A few shared ids are rather people who are in both, and are dealt with as in one file.
    """
    owners: dict[str, Table] = {}
    for table in tables if id_heading else ():
        place = table.places(id_heading or "")[0]
        ids = [fold(row[place]) for row in table.rows]
        shared = [at for at, person in enumerate(ids) if person and person in owners]
        if len(shared) > 1 and 2 * len(shared) > min(len(ids), len(owners)):
            message = Message(
                "repeated-id.files",
                count=len(shared),
                person=trim(table.rows[shared[0]][place]),
                other=owners[ids[shared[0]]].file,
            )
            raise InputError(table.fault_of(message, table.numbers[shared[0]], place))
        owners |= dict.fromkeys(ids, table)
