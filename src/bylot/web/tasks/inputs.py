"""Tasks that look at files, and draw nothing."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import bylot
from bylot.application import reports
from bylot.application.request import read as read_request
from bylot.application.shell import Shell
from bylot.core.messages import Fault
from bylot.web.minhash import sketch
from bylot.web.schema.inputs import Inputs
from bylot.web.tasks import Tell

MOST_VALUES = 40
"""A column with more, such as one of names, is not offered as a feature."""

# Seconds.
_QUICK = 2.0
_THOROUGH = 120.0


@dataclass(frozen=True)
class Summary:
    """Files that are in order."""

    people: int
    size: int
    id_column: str | None
    quotas: tuple[bylot.Quota, ...]
    offers: tuple[int, ...]
    """For each quota, how many people in the pool have its value."""
    notes: tuple[bylot.Fault, ...]
    sketch: str


def read(tell: Tell, folder: Path, inputs: Inputs) -> None:
    """Tell the "columns", the "summary", and then the "check" of whether a panel exists.

    Where that takes long, it is left to `outlook`, since other pages wait for this queue.
    """
    try:
        columns = bylot.read_columns(
            folder / inputs.pool.file, sheet=inputs.pool.sheet, encoding=inputs.encoding
        )
    except bylot.InputError as error:
        if inputs.quotas is None:
            sheets = any(fault.code == "which-sheet" for fault in error.faults)
            tell(holds_quotas=sheets and _holds_quotas(folder, inputs))
            raise
        columns = {}  # The quotas may yet tell which sheet or code page is meant.
    features = {name: seen for name, seen in columns.items() if 0 < len(seen) <= MOST_VALUES}
    tell(columns=tuple(columns), features=features)
    if inputs.quotas is None:
        return
    try:
        problem = inputs.read(folder)
    except bylot.InputError as error:
        if not columns and all(fault.code == "no-size" for fault in error.faults):
            # The page that asks for the size also offers the columns, and any size finds them.
            tell(columns=_headings(replace(inputs, size=1).read(folder)))
        raise
    offers = Counter(problem.codes.ravel().tolist())
    summary = Summary(
        people=len(problem.ids),
        size=problem.size,
        id_column=problem.id_column,
        quotas=problem.quotas,
        offers=tuple(offers[place] for place in range(len(problem.quotas))),
        notes=(*problem.notes, *map(Fault.of, reports.warnings(problem, reports.WEB))),
        sketch=sketch(problem.ids, problem.rows),
    )
    if not columns:
        for quota, offer in zip(summary.quotas, summary.offers, strict=True):
            features.setdefault(quota.feature, {})[quota.value] = offer
    tell(columns=_headings(problem), features=features, summary=summary)
    try:
        bylot.check_feasible(problem, time_limit=_QUICK)
        tell(check=bylot.Check(True))
    except bylot.NoPanelError as error:
        if all(fault.code != "explanation-cut-short" for fault in error.faults):
            tell(check=bylot.Check(False, error.faults, error.conflict, error.repair))
    except bylot.BylotError:
        return


def outlook(tell: Tell, folder: Path, inputs: Inputs) -> None:
    """Tell the whole "check": also who is never or always seated, and how long a draw may take."""
    tell(check=bylot.check(inputs.read(folder), time_limit=_THOROUGH))


def read_targets(tell: Tell, folder: Path, inputs: Inputs, targets: Path) -> None:
    """Refuse a file of targets that a draw would refuse."""
    read_request(replace(inputs.request(folder), targets=targets), Shell())


def _holds_quotas(folder: Path, inputs: Inputs) -> bool:
    """Whether a sheet of the pool's workbook is laid out as quotas, right or wrong."""
    try:
        replace(inputs, quotas=inputs.pool).read(folder)
    except bylot.InputError as error:
        return not any(map(_finds_no_quotas, error.faults))
    return True


def _finds_no_quotas(fault: Fault) -> bool:
    if fault.code == "which-sheet":
        return fault.fields["table"] == "quotas"
    return fault.code == "quota-header"


def _headings(problem: bylot.Problem) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(str.strip, problem.columns))))
