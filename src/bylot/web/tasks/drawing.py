"""The task that uses the lot: a draw, a lottery's list, a pick from it or a replacement."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import bylot
from bylot.web.saving import save, save_json
from bylot.web.schema import Outcome, Run, Seats
from bylot.web.tasks import Tell, people
from bylot.web.tasks.listening import Listener
from bylot.web.tasks.measuring import keep_chances

if TYPE_CHECKING:
    Result = bylot.Draw | bylot.Lottery | bylot.Pick


def draw(tell: Tell, folder: Path, run: Run) -> None:
    """Make the run's result. It counts, and is shown, from the moment that `result` exists."""
    assert run.inputs is not None
    problem = run.inputs.read(folder)
    tell(quotas=problem.quotas)
    listener = Listener(tell, len(problem.quotas))
    try:
        result = _result(problem, folder, run, listener)
    except bylot.NoPanelError as error:
        if run.kind == "replacement" and error.repair is not None:
            bylot.write_quotas(error.repair.quotas, folder / "repaired.csv")
        raise
    everyone = result.problem if isinstance(result, bylot.Replacement) else problem
    # A replacement's table is of the vacant seats' quotas, which are not the user's.
    effort = None if run.kind == "replacement" else listener.effort
    notes = (*listener.notes, *(note.message for note in people.exposure(problem)))
    outcome = replace(_outcome(everyone, result), effort=effort, notes=notes)
    save_json(folder / "outcome.json", outcome)
    bylot.write_result(everyone, result, folder / "result")
    tell(kept=True)
    _illustrate(folder, problem, result)


def report(tell: Tell, folder: Path, run: Run, outcome: Outcome) -> None:
    """Make up a report that was lost to a crash. The seed gives the same result again."""
    assert run.inputs is not None
    problem = run.inputs.read(folder)
    result = _result(problem, folder, run, Listener(tell))
    if result.plan.digest != outcome.digest:
        raise bylot.BylotError("Another release of bylot drew this, and only it can report on it.")
    _illustrate(folder, problem, result)


def _illustrate(folder: Path, problem: bylot.Problem, result: Result) -> None:
    """The report comes last, since all this is done again only if that is missing."""
    if isinstance(result, bylot.Lottery):
        keep_chances(folder, problem, _listed_chances(result))
    save(folder / "report.html", bylot.render_report(problem, result).encode(errors="replace"))


def _listed_chances(lottery: bylot.Lottery) -> bylot.Chances:
    """Once the list is fixed, a person's chance is exactly their share of its lines."""
    shares = lottery.chances
    facts = lottery.method, lottery.exact, None, 0, 0.0
    return bylot.Chances(lottery.ids, shares, shares, shares, None, lottery.unlisted, (), *facts)


def _result(problem: bylot.Problem, folder: Path, run: Run, listener: Listener) -> Result:
    assert run.inputs is not None
    earlier = folder.parent / str(run.parent) / "result"
    if run.kind == "pick":
        assert run.line is not None
        return bylot.pick(earlier, run.line)
    targets = None
    if run.targets is not None:
        path = folder / run.targets.file
        targets = bylot.read_targets(path, problem, encoding=run.inputs.encoding)
    if run.kind == "replacement":
        return bylot.replace(
            problem,
            earlier,
            run.withdrew,
            method=run.method,
            seed=run.seed,
            targets=targets,
            progress=listener,
        )
    sampler = bylot.prepare(problem, run.method, targets=targets, progress=listener)
    if run.panels is None:
        return sampler.draw(run.seed)
    return bylot.lottery(sampler, run.panels, run.seed)


def _outcome(problem: bylot.Problem, result: Result) -> Outcome:
    listed = isinstance(result, bylot.Lottery)
    seated = set(() if isinstance(result, bylot.Lottery) else result.members)
    places = [place for place, person in enumerate(problem.ids) if person in seated]
    taken = Counter(problem.codes[places].ravel().tolist())
    quotas = tuple(
        Seats(quota.feature, quota.value, quota.min, quota.max, None if listed else taken[place])
        for place, quota in enumerate(problem.quotas)
    )
    outcome = Outcome(len(problem.ids), problem.size, result.plan.digest, problem.features, quotas)
    if isinstance(result, bylot.Lottery):
        return replace(outcome, unlisted=len(result.unlisted))
    if isinstance(result, bylot.Replacement):
        members = people.members(problem, seated, result.new)
        return replace(
            outcome, members=members, withdrawn=people.members(problem, result.withdrawn)
        )
    return replace(outcome, members=people.members(problem, seated))
