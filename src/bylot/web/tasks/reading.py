"""Tasks that look at files, and draw nothing."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import bylot
from bylot.web.kept import Inputs, Upload
from bylot.web.likeness import sketch
from bylot.web.tasks import Tell
from bylot.web.tasks.listening import Listener

MOST_VALUES = 40
"""A column with more, such as one of names, is not offered as a feature."""

_COMPARED = ("maxent", "leximin", "goldilocks", "legacy", "fair-leximin", "fair-goldilocks")
_QUICK, _THOROUGH, _EACH_METHOD = 2.0, 120.0, 300.0  # Seconds.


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

    Where that takes long, it is left to `outlook`, since other pages wait for this lane.
    """
    try:
        columns = bylot.read_columns(
            folder / inputs.pool.file, sheet=inputs.pool.sheet, encoding=inputs.encoding
        )
    except bylot.InputError:
        if inputs.quotas is None:
            raise
        columns = {}  # The quotas may yet tell which sheet or code page is meant.
    features = {name: seen for name, seen in columns.items() if 0 < len(seen) <= MOST_VALUES}
    tell(columns=tuple(columns), features=features)
    if inputs.quotas is None:
        return
    problem = inputs.read(folder)
    offers = Counter(problem.codes.ravel().tolist())
    summary = Summary(
        len(problem.ids),
        problem.size,
        problem.id_column,
        problem.quotas,
        tuple(offers[place] for place in range(len(problem.quotas))),
        problem.notes,
        sketch(problem.ids, problem.rows),
    )
    headings = dict.fromkeys(filter(None, map(str.strip, problem.columns)))
    tell(columns=tuple(headings), summary=summary)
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
    bylot.read_targets(targets, inputs.read(folder), encoding=inputs.encoding)


def compare(tell: Tell, folder: Path, inputs: Inputs) -> None:
    """After each method, tell the "comparison" so far, its "plot" and its whole "page"."""
    problem = inputs.read(folder)
    outcomes: list[bylot.Outcome] = []
    for done, method in enumerate(_COMPARED):
        tell(progress=bylot.Progress(f"trying {method}", done, len(_COMPARED)))
        latest = bylot.compare(problem, [method], seed="compare", time_limit=_EACH_METHOD)
        outcomes += latest.outcomes
        outcomes.sort(key=lambda outcome: bylot.METHODS.index(outcome.method))
        methods = tuple(outcome.method for outcome in outcomes)
        whole = replace(latest, methods=methods, outcomes=tuple(outcomes))
        strips = {each.method: each.chances for each in outcomes if each.chances is not None}
        tell(
            comparison=[(each.method, dict(each.measures), each.notes) for each in outcomes],
            plot=bylot.plot_chances(strips, "png") if strips else None,
            page=bylot.render_comparison(problem, whole).encode(errors="replace"),
        )


def verify(
    tell: Tell,
    folder: Path,
    record: Upload | None,
    pool: Upload,
    quotas: Upload,
    encoding: str | None,
) -> None:
    """Tell the "verification" of a record or result in the folder."""
    verification = bylot.verify(
        folder / (record.file if record else "result"),
        folder / pool.file,
        folder / quotas.file,
        pool_sheet=pool.sheet,
        quota_sheet=quotas.sheet,
        encoding=encoding,
        progress=Listener(tell),
    )
    tell(verification=verification)
