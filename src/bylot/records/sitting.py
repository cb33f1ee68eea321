"""Who sits on a panel and who has withdrawn, from a result folder, a table or a list of ids."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.spelling import nearest
from bylot.files.formats.source import StrPath
from bylot.files.intake.newcomers import id_headings, join
from bylot.files.readers import read_table
from bylot.files.table import abridged, cell_text, filled
from bylot.records.panel_tables import PanelTables
from bylot.records.recognition import Recognition, recognise

_MOST_HINTS = 5
_FILE_ENDINGS = (".csv", ".txt", ".xlsx", ".xls", ".ods")


@dataclass(frozen=True, slots=True)
class Sitting:
    """A panel with seats to fill. People are places in `problem`, in rising order."""

    problem: Problem
    """The pool, and after it anyone who is known only from the panel's tables."""
    members: list[int]
    withdrawn: list[int]
    """Everyone who has ever withdrawn."""
    notes: tuple[Fault, ...]
    tables: PanelTables | None = None
    """What the panel was read from, unless it was given as ids."""
    recognition: Recognition = field(default_factory=Recognition)


def read_sitting(
    problem: Problem,
    panel: StrPath | Iterable[str],
    withdrew: StrPath | Iterable[StrPath],
    sheet: str | None,
    encoding: str | None,
) -> Sitting:
    """The panel without those who withdrew, or an `InputError`.

    The ids in `withdrew` are the panel's own, whatever they mean in the pool.
    """
    notes: list[Fault] = []
    earlier: list[str] = []
    file = None
    tables = None
    recognition = Recognition()
    is_result = False
    if isinstance(panel, str | os.PathLike):
        file = os.fsdecode(panel)
        is_result = Path(panel).is_dir()
        tables = PanelTables.read(problem, Path(panel), sheet, encoding)
        recognition = recognise(problem, tables, notes)
        problem, seated = join(problem, recognition.with_new_ids(problem, tables.selected), notes)
        if tables.withdrawn is not None:
            withdrawn = recognition.with_new_ids(problem, tables.withdrawn)
            problem, earlier = join(problem, withdrawn, notes)
    else:
        seated = list(map(cell_text, panel))
        if problem.id_column is None and seated:
            notes.append(Fault.of(Message("row-numbers")))
    places = {fold(person): place for place, person in enumerate(problem.ids)}
    named = []
    for item in [withdrew] if isinstance(withdrew, str | os.PathLike) else withdrew:
        if isinstance(item, os.PathLike):
            named += _listed_ids(problem, item, places, encoding)
        else:
            named.append(cell_text(item))
    if recognition.renamed:
        named = _with_new_ids(named, [*seated, *earlier], recognition, file)

    faults = _unknown_ids([*seated, *named], places, seated)
    members = _known_places(seated, places)
    gone = _known_places(earlier, places)
    leaving = _known_places(named, places)
    if strangers := _ids(problem, leaving - members - gone):
        # A folder lists the whole panel, so this is a slip. A table may already leave them out.
        if is_result:
            faults.append(Fault.of(Message("not-a-member", people=strangers), file))
        notes.append(Fault.of(Message("not-a-member.barred", people=strangers), file))
    if again := _ids(problem, gone & (leaving | members)):
        notes.append(Fault.of(Message("withdrew-earlier", people=again), file))
    gone |= leaving
    sitting = sorted(members - gone)
    if faults := faults or _seating_faults(problem, sitting, file):
        raise InputError(*abridged(faults))
    return Sitting(problem, sitting, sorted(gone), abridged(notes), tables, recognition)


def _with_new_ids(
    named: list[str], listed: list[str], recognition: Recognition, file: str | None
) -> list[str]:
    """The ids now of these people of the panel. Any other id could mean either of two people."""
    unchanged = set(listed).difference(recognition.renamed.values())
    new_ids = {fold(person): person for person in unchanged} | recognition.new_ids()
    if strangers := [person for person in named if fold(person) not in new_ids]:
        raise InputError(Fault.of(Message("not-a-member.renamed", people=strangers), file))
    return [new_ids[fold(person)] for person in named]


def _listed_ids(
    problem: Problem, path: StrPath, places: dict[str, int], encoding: str | None
) -> list[str]:
    """The ids in a table's id column, or all the cells of a list that has no header."""
    headings = id_headings(problem)
    advice = Message("result-sheet.ids")
    table = read_table(path, [headings], sheet_option=advice, encoding=encoding)
    if columns := [place for heading in headings for place in table.places(heading)]:
        return filled(row[columns[0]] for row in table.rows)
    rows = [*(row for _, row in table.titles), table.columns, *table.rows]
    cells = filled(cell for row in rows for cell in row)
    return [
        person
        for cell in cells
        for person in ([cell] if fold(cell) in places else filled(cell.split(",")))
    ]


def _unknown_ids(people: list[str], places: dict[str, int], seated: list[str]) -> list[Fault]:
    faults = []
    members = [person for person in seated if fold(person) in places]
    for turn, person in enumerate(person for person in people if fold(person) not in places):
        if person.lower().endswith(_FILE_ENDINGS):
            message = Message("unknown-id.member-or-file", person=person)
        elif turn < _MOST_HINTS and (close := nearest(person, members, 0.7)) is not None:
            message = Message("unknown-id.member-nearest", person=person, nearest=close)
        else:
            message = Message("unknown-id.member", person=person)
        faults.append(Fault.of(message))
    return faults


def _seating_faults(problem: Problem, sitting: list[int], file: str | None) -> list[Fault]:
    faults = []
    if len(sitting) >= problem.size:
        message = Message("no-vacancy", size=problem.size, sitting=len(sitting))
        faults.append(Fault.of(message, file))
    homes: dict[int, list[int]] = {}
    for member in sitting:
        homes.setdefault(int(problem.households[member]), []).append(member)
    for housemates in homes.values():
        if len(housemates) > 1:
            message = Message("shared-household", people=_ids(problem, housemates))
            faults.append(Fault.of(message, file))
    return faults


def _known_places(people: Iterable[str], places: dict[str, int]) -> set[int]:
    return {places[key] for key in map(fold, people) if key in places}


def _ids(problem: Problem, people: Iterable[int]) -> list[str]:
    return [problem.ids[person] for person in sorted(people)]
