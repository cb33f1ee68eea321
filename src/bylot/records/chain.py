"""Joining a replacement to the record of the panel that it mends."""

import os
from collections.abc import Iterable
from pathlib import Path

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault
from bylot.core.progress import Run
from bylot.core.stored import DamagedError, Data
from bylot.records.documents import RECORD, damaged, read_document
from bylot.records.record import Record
from bylot.records.sitting import Sitting


def earlier_records(sitting: Sitting, run: Run) -> tuple[Data, ...]:
    """The records that lead up to this panel, if it came from a result's folder."""
    if sitting.folder is None or not os.path.lexists(file := Path(sitting.folder, RECORD)):
        return ()
    try:
        before = Record.parse_intact(read_document(file))
    except DamagedError as error:
        raise InputError(damaged(error, file)) from None
    problem = sitting.problem
    if before.problem.household and not problem.household_columns:
        message = (
            "This panel was drawn with one seat a household. Add --household "
            f"{','.join(before.problem.household)}, so that its replacements are too."
        )
        raise InputError(Fault("forgotten-household", message, str(file)))
    members = (problem.ids[place] for place in sitting.members)
    if not follows(before, members, (problem.ids[place] for place in sitting.withdrawn)):
        run.note(
            "chain",
            f"Warning: the tables beside {file} no longer list its panel, so the new record does "
            "not chain to it. To keep the chain, leave the tables as they were saved, and name "
            "those who left with --withdrew.",
        )
        return ()
    return before.chain()


def follows(before: Record, sitting: Iterable[str], withdrawn: Iterable[str]) -> bool:
    """Whether just the members of `before` who have not withdrawn still sit, and none came back."""
    gone = set(map(fold, withdrawn))
    stayed = set(map(fold, before.members or ())) - gone
    still_gone = gone.issuperset(map(fold, before.withdrawn or ()))
    return before.members is not None and stayed == set(map(fold, sitting)) and still_gone
