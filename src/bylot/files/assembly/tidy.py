"""The tidy pool: the people and their values, without the answers that those came from."""

import os
from collections.abc import Iterator
from pathlib import Path

from bylot.core.canonical.folding import fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.files.assembly.sign_ups import SignUps
from bylot.files.atomic import require_empty
from bylot.files.writers import csv_bytes, workbook_bytes


def tidy_bytes(sign_ups: SignUps, problem: Problem, path: str) -> bytes:
    """The file for the problem that these sign-ups gave: a workbook or CSV, as its name says."""
    sources = set(_sources(sign_ups))
    needed = {sign_ups.eligible.id_place, *sign_ups.address}
    needed |= {answers.place for answers in sign_ups.answers if not answers.feature.has_table}
    features = set(map(fold_heading, problem.features))
    kept = [
        place
        for place, heading in enumerate(problem.columns)
        if place not in sources or place in needed or fold_heading(heading) in features
    ]
    rows = [[row[place] for place in kept] for row in (problem.columns, *problem.rows)]
    is_workbook = Path(path).suffix.lower() == ".xlsx"
    return workbook_bytes({"pool": rows}) if is_workbook else csv_bytes(rows)


def require_free(path: str) -> None:
    """Raise `InputError` unless a table can be saved under this name."""
    if Path(path).suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(Fault.of(Message("bad-pool-format"), path))
    if os.path.lexists(path):
        raise InputError(Fault.of(Message("output-exists"), path))
    require_empty(path)


def _sources(sign_ups: SignUps) -> Iterator[int]:
    """The places of the columns that some rule reads."""
    assembly = sign_ups.assembly
    yield from (answers.place for answers in sign_ups.answers)
    conditions = (keys for keys in assembly.groups.values() if isinstance(keys, dict))
    for heading in (*assembly.eligible, *(key for keys in conditions for key in keys)):
        yield from sign_ups.eligible.table.places(heading)
