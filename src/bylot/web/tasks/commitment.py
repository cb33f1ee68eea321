"""Fixing a run's plan before its seed exists, and checking the seed when it comes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import bylot
from bylot.application.commitments import allowed_seed
from bylot.application.request import Setup
from bylot.core.messages.labels import gettext
from bylot.core.messages.language import speaking
from bylot.core.messages.languages import language_of
from bylot.web.messages import notices
from bylot.web.private_files import save_json
from bylot.web.schema.outcome import Outcome
from bylot.web.schema.run import Run, Terms
from bylot.web.tasks import Tell
from bylot.web.tasks.listener import Listener

PLAN = "plan/plan.json"
COMMITMENT = "commitment.json"
"""It is written after the plan, and from then on the run can take its seed."""


def commit(
    write: Callable[..., bylot.Plan],
    problem: bylot.Problem,
    listener: Listener,
    folder: Path,
    run: Run,
) -> None:
    """Save the plan, unless a crash left it behind. `write` takes a folder and the seed's terms."""
    assert run.terms is not None
    file = folder / PLAN
    if not file.exists():
        with speaking(language_of(run.heading.language)):
            terms = _arguments(run, run.terms)
        write(file.parent, **terms)
    digest = bylot.read_plan(file).digest
    notes = notices(listener.notes, folder, run)
    summary = Outcome(len(problem.ids), problem.size, digest, problem.features, (), notes=notes)
    save_json(folder / COMMITMENT, summary)


def as_committed(setup: Setup, folder: Path, run: Run) -> Setup:
    """The setup, following the run's plan if it has one. The plan holds the fitted targets."""
    if run.terms is None:
        return setup
    return replace(setup, plan=bylot.read_plan(folder / PLAN), targets=None)


def check_seed(tell: Tell, folder: Path, text: str) -> None:
    """Tell the "seed" in the one spelling that the plan allows, or refuse it."""
    tell(seed=allowed_seed(bylot.read_plan(folder / PLAN), text))


def _arguments(run: Run, terms: Terms) -> dict[str, object]:
    """The digest covers these. So no seed gives a real draw what it gave a rehearsal."""
    source = None
    if run.rehearsal:
        source = gettext("None. This is a rehearsal, and selects nobody.")
    elif terms.source == "computer":
        source = gettext("The organiser’s computer, after the plan was fixed.")
    elif terms.source == "dice" and terms.occasion:
        source = gettext("Dice, in the order rolled: %(occasion)s", occasion=terms.occasion)
    elif terms.source == "dice":
        source = gettext("Dice, in the order rolled.")
    return {"seed_source": source, "seed_digits": terms.digits, "beacon_round": terms.beacon_round}
