"""Tasks for the pages of quotas."""

from pathlib import Path

import bylot
from bylot.web.schema.inputs import Inputs
from bylot.web.tasks import Tell

_ANY_SIZE = 100
_EVIDENT = ("percent-zero", "encoding-assumed")
"""Notes on what the page itself shows. It has no box for an encoding."""


def read_shares(tell: Tell, path: Path, sheet: str | None) -> None:
    """Tell the "shares" in a table of head counts or percentages, and the "notes" on it."""
    quotas, notes = bylot.read_percentages(path, _ANY_SIZE, sheet=sheet)
    shares = [(quota.feature, quota.value, quota.share or 0) for quota in quotas]
    tell(shares=shares, notes=[note for note in notes if note.code not in _EVIDENT])


def try_inputs(tell: Tell, folder: Path, inputs: Inputs) -> None:
    """Refuse inputs that a draw would refuse."""
    inputs.read(folder)
