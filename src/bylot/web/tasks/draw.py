"""The task that uses the lot: a draw, a lottery's list, a pick from it or a replacement."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

import bylot
from bylot.application import actions, reports
from bylot.application.actions import AnyResult, Selection
from bylot.application.request import Setup, read
from bylot.application.shell import Shell
from bylot.core.messages import Message
from bylot.web.messages import notices
from bylot.web.private_files import save_json
from bylot.web.schema.outcome import Outcome
from bylot.web.schema.run import Run
from bylot.web.store import load
from bylot.web.tasks import Tell
from bylot.web.tasks.commitment import COMMITMENT, as_committed, commit
from bylot.web.tasks.figures import save_chances, save_report
from bylot.web.tasks.listener import Listener
from bylot.web.tasks.outcome import outcome_of
from bylot.web.tasks.rehearsal import save_rehearsal
from bylot.web.tasks.replace import change_of, with_keys


def draw(tell: Tell, folder: Path, run: Run) -> None:
    """Commit the run's plan if it has terms, and make its result if it has a seed.

    The result counts, and is shown, from the moment that `result` exists.
    """
    setup = _read(folder, run)
    tell(quotas=setup.problem.quotas)
    listener = Listener(tell, len(setup.problem.quotas))
    shell = Shell(listener)
    try:
        if run.terms is not None and not (folder / COMMITMENT).exists():
            _commit(setup, listener, folder, run)
        if run.seed is None:
            return
        selection = _select(setup, shell, folder, run)
    except bylot.NoPanelError as error:
        if run.kind == "replacement" and error.repair is not None:
            bylot.write_quotas(error.repair.quotas, folder / "repaired.csv")
        raise
    # A replacement's table is of the vacant seats' quotas, which are not the user's.
    effort = None if run.kind == "replacement" else listener.effort
    notes = notices((*listener.notes, *reports.warnings(setup.problem, reports.WEB)), folder, run)
    committed = load(Outcome, folder / COMMITMENT)
    said = dict.fromkeys((*(committed.notes if committed else ()), *notes))
    outcome = replace(outcome_of(selection, run), effort=effort, notes=tuple(said))
    if isinstance(selection.result, bylot.Replacement):
        outcome = with_keys(outcome, selection.result, folder, run)
    save_json(folder / "outcome.json", outcome)
    if run.rehearsal:
        save_rehearsal(outcome, folder / "result")
    else:
        reports.save(selection, folder / "result", reports.WEB, shell)
    tell(saved=True)
    _illustrate(folder, run, selection)


def report(tell: Tell, folder: Path, run: Run, outcome: Outcome) -> None:
    """Make up a report that was lost to a crash. The seed gives the same result again."""
    selection = _select(_read(folder, run), Shell(Listener(tell)), folder, run)
    if selection.result.plan.digest != outcome.digest:
        raise bylot.BylotError(Message("failed.other-release"))
    _illustrate(folder, run, selection)


def _read(folder: Path, run: Run) -> Setup:
    assert run.inputs is not None
    request = replace(run.inputs.request(folder), method=run.method, seed=run.seed)
    request = replace(request, reserves=run.reserves, approximate=run.approximate)
    if run.kind in ("pick", "replacement"):
        request = replace(request, panel=folder.parent / str(run.parent) / "result")
    if run.targets is not None and run.kind != "pick":
        request = replace(request, targets=folder / run.targets.file)
    return read(request, Shell())


def _commit(setup: Setup, listener: Listener, folder: Path, run: Run) -> None:
    shell = Shell(listener)
    if run.kind == "replacement":
        write = partial(actions.commit_replacement, setup, shell, change_of(folder, run))
    else:
        write = partial(actions.commit, setup, shell, panels=run.panels)
    commit(write, setup.problem, listener, folder, run)


def _select(setup: Setup, shell: Shell, folder: Path, run: Run) -> Selection[AnyResult]:
    setup = as_committed(setup, folder, run)
    earlier = folder.parent / str(run.parent) / "result"
    if run.kind == "pick":
        assert run.line is not None
        return actions.pick(setup, earlier, run.line, match_pool=False)
    if run.kind == "replacement":
        return actions.replace(setup, shell, change_of(folder, run))
    if run.kind == "lottery":
        return actions.lottery(setup, shell, run.panels)
    # Another process works out the chances, so the sampler's table can go.
    return replace(actions.draw(setup, shell), sampler=None)


def _illustrate(folder: Path, run: Run, selection: Selection[AnyResult]) -> None:
    """The report comes last, since all this is done again only if that is missing."""
    if isinstance(selection.result, bylot.Lottery):
        save_chances(folder, run, selection.problem, reports.listed_chances(selection.result))
    save_report(folder, run, selection)
