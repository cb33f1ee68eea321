"""Tasks that describe a run. They change no result, so their failure loses none."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import bylot
from bylot.application import actions, reports
from bylot.application.actions import AnyResult, Selection
from bylot.application.people import names
from bylot.application.request import Setup
from bylot.application.shell import Shell
from bylot.core.atomic import delete
from bylot.core.messages.language import speaking
from bylot.core.messages.languages import language_of
from bylot.web.private_files import DRAFT, save, save_json
from bylot.web.schema.outcome import Odds, Outcome, Step
from bylot.web.schema.run import Run
from bylot.web.tasks import Tell
from bylot.web.tasks.commitment import PLAN
from bylot.web.tasks.listener import Listener

_COUNTING = 600.0  # Seconds. The library's counts have no bound of their own on thin quotas.


def steps(tell: Tell, folder: Path, run: Run) -> None:
    """Tell the "steps" so far by which features shrink the number of panels, then save them."""
    assert run.inputs is not None
    found: list[Step] = []

    def show(count: bylot.Count) -> None:
        feature = next(reversed(count.features), None)
        found.append(Step(feature, count.exact, count.log10, count.log10_low, count.log10_high))
        tell(steps=found)

    bylot.count_steps(run.inputs.read(folder), seed=run.seed, time_limit=_COUNTING, on_step=show)
    save_json(folder / "steps.json", found)


def chances(tell: Tell, folder: Path, run: Run, outcome: Outcome) -> None:
    """Save everyone's chance and its plot, and put them and the count in the report."""
    assert run.inputs is not None
    problem = run.inputs.read(folder)
    shell = Shell(Listener(tell))
    plan = _plan(folder) if run.terms is None else bylot.read_plan(folder / PLAN)
    draw = bylot.Draw(
        members=tuple(member.id for member in outcome.members),
        seats=tuple(quota.seats or 0 for quota in outcome.quotas),
        seed=run.seed or "",
        method=run.method,
        exact=plan.exact,
        plan=plan,
        reserves=tuple(reserve.id for reserve in outcome.reserves),
        reserve_quotas=outcome.reserve_quotas,
        reserve_minima=outcome.reserve_minima,
    )
    setup = Setup(problem=problem, method=run.method, plan=plan)
    selection = actions.Selection(problem, draw, actions.prepare(setup, shell))
    found = reports.chances(selection, reports.WEB, shell)
    # The report comes first, since nothing is done again once the chances are saved.
    save_report(folder, run, selection, chances=found)
    save_chances(folder, run, problem, found)
    with suppress(bylot.TimeLimitError):
        count = reports.count(selection, reports.WEB, shell)
        save_report(folder, run, selection, count, found)


def _plan(folder: Path) -> bylot.Plan:
    """The plan inside the record. Following it spares fitting the weights a second time."""
    draft = folder / f"{DRAFT}plan.json"
    save_json(draft, json.loads((folder / "result" / "record.json").read_bytes())["plan"])
    try:
        return bylot.read_plan(draft)
    finally:
        delete(draft)


def save_report(
    folder: Path,
    run: Run,
    selection: Selection[AnyResult],
    count: bylot.Count | None = None,
    chances: bylot.Chances | None = None,
) -> None:
    """Save the report in the language of whoever drew, with a copy where `verify` checks it."""
    problem = replace(
        selection.problem,
        name=run.heading.name or selection.problem.name,
        organiser=run.heading.organiser,
        date=run.heading.meets,
    )
    named = replace(selection, problem=problem)
    with speaking(language_of(run.heading.language)):
        page = reports.render(named, count, chances, rehearsal=run.rehearsal)
    content = page.encode(errors="replace")
    if not run.rehearsal:
        save(folder / "result" / "report.html", content)
    save(folder / "report.html", content)


def save_chances(folder: Path, run: Run, problem: bylot.Problem, found: bylot.Chances) -> None:
    """Save everyone's chance, and their plot in the language of whoever drew."""
    numbers = (part.tolist() for part in (found.estimate, found.low, found.high))
    rows = tuple(zip(found.ids, names(problem), *numbers, strict=True))
    with speaking(language_of(run.heading.language)):
        save(folder / "chances.png", bylot.plot_chances(found, "png"))
    save_json(folder / "chances.json", Odds(found.panels, rows))
