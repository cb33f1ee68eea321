"""What a replacement would do, found out with nothing planned and nobody drawn."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import bylot
from bylot.application.replacing import Change
from bylot.application.shell import Shell

if TYPE_CHECKING:
    from bylot import NoPanelError
    from bylot.core.progress import Run
    from bylot.records.sitting import Sitting


@dataclass(frozen=True)
class Filling:
    """Where the people for the vacant seats come from, and how many seats get nobody."""

    reserves: int
    others: int
    empty: int


@dataclass(frozen=True)
class Forecast:
    sitting: int
    vacant: int
    filling: Filling | None
    """With as few empty seats as can be. None if no number of them keeps to the quotas."""
    refusal: NoPanelError | None
    """Why not all the seats can be filled."""
    notes: tuple[bylot.Fault, ...]


def forecast(problem: bylot.Problem, shell: Shell, change: Change) -> Forecast:
    """Try to fill every vacant seat, also any that were left empty before. Raises `InputError`."""
    from bylot.core.messages import Fault, as_message
    from bylot.core.progress import Run
    from bylot.records.chain import link_to
    from bylot.records.sitting import GivenPanel, read_sitting

    given = GivenPanel(change.panel, change.withdrew, change.reserves, 0, None, None)
    sitting = read_sitting(problem, given)
    notes = list(sitting.notes)

    def hear(progress: bylot.Progress) -> None:
        if progress.note is not None:
            notes.append(Fault.of(as_message(progress.note)))

    link_to(sitting, Run(shell.threads, None, hear))
    run = Run(shell.threads, shell.seconds_left(), shell.listener)
    vacant = problem.size - len(sitting.members)
    refusal = None
    try:
        filling: Filling | None = _filling(sitting, run)
    except bylot.NoPanelError as error:
        refusal = error
        filling = _with_fewest_empty(sitting, vacant, run)
    return Forecast(len(sitting.members), vacant, filling, refusal, tuple(notes))


def _with_fewest_empty(sitting: Sitting, vacant: int, run: Run) -> Filling | None:
    for empty in range(1, vacant + 1):
        with suppress(bylot.NoPanelError):
            return _filling(replace(sitting, empty=empty), run)
    return None


def _filling(sitting: Sitting, run: Run) -> Filling:
    from bylot.records.vacancies import Vacancies

    vacancies = Vacancies(sitting)
    vacancies.check(run)
    others = vacancies.fewest_others(run)
    if vacancies.rest.size and not sitting.empty:  # With no reserves, nothing has shown this yet.
        try:
            bylot.check_feasible(vacancies.rest, time_limit=run.seconds_left())
        except bylot.NoPanelError as error:
            raise vacancies.explain(error.conflict, run) from None
    return Filling(vacancies.rest.size - others, others, sitting.empty)
