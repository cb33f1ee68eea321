"""The tables in a result's folder. See "The tables" and check 6 in record-format.md."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from auditor.plans import Lines
from auditor.problems import People, read_people, read_rows
from auditor.records import ids_of
from auditor.rules import Json, Refused, Unreadable, require

KEYS = {"selected": "members", "withdrawn": "withdrawn", "reserves": "reserves"}
"""The record's key for each table but the last."""
PANEL_TABLES = (*KEYS, "remaining")


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """bylot wrote the result's tables, so one that cannot be understood was changed."""
    try:
        yield
    except (Unreadable, ValueError):
        raise Refused(f"{path.name} differs") from None


def people_in(folder: Path, record: Json, tables: Sequence[str] = PANEL_TABLES) -> People:
    """Everyone in those of a panel's tables that are there."""
    people: People = {}
    for path in filter(Path.exists, [folder / f"{name}.csv" for name in tables]):
        with _reading(path):
            found = read_people(path, record["problem"]["id_column"] or "id")
            if path.stem == "selected" and record["new"] is not None and record["format"] >= 3:
                _remove_mark(found, read_rows(path)[0], ids_of(record, "new"))
        people |= found
    return people


def _remove_mark(members: People, header: list[str], new: set[str]) -> None:
    """Check the column that marks new members, if there is one. It is none of their cells."""
    *others, last = header
    headings = ("new" if number == 1 else f"new {number}" for number in count(1))
    if last == next(heading for heading in headings if heading not in others):
        for person, cells in members.items():
            require(cells.pop(last) == ("yes" if person in new else "no"), "selected.csv differs")


def check_tables(folder: Path, record: Json, lines: Lines, people: People) -> None:
    """Check 6."""
    strays: Sequence[str]
    if record["kind"] == "lottery":
        _check_lottery(folder, lines, people)
        strays = PANEL_TABLES
    else:
        _check_panel(folder, record, people)
        strays = ["lottery", "numbers"]
    require(not any((folder / f"{name}.csv").exists() for name in strays), "a table is astray")


def _check_panel(folder: Path, record: Json, people: People) -> None:
    tables = {name: ids_of(record, key) for name, key in KEYS.items()}
    tables["remaining"] = set(people).difference(*tables.values())
    for name, ids in tables.items():
        if (folder / f"{name}.csv").exists():
            found = people_in(folder, record, [name])
            same = set(found) == ids and all(
                people[one].get(heading, cell) == cell
                for one in ids
                for heading, cell in found[one].items()
            )
            require(same, f"{name}.csv differs")


def _check_lottery(folder: Path, lines: Lines, people: People) -> None:
    if (path := folder / "lottery.csv").exists():
        with _reading(path):
            found = sorted((int(number), sorted(ids)) for number, *ids in read_rows(path)[1:])
        require(found == list(enumerate(lines)), f"{path.name} differs")
    if (path := folder / "numbers.csv").exists():
        with _reading(path):
            rows = read_rows(path)[1:]
            require(sorted(row[0] for row in rows) == sorted(people), f"{path.name} differs")
            for person, chance, *cells in rows:
                own = [number for number, line in enumerate(lines) if person in line]
                same = [int(number) for number in " ".join(cells).split()] == own
                near = float(chance) == float(f"{len(own) / len(lines):.6f}")
                require(same and near, f"{path.name} differs")
