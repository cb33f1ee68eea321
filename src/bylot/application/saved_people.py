"""The people of a saved result with all their cells, and tables of them for a spreadsheet."""

from __future__ import annotations

import csv
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bylot.application.people import PersonalColumns, personal_columns
from bylot.core.canonical.folding import fold
from bylot.core.spelling import trim
from bylot.files.formats.delimited import unguard
from bylot.files.writers import Rows, csv_bytes, free_heading, without_new, workbook_bytes

FORMATS = ("xlsx", "csv")


@dataclass(frozen=True)
class SavedPeople:
    """Rows under the pool's own headings, by id."""

    columns: tuple[str, ...]
    rows: dict[str, tuple[str, ...]]

    def name(self, person: str) -> str:
        """It is empty if the pool has no column for it."""
        return " ".join(self.cells(person, self.personal.name))

    @cached_property
    def personal(self) -> PersonalColumns:
        return personal_columns(self.columns, list(self.rows.values()))

    def cells(self, person: str, places: Sequence[int]) -> list[str]:
        """Those of their cells in these columns that are filled."""
        row = self.rows.get(person)
        return [cell for place in places if row and (cell := row[place].strip())]


def saved_people(folder: Path, *tables: str) -> SavedPeople:
    """Read tables that are just as bylot wrote them, such as "selected". Any may be absent."""
    record = json.loads((folder / "record.json").read_bytes())
    id_column = record["problem"]["id_column"]
    columns: tuple[str, ...] = ()
    rows: list[tuple[str, ...]] = []
    for name in dict.fromkeys(("selected", *tables)):
        if (path := folder / f"{name}.csv").exists():
            header, *body = _read(path)
            if name == "selected" and record["kind"] == "replacement" and record["format"] >= 3:
                header, body = without_new(header, body)
            columns = header
            rows += body if name in tables else ()
    place = next((at for at, heading in enumerate(columns) if fold(heading) == id_column), 0)
    return SavedPeople(columns, {trim(row[place]): row for row in rows})


def further_headings(columns: Sequence[str], *wanted: str) -> list[str]:
    """Headings for further columns, which are none of these."""
    return [free_heading(columns, heading) for heading in wanted]


def spreadsheet(rows: Rows, sheet: str, ending: str) -> bytes:
    """A file in one of the `FORMATS`, in which every cell stays text."""
    return csv_bytes(rows) if ending == "csv" else workbook_bytes({sheet: rows})


def _read(path: Path) -> list[tuple[str, ...]]:
    csv.field_size_limit(max(csv.field_size_limit(), path.stat().st_size))
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return [tuple(map(unguard, row)) for row in csv.reader(stream)]
