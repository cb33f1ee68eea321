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
from bylot.web.sign_ups.wording import for_pages
from bylot.web.tasks import Tell
from bylot.web.tasks.sign_ups import look_over, tell_choices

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
    """Tell all that the pages show of the files, in this order.

    The "overview" of the sign-ups comes with their "columns" and "features", and needs no quotas.
    Then come the "summary", the "check" of whether a panel exists, and the "choices" about blanks.
    Where the check takes long, it is left to `outlook`, since other pages wait for this queue.
    """
    sign_ups = None
    try:
        sign_ups, features = look_over(tell, folder, inputs)
        if inputs.quotas is not None:
            _summarise(tell, folder, inputs, features)
    except bylot.InputError as error:
        tell(faults=for_pages(error.faults))
        tell_choices(tell, sign_ups)
        raise bylot.InputError(*for_pages(error.faults)) from None
    tell_choices(tell, sign_ups)


def _summarise(
    tell: Tell, folder: Path, inputs: Inputs, features: dict[str, dict[str, int]]
) -> None:
    problem = inputs.read(folder)
    offers = Counter(problem.codes.ravel().tolist())
    summary = Summary(
        people=len(problem.ids),
        size=problem.size,
        id_column=problem.id_column,
        quotas=problem.quotas,
        offers=tuple(offers[place] for place in range(len(problem.quotas))),
        notes=for_pages([*problem.notes, *map(Fault.of, reports.warnings(problem, reports.WEB))]),
        sketch=sketch(problem.ids, problem.rows),
    )
    if not features:
        for quota, offer in zip(summary.quotas, summary.offers, strict=True):
            features.setdefault(quota.feature, {})[quota.value] = offer
    tell(features=features, summary=summary)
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
