"""The review of a replacement, and what the task that uses the lot does for one."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

import bylot
from bylot.application.replacement_forecast import Filling, forecast
from bylot.application.replacing import Change
from bylot.application.request import read
from bylot.application.shell import Shell
from bylot.web.schema.outcome import Member, Outcome
from bylot.web.schema.run import Run
from bylot.web.store import load
from bylot.web.tasks import Tell

_PATIENCE = 120.0  # Seconds.
_ADVICE = ("repair", "lower-minimum", "raise-maximum")
"""The codes of the faults that spell out a repair, which the page does in its own words."""


@dataclass(frozen=True)
class Review:
    """What a replacement would do."""

    people: int
    late: int
    """How many of them have come since the panel was last drawn."""
    quotas: tuple[bylot.Quota, ...]
    size: int
    sitting: int
    vacant: int
    filling: Filling | None
    has_targets: bool
    """Whether the run has target chances that still fit the pool."""
    causes: tuple[bylot.Fault, ...]
    """Why not every seat can be filled."""
    repair: tuple[tuple[bylot.Quota, bylot.Quota], ...]
    repaired: bytes
    """The file of quotas with that repair."""
    notes: tuple[bylot.Fault, ...]


def review(tell: Tell, folder: Path, panel: Path, run: Run) -> None:
    """Tell the "review" of a run that is not yet noted, whose files are in the folder."""
    assert run.inputs is not None
    shell = Shell(deadline=time.monotonic() + _PATIENCE)
    problem = read(replace(run.inputs.request(folder), panel=panel), shell).problem
    found = forecast(problem, shell, Change(panel, run.withdrew))
    faults = found.refusal.faults if found.refusal else ()
    repair = found.refusal.repair if found.refusal else None
    if repair is not None:
        bylot.write_quotas(repair.quotas, folder / "repaired.csv")
    late = [note for note in found.notes if note.code == "late-volunteers"]
    tell(
        review=Review(
            people=len(problem.ids),
            late=cast(int, late[0].fields["count"]) if late else 0,
            quotas=problem.quotas,
            size=problem.size,
            sitting=found.sitting,
            vacant=found.vacant,
            filling=found.filling,
            has_targets=run.targets is not None and _fit(folder / run.targets.file, problem),
            causes=tuple(fault for fault in faults if fault.code not in _ADVICE),
            repair=repair.changes if repair else (),
            repaired=(folder / "repaired.csv").read_bytes() if repair else b"",
            notes=tuple(note for note in found.notes if note not in late),
        )
    )


def _fit(targets: Path, problem: bylot.Problem) -> bool:
    try:
        bylot.read_targets(targets, problem)
    except bylot.InputError:
        return False
    return True


def change_of(folder: Path, run: Run) -> Change:
    """What has happened to the panel that the run in this folder mends."""
    panel = folder.parent / str(run.parent) / "result"
    return Change(panel, run.withdrew, leave_empty=run.leave_empty)


def with_keys(outcome: Outcome, result: bylot.Replacement, folder: Path, run: Run) -> Outcome:
    """The outcome, in which everyone keeps the key that they had, whatever became of their id."""
    before = load(Outcome, folder.parent / str(run.parent) / "outcome.json")
    known = (*before.members, *before.reserves, *before.withdrawn) if before else ()
    keys = {result.renamed.get(each.id, each.id).casefold(): each.key or each.id for each in known}

    def keyed(people: tuple[Member, ...]) -> tuple[Member, ...]:
        # A newcomer's id may once have been another person's.
        return tuple(
            replace(each, key=keys.get(each.id.casefold(), f"{each.id}\t{run.number}"))
            for each in people
        )

    return replace(
        outcome,
        members=keyed(outcome.members),
        reserves=keyed(outcome.reserves),
        withdrawn=keyed(outcome.withdrawn),
    )
