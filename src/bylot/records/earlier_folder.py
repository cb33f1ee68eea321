"""What the folder of a record with no roster shows about who its members were.

Specification: record-format.md, "The same people".
"""

from contextlib import suppress
from itertools import islice
from pathlib import Path

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.problem import Problem
from bylot.core.stored import DamagedError
from bylot.files.intake.newcomers import id_place_in
from bylot.records.cells import Cells, cells_by_id, cells_of, headings_of, identifying_headings
from bylot.records.documents import RECORD, read_document
from bylot.records.panel_tables import PanelTables
from bylot.records.record import Record

_MOST_FOLDERS = 200


def find_folder(record: Record, beside: Path) -> Path | None:
    """The record's own folder, if it lies beside this one."""
    for file in islice(sorted(beside.resolve().parent.glob(f"*/{RECORD}")), _MOST_FOLDERS):
        with suppress(InputError, DamagedError):
            if read_document(file).get("digest") == record.digest:
                return file.parent
    return None


def displaced(folder: Path, replacement: Record, pool: Problem) -> list[str]:
    """The ids that the replacement kept, although the folder's member has another in its pool."""
    try:
        table = PanelTables.read(pool, folder, None, None).selected
        place = id_place_in(pool, table)
    except InputError:
        return []
    before = cells_by_id((row[place] for row in table.rows), table.columns, table.rows, place)
    now = cells_of(pool)
    headings = sorted(identifying_headings(pool, now) & headings_of(before.values()))

    def identity(cells: Cells) -> tuple[str, ...]:
        return tuple(cells.get(heading, "") for heading in headings)

    present = set(filter(any, map(identity, now.values())))
    kept = (person for person in replacement.members or () if person not in (replacement.new or ()))
    return [
        person
        for person in kept
        if (member := identity(before.get(fold(person), {}))) in present
        and member != identity(now.get(fold(person), {}))
    ]
