"""The replacement that a roster calls for: on which files, what it would do, and starting it."""

from __future__ import annotations

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import Literal

from bylot.core.atomic import delete
from bylot.web.jobs import Job
from bylot.web.private_files import save
from bylot.web.quota_edits import groups_of
from bylot.web.roster import Roster
from bylot.web.schema.assembly import Assembly
from bylot.web.schema.inputs import Upload
from bylot.web.schema.run import REPAIRED_QUOTAS, Run
from bylot.web.state import AppState
from bylot.web.tasks.replace import Review, review

Way = Literal["fill", "repair", "empty"]

_QUEUE = "draw"
_UNNUMBERED = 0


def proposal(assembly: Assembly, roster: Roster) -> Run:
    """A replacement of all who are leaving, from the assembly's present sign-ups and quotas.

    A repair that the panel has takes the place of those quotas, until they are changed.
    """
    panel = roster.run
    inputs = assembly.inputs
    repair_of = None
    quotas = panel.inputs.quotas if panel.inputs else None
    is_repaired = quotas is not None and quotas.name == REPAIRED_QUOTAS
    is_same_size = inputs.size in (None, roster.outcome.size)
    if is_repaired and is_same_size and panel.repair_of in (None, _quotas_of(assembly)):
        repair_of = _quotas_of(assembly)
        inputs = replace(inputs, quotas=quotas, size=roster.outcome.size)
    return replace(
        panel,
        number=_UNNUMBERED,
        kind="replacement",
        parent=panel.number,
        inputs=inputs,
        withdrew=tuple(person.member.id for person in roster.leaving),
        repair_of=repair_of,
        seed=None,
        panels=None,
        reserves=0,
    )


def earlier_tries(state: AppState, run: Run) -> list[Run]:
    """The replacements on the same panel that gave no result, or whose result was deleted."""
    return state.draws.following(run.parent)


def seen(state: AppState, run: Run) -> str:
    """Stands for all that the user must have been shown before this proposal is committed."""
    shown = (run.parent, run.inputs, run.withdrew, len(earlier_tries(state, run)))
    return hashlib.sha256(ascii(shown).encode()).hexdigest()


def reviewing(state: AppState, assembly: Assembly, run: Run) -> Job:
    """The job that reviews the proposal, which is started if need be. Hold the lock."""
    key = state.store.home(assembly) / "members"
    job = state.jobs.find(_QUEUE, key)
    if job is not None and job.arguments[-1] == run and job.state not in ("failed", "cancelled"):
        return job
    state.jobs.check_room(_QUEUE)
    folder = state.store.new_scratch()
    _gather(state, assembly, run, folder)
    arguments = (folder, _panel_folder(state, run) / "result", run)
    return state.jobs.start(_QUEUE, key, Job(review, arguments, lambda *_: delete(folder)))


def ways(found: Review, run: Run, roster: Roster) -> list[Way]:
    """What the organiser can choose from."""
    if found.filling and not found.filling.empty:
        return ["fill"]
    possible: list[Way] = ["repair"] if found.repair else []
    were_empty = roster.outcome.size - len(roster.outcome.members)
    if found.filling and (run.withdrew or not found.filling.empty == found.vacant == were_empty):
        possible.append("empty")
    return possible


def method_for(found: Review, run: Run, way: Way) -> str:
    """The panel's own, unless only the usual one can draw."""
    lacks_targets = run.targets is not None and not found.has_targets
    return "maxent" if way == "empty" or lacks_targets or run.method == "diverse" else run.method


def start(state: AppState, assembly: Assembly, run: Run, found: Review, way: Way) -> Run:
    """Note a proposal that has its number and its terms, and commit it. Hold the lock."""
    assert run.inputs is not None
    inputs = replace(run.inputs, size=found.size)
    if (method := method_for(found, run, way)) != run.method:
        run = replace(run, method=method, targets=None, approximate=False)
    empty = found.filling.empty if found.filling and way == "empty" else 0
    with state.store.scratch() as scratch:
        _gather(state, assembly, run, scratch)
        if way == "repair":
            save(scratch / "repaired.csv", found.repaired)
            inputs = replace(inputs, quotas=Upload("repaired.csv", REPAIRED_QUOTAS))
            run = replace(run, repair_of=_quotas_of(assembly))
        run = replace(run, inputs=inputs, leave_empty=empty)
        return state.draws.start(run, scratch)


def _quotas_of(assembly: Assembly) -> str:
    """Stands for the assembly's own quotas, which are those of its file and of its groups."""
    inputs = assembly.inputs
    quotas = (inputs.quotas and inputs.quotas.file, groups_of(inputs))
    return hashlib.sha256(ascii(quotas).encode()).hexdigest()


def _gather(state: AppState, assembly: Assembly, run: Run, folder: Path) -> None:
    """Copy the proposal's files here: the assembly's, and the panel's targets and repair."""
    assert run.inputs is not None
    own = assembly.inputs.uploads()
    for upload in filter(None, (*run.inputs.uploads(), run.targets)):
        source = state.store.home(assembly) if upload in own else _panel_folder(state, run)
        save(folder / upload.file, (source / upload.file).read_bytes())
    for name, content in run.inputs.derived_files().items():
        save(folder / name, content)


def _panel_folder(state: AppState, run: Run) -> Path:
    assert run.parent is not None
    return state.store.home(state.store.run(run.parent))
