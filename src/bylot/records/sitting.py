"""Who sits on a panel, who waits and who has withdrawn, from a folder, tables or lists of ids."""

import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.spelling import nearest
from bylot.files.formats.source import StrPath
from bylot.files.intake.newcomers import id_headings, join
from bylot.files.readers import read_table
from bylot.files.table import Table, abridged, cell_text, filled
from bylot.records.panel_tables import RESERVES, PanelTables, reserves_table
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
    """Everyone who has ever withdrawn, from a seat or from the reserves."""
    reserves: list[int] = field(default_factory=list)
    empty: int = 0
    """How many of the vacant seats are to stay so."""
    notes: tuple[Fault, ...] = ()
    tables: PanelTables | None = None
    """What the panel was read from, unless it was given as ids."""
    recognition: Recognition = field(default_factory=Recognition)

    def ids(self, places: Iterable[int]) -> tuple[str, ...]:
        """The ids of these people, in the pool's order."""
        return tuple(_ids(self.problem, places))


@dataclass(frozen=True, slots=True)
class GivenPanel:
    """The arguments of `replace` that say what the panel was and what has happened to it."""

    panel: StrPath | Iterable[str]
    withdrew: StrPath | Iterable[StrPath]
    reserves: StrPath | Iterable[str] | None
    leave_empty: int | None
    sheet: str | None
    encoding: str | None


class _Saved(NamedTuple):
    """The panel before anyone else left it, by the ids that its people have now."""

    problem: Problem
    seated: list[str]
    withdrawn: list[str]
    reserves: list[str]
    tables: PanelTables | None
    recognition: Recognition


def read_sitting(problem: Problem, given: GivenPanel, planned: Collection[str] = ()) -> Sitting:
    """The panel without those who withdrew, or an `InputError`.

    The ids in `withdrew` are the panel's own, whatever they mean in the pool. If there are none,
    those of `planned` stand in for them, which are the pool's, folded.
    """
    notes: list[Fault] = []
    file = os.fsdecode(given.panel) if isinstance(given.panel, str | os.PathLike) else None
    saved = _read_saved(problem, given, notes)
    problem = saved.problem
    places = {fold(person): place for place, person in enumerate(problem.ids)}
    named = _named(problem, given, places)
    if saved.recognition.renamed:
        listed = [*saved.seated, *saved.withdrawn, *saved.reserves]
        named = _with_new_ids(named, listed, saved.recognition, file)

    faults = _unknown_ids([*saved.seated, *saved.reserves, *named], places, saved.seated)
    members = _known_places(saved.seated, places)
    waiting = _known_places(saved.reserves, places)
    gone = _known_places(saved.withdrawn, places)
    leaving = _known_places(named, places) or _known_places(planned, places) - gone
    if both := _ids(problem, members & (waiting | _recorded_reserves(saved, places))):
        faults.append(Fault.of(Message("reserve-as-member", people=both), file))
    if strangers := _ids(problem, leaving - members - waiting - gone):
        # A folder lists the whole panel, so this is a slip. A table may already leave them out.
        if file is not None and Path(file).is_dir():
            key = "not-a-member.nor-reserve" if waiting else "not-a-member"
            faults.append(Fault.of(Message(key, people=strangers), file))
        notes.append(Fault.of(Message("not-a-member.barred", people=strangers), file))
    if again := _ids(problem, gone & (leaving | members | waiting)):
        notes.append(Fault.of(Message("withdrew-earlier", people=again), file))
    if faults:
        raise InputError(*abridged(faults))

    has_lost = bool(leaving & (members | waiting) - gone)
    gone |= leaving
    sitting = sorted(members - gone)
    empty = _empty_seats(saved, given.leave_empty, len(sitting), has_lost, file)
    if faults := _shared_households(problem, sitting, file):
        raise InputError(*abridged(faults))
    return Sitting(
        problem,
        members=sitting,
        withdrawn=sorted(gone),
        reserves=sorted(waiting - gone),
        empty=empty,
        notes=abridged(notes),
        tables=saved.tables,
        recognition=saved.recognition,
    )


def _read_saved(problem: Problem, given: GivenPanel, notes: list[Fault]) -> _Saved:
    table = None
    reserves = []
    if isinstance(given.reserves, str | os.PathLike):
        table = reserves_table(problem, given.reserves, given.encoding)
    elif given.reserves is not None:
        reserves = list(map(cell_text, given.reserves))
    if not isinstance(given.panel, str | os.PathLike):
        seated = list(map(cell_text, given.panel))
        if problem.id_column is None and seated:
            notes.append(Fault.of(Message("row-numbers")))
        if table is not None:
            problem, reserves = join(problem, table, notes)
        return _Saved(problem, seated, [], reserves, None, Recognition())

    tables = PanelTables.read(problem, Path(given.panel), given.sheet, given.encoding)
    if given.reserves is not None:
        if tables.record is not None:
            message = Message("unused-option.recorded-reserves")
            raise InputError(Fault.of(message, str(tables.folder)))
        tables = replace(tables, reserves=table)
    elif tables.folder and tables.reserves is None and (tables.folder / RESERVES).is_file():
        notes.append(Fault.of(Message("unrecorded-reserves"), str(tables.folder / RESERVES)))
    recognition = recognise(problem, tables, notes)

    def joined(problem: Problem, table: Table | None) -> tuple[Problem, list[str]]:
        if table is None:
            return problem, []
        return join(problem, recognition.with_new_ids(problem, table), notes)

    problem, seated = joined(problem, tables.selected)
    problem, withdrawn = joined(problem, tables.withdrawn)
    problem, listed = joined(problem, tables.reserves)
    return _Saved(problem, seated, withdrawn, reserves + listed, tables, recognition)


def _recorded_reserves(saved: _Saved, places: dict[str, int]) -> set[int]:
    """Those whom the record has in reserve, whatever was done to its tables."""
    record = saved.tables and saved.tables.record
    new_ids = saved.recognition.new_ids()
    reserves = (record and record.reserves) or ()
    return _known_places((new_ids.get(fold(person), person) for person in reserves), places)


def _named(problem: Problem, given: GivenPanel, places: dict[str, int]) -> list[str]:
    """The ids of those who withdrew, as they were given."""
    named = []
    withdrew = given.withdrew
    for item in [withdrew] if isinstance(withdrew, str | os.PathLike) else withdrew:
        if isinstance(item, os.PathLike):
            named += _listed_ids(problem, item, places, given.encoding)
        else:
            named.append(cell_text(item))
    return named


def _empty_seats(
    saved: _Saved, asked: int | None, sitting: int, has_lost: bool, file: str | None
) -> int:
    """How many seats stay empty: by default, as many as did in a panel of the same size.

    Raises `InputError` if there would be nothing to draw and nothing to record.
    """
    size = saved.problem.size
    vacant = size - sitting
    record = saved.tables and saved.tables.record
    before = 0
    carried = 0
    if record and record.members is not None:
        before = record.problem.size - len(record.members)
        carried = min(before, vacant) if record.problem.size == size else 0
    empty = carried if asked is None else asked
    if vacant < 0:
        message = Message("no-vacancy", size=size, sitting=sitting)
    elif type(empty) is not int or not 0 <= empty <= vacant:
        message = Message("bad-leave-empty", given=repr(empty), vacant=vacant)
    elif vacant > empty or (vacant == empty and (has_lost or empty != before)):
        return empty
    elif vacant > 0:
        message = Message("no-vacancy.left-empty", empty=empty)
    else:
        message = Message("no-vacancy", size=size, sitting=sitting)
    raise InputError(Fault.of(message, file))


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


def _shared_households(problem: Problem, sitting: list[int], file: str | None) -> list[Fault]:
    faults = []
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
