"""What the task that uses the lot does for a replacement alone."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import bylot
from bylot.application.replacing import Change
from bylot.web.schema.outcome import Member, Outcome
from bylot.web.schema.run import Run
from bylot.web.store import load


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
