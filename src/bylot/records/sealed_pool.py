"""The pool as a record sealed it, so that a later correction is reported once and fails nothing."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.files.readers import read_table
from bylot.files.table import Row
from bylot.files.writers import PANEL_SHEETS, without_new
from bylot.records.audit import Audit
from bylot.records.cells import cells_of
from bylot.records.record import Record
from bylot.records.seals import compare, headings


def as_sealed(record: Record, problem: Problem, folder: Path | None, audit: Audit) -> Problem:
    """The problem with only such of the record's sealed columns as are unchanged.

    Any other is taken from the folder's tables if it is unchanged there, and is else left out.
    """
    found = compare(record.seal, problem)
    wanted = (*found.differing, *found.lacking)
    if not wanted:
        return problem
    saved = _saved_pool(problem, folder, record.marks_new)
    in_tables = compare(wanted, saved)
    restored = headings(in_tables.same)
    if forged := headings(set(found.lacking).intersection(in_tables.differing), "name"):
        audit.fail(Message("other-names.in-tables", columns=sorted(forged)))
    if taken := [heading for heading in headings(found.lacking) if heading in restored]:
        audit.checked.append(Message("checked.seal-in-tables", columns=taken))
    for heading in headings(found.differing):
        if heading in restored:
            people = _differing_people(problem, saved, heading)
            message = Message("unchecked.changed-people", column=heading, people=people)
            audit.unchecked.append(message)
    return _joined(problem, headings(wanted), saved, restored)


def _saved_pool(problem: Problem, folder: Path | None, marks_new: bool) -> Problem:
    """The same people with the cells of the folder's tables, or with none unless all are there."""
    key = problem.id_column or "id"
    paths = [folder / f"{name}.csv" for name in PANEL_SHEETS] if folder else []
    empty = replace(problem, columns=(), rows=((),) * len(problem.ids))
    try:
        tables = [read_table(path, [key]) for path in paths if path.is_file()]
    except InputError:
        return empty
    if marks_new and tables:  # The selected come first.
        columns, unmarked = without_new(tables[0].columns, tables[0].rows)
        tables[0] = replace(tables[0], columns=columns, rows=unmarked)
    if len({table.columns for table in tables}) != 1 or not (places := tables[0].places(key)):
        return empty
    rows = {fold(row[places[0]]): row for table in tables for row in table.rows}
    if not rows.keys() >= set(map(fold, problem.ids)):
        return empty
    in_order = tuple(rows[fold(person)] for person in problem.ids)
    return replace(problem, columns=tables[0].columns, rows=in_order)


def _differing_people(problem: Problem, saved: Problem, heading: str) -> list[str]:
    now = cells_of(problem)
    then = cells_of(saved)
    return [
        one for one in problem.ids if now[fold(one)].get(heading) != then[fold(one)].get(heading)
    ]


def _joined(
    problem: Problem, dropped: Collection[str], saved: Problem, taken: Collection[str]
) -> Problem:
    ours = [place for place, name in enumerate(problem.columns) if fold(name) not in dropped]
    theirs = [place for place, name in enumerate(saved.columns) if fold(name) in taken]

    def join(own: Row, other: Row) -> Row:
        return (*(own[place] for place in ours), *(other[place] for place in theirs))

    rows = tuple(map(join, problem.rows, saved.rows))
    return replace(problem, columns=join(problem.columns, saved.columns), rows=rows)
