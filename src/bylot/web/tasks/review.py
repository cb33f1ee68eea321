"""The task behind the review of a draw. It draws nothing."""

from pathlib import Path

import bylot
from bylot.application.commitments import require_reserves
from bylot.application.shell import Shell
from bylot.application.sign_ups import take_in
from bylot.web.schema.inputs import Inputs
from bylot.web.tasks import Tell


def review(tell: Tell, folder: Path, inputs: Inputs, reserves: int) -> None:
    """Tell who is "left_out", as counts by reason, and the columns of a "household"."""
    intake = take_in(inputs.request(folder), Shell(), in_full=True)
    if intake.problem is None or intake.sign_ups is None:
        raise bylot.InputError(*intake.faults)
    require_reserves(intake.problem, reserves)
    tell(
        left_out=[(len(entry.rows), entry.reason) for entry in intake.sign_ups.left_out],
        household=intake.problem.household_columns,
    )
