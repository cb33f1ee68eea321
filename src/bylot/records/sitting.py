"""Who sits on a panel and who has withdrawn, from a result folder, a table or a list of ids."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import listed, quoted
from bylot.core.problem import Problem
from bylot.core.spelling import nearest
from bylot.files.formats.source import StrPath
from bylot.files.intake.newcomers import id_headings, join
from bylot.files.readers import read_table
from bylot.files.table import Table, abridged, cell_text, filled

_MOST_HINTS = 5


@dataclass(frozen=True, slots=True)
class Sitting:
    """A panel with seats to fill. People are places in `problem`, in rising order."""

    problem: Problem
    """The pool, and after it anyone who is known only from the panel's tables."""
    members: list[int]
    withdrawn: list[int]
    """Everyone who has ever withdrawn."""
    notes: tuple[Fault, ...]
    folder: Path | None = None
    """The result that the panel was read from, if it was one."""


def read_sitting(
    problem: Problem,
    panel: StrPath | Iterable[str],
    withdrew: StrPath | Iterable[StrPath],
    sheet: str | None,
    encoding: str | None,
) -> Sitting:
    """The panel without those who withdrew, or an `InputError`."""
    notes: list[Fault] = []
    earlier: list[str] = []
    file = None
    folder = None
    is_result = False
    if isinstance(panel, str | os.PathLike):
        file = os.fsdecode(panel)
        is_result = Path(panel).is_dir()
        selected, withdrawn = _files(Path(panel))
        folder = withdrawn and withdrawn.parent
        if sheet is None and selected.name == "panel.xlsx" and withdrawn is not None:
            sheet = "selected"
        problem, seated = join(problem, _table(problem, selected, sheet, encoding), notes)
        if withdrawn is not None and os.path.lexists(withdrawn):
            problem, earlier = join(problem, _table(problem, withdrawn, None, encoding), notes)
    else:
        seated = list(map(cell_text, panel))
    places = {fold(person): place for place, person in enumerate(problem.ids)}
    named = []
    for item in [withdrew] if isinstance(withdrew, str | os.PathLike) else withdrew:
        is_file = isinstance(item, os.PathLike)
        named += _listed_ids(problem, item, places, encoding) if is_file else [cell_text(item)]

    faults = _unknown([*seated, *named], places, seated)
    members, gone, leaving = (
        {places[key] for key in map(fold, people) if key in places}
        for people in (seated, earlier, named)
    )
    if strangers := sorted(leaving - members - gone):
        # A folder lists the whole panel, so this is a slip. A table may already leave them out.
        people = f"Not on the panel: {_named(problem, strangers)}."
        if is_result:
            message = f"{people} Name only members as having withdrawn."
            faults.append(Fault("not-a-member", message, file))
        notes.append(Fault("not-a-member", f"{people} They will not be drawn.", file))
    if again := sorted(gone & (leaving | members)):
        message = f"Withdrew earlier, and will not be seated: {_named(problem, again)}."
        notes.append(Fault("withdrew-earlier", message, file))
    gone |= leaving
    sitting = sorted(members - gone)
    if faults := faults or _seating_faults(problem, sitting, file):
        raise InputError(*abridged(faults))
    return Sitting(problem, sitting, sorted(gone), abridged(notes), folder)


def with_newcomers(problem: Problem, folder: Path) -> Problem:
    """The pool, and after it anyone else who is in this result's panel or withdrew from it."""
    for path in _files(folder):
        if path is not None and path.is_file():
            problem = join(problem, _table(problem, path, None, None), [])[0]
    return problem


def _files(panel: Path) -> tuple[Path, Path | None]:
    """The table of members, and where a result folder would list those who withdrew."""
    if panel.is_dir():
        if not (panel / "selected.csv").exists():
            message = (
                "This folder has no selected.csv. Name the folder that --out saved, or a table of "
                "the people already selected."
            )
            raise InputError(Fault("not-a-result", message, str(panel)))
        return panel / "selected.csv", panel / "withdrawn.csv"
    in_result = panel.name in ("selected.csv", "panel.xlsx")
    if in_result and panel.with_name("selected.csv").exists():
        return panel, panel.with_name("withdrawn.csv")
    return panel, None


def _table(problem: Problem, path: StrPath, sheet: str | None, encoding: str | None) -> Table:
    headings = (id_headings(problem), *problem.features)
    return read_table(path, headings, sheet=sheet, sheet_option="--panel-sheet", encoding=encoding)


def _listed_ids(
    problem: Problem, path: StrPath, places: dict[str, int], encoding: str | None
) -> list[str]:
    """The ids in a table's id column, or all the cells of a list that has no header."""
    headings = id_headings(problem)
    advice = "a file that holds that sheet alone"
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


def _unknown(people: list[str], places: dict[str, int], seated: list[str]) -> list[Fault]:
    faults = []
    members = [person for person in seated if fold(person) in places]
    for turn, person in enumerate(person for person in people if fold(person) not in places):
        message = f"Nobody on the panel or in the pool has the id {quoted(person)}."
        if person.lower().endswith((".csv", ".txt", ".xlsx", ".xls", ".ods")):
            message += " There is no file of that name either."
        elif turn < _MOST_HINTS and (close := nearest(person, members, 0.7)) is not None:
            message += f" The nearest on the panel is {quoted(close)}."
        faults.append(Fault("unknown-id", f"{message} Correct it."))
    return faults


def _seating_faults(problem: Problem, sitting: list[int], file: str | None) -> list[Fault]:
    faults = []
    if len(sitting) >= problem.size:
        message = (
            f"No seat is vacant: the size is {problem.size:,}, and the panel still has "
            f"{len(sitting):,}. Name who left with --withdrew, or give a larger --size."
        )
        faults.append(Fault("no-vacancy", message, file))
    homes: dict[int, list[int]] = {}
    for member in sitting:
        homes.setdefault(int(problem.households[member]), []).append(member)
    for housemates in homes.values():
        if len(housemates) > 1:
            message = (
                f"The members {_named(problem, housemates)} share a household, which may have "
                "only one seat. Name all but one with --withdrew, or correct their addresses."
            )
            faults.append(Fault("shared-household", message, file))
    return faults


def _named(problem: Problem, people: list[int]) -> str:
    return listed([quoted(problem.ids[person]) for person in people])
