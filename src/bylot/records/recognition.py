"""Knowing a saved panel's people again in the pool, and giving them the ids that they have now."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.spelling import trim
from bylot.files.intake.newcomers import id_place_in
from bylot.files.table import Table, abridged
from bylot.records.cells import People, cells_by_id, cells_of, with_moved_names
from bylot.records.matching import Match, Matcher
from bylot.records.panel_tables import PanelTables
from bylot.records.roster import Keys
from bylot.records.row_order import keeps_rows
from bylot.records.seals import name_headings

_NO_ROW = "was-"  # Before the id of someone who has no row, when the id is another's now.


@dataclass(frozen=True, slots=True)
class Recognition:
    """Who a saved panel's people are in the pool."""

    renamed: dict[str, str] = field(default_factory=dict)
    """The id now of each whose id has changed, by the id that the panel shows."""
    keys: Keys | None = None
    """Of the record's roster, if its people's cells were found as they had been."""

    def new_ids(self) -> dict[str, str]:
        """`renamed`, by folded id."""
        return {fold(old): new for old, new in self.renamed.items()}

    def with_new_ids(self, problem: Problem, table: Table) -> Table:
        """One of the panel's tables, with the ids that its people have now."""
        place = id_place_in(problem, table)
        new_ids = self.new_ids()
        rows = [
            (*row[:place], new_ids.get(fold(row[place]), row[place]), *row[place + 1 :])
            for row in table.rows
        ]
        return replace(table, rows=rows)


def recognise(problem: Problem, panel: PanelTables, notes: list[Fault]) -> Recognition:
    """Find the panel's people, or raise `InputError` with who cannot be found."""
    tables = panel.listed()
    listed = {fold(person): (person, table, row) for person, table, row in _rows(problem, tables)}
    now = cells_of(problem)
    saved = _people(problem, tables)
    keys, recorded = _open_roster(problem, panel, saved, now)
    others = _people(problem, panel.remaining(problem))
    before = others | {person: recorded.get(person, {}) | cells for person, cells in saved.items()}
    record = panel.record
    complete = bool(others) and (record is None or record.problem.people == len(before))
    suspect = record is not None and not complete and not keeps_rows(record.problem, problem)
    match = Matcher(problem, now, before, complete).match(saved, suspect)

    spelling = {fold(person): person for person in problem.ids}
    shown = {person: listed[person][0] for person in saved}
    new_ids = _new_ids(match, shown, spelling)
    file = panel.selected.file
    faults = []
    if lost := [shown[person] for person, rows in match.doubtful.items() if not rows]:
        faults.append(Fault.of(Message("not-recognised.no-cells", people=lost), file))
    for person, rows in match.doubtful.items():
        if rows:
            name, table, number = listed[person]
            key = "differs.person" if rows == [person] else "not-recognised.alike"
            message = Message(key, person=name, rows=[spelling[row] for row in rows])
            faults.append(table.fault_of(message, number))
    if record is not None and record.roster is None and new_ids:
        people = [shown[person] for person in new_ids]
        faults.append(Fault.of(Message("not-recognised.old-record", people=people), file))
    if not match.moved and match.corrected:
        moved = with_moved_names(before, now, name_headings(problem))
        if people := [shown[person] for person in match.corrected if person in moved]:
            faults.append(Fault.of(Message("other-names.at-replacement", people=people), file))
    if faults:
        raise InputError(*abridged(faults))

    renamed = {shown[person]: new for person, new in new_ids.items()}
    if renamed:
        changes = [Message("renamed.one", old=old, new=new) for old, new in renamed.items()]
        notes.append(Fault.of(Message("renamed", changes=changes), file))
    if gone := [shown[person] for person in new_ids if person not in match.found]:
        notes.append(Fault.of(Message("renamed.no-row", people=gone), file))
    if corrected := [shown[person] for person in match.corrected]:
        notes.append(Fault.of(Message("corrected", people=corrected), file))
    if complete and not match.moved:
        late = len(now.keys() - before.keys() - set(match.found.values()))
        if fewer := len(others.keys() - now.keys()):
            notes.append(Fault.of(Message("lost-volunteers", count=fewer), file))
    else:  # An id then shows nothing, and only the growth is sure.
        late = 0 if record is None else len(now) - record.problem.people
    if late > 0:
        notes.append(Fault.of(Message("late-volunteers", count=late), file))
    return Recognition(renamed, keys)


def _rows(problem: Problem, tables: list[Table]) -> Iterator[tuple[str, Table, int]]:
    """Each id in the tables, with its table and the number of its row."""
    for table in tables:
        place = id_place_in(problem, table)
        for number, row in zip(table.numbers, table.rows, strict=True):
            yield trim(row[place]), table, number


def _people(problem: Problem, tables: Iterable[Table]) -> People:
    people: People = {}
    for table in tables:
        place = id_place_in(problem, table)
        ids = (row[place] for row in table.rows)
        people |= cells_by_id(ids, table.columns, table.rows, place)
    people.pop("", None)
    return people


def _open_roster(
    problem: Problem, panel: PanelTables, saved: People, now: People
) -> tuple[Keys | None, People]:
    """The roster's keys and its people's cells, from the first copy that nobody has edited."""
    roster = panel.record.roster if panel.record else None
    if roster is None:
        return None, {}

    def copies() -> Iterator[People]:
        yield saved
        yield _people(problem, panel.workbook(problem))
        yield saved | now

    for people in copies():
        rows = [people.get(person, {}) for person in roster.ids]
        if (keys := roster.open(rows)) is not None:
            return keys, dict(zip(roster.ids, rows, strict=True))
    return None, {}


def _new_ids(match: Match, shown: dict[str, str], spelling: dict[str, str]) -> dict[str, str]:
    """The ids that change. Someone with no row keeps theirs, unless the pool has given it away."""
    new_ids = {}
    taken = {*shown, *spelling}
    for person, name in shown.items():
        if person in match.found:
            if match.found[person] != person:
                new_ids[person] = spelling[match.found[person]]
        elif person in spelling and person not in match.doubtful:
            while fold(name) in taken:
                name = _NO_ROW + name
            taken.add(fold(name))
            new_ids[person] = name
    return new_ids
