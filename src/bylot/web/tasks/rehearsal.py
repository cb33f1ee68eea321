"""All that a rehearsal saves of its panel: no record, and nobody's name or contacts."""

from pathlib import Path

from bylot.application.tables import save_table_folder
from bylot.web.schema.outcome import Outcome

PANEL = "REHEARSAL-panel.csv"
_MARK = "REHEARSAL, not a result"


def save_rehearsal(outcome: Outcome, folder: Path) -> None:
    """Every row is marked, so that no part of the table can pass for a result."""
    rows = [("rehearsal", "role", "id", *outcome.features)]
    for role, people in (("member", outcome.members), ("reserve", outcome.reserves)):
        rows += [(_MARK, role, person.id, *person.values) for person in people]
    save_table_folder(folder, PANEL, rows)
