"""Step 4: the review of a replacement from the roster, and its commitment."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import cast

from fastapi import APIRouter, Response

import bylot
from bylot.core.messages import Fault, Message
from bylot.web import replacements
from bylot.web.forms import Fields, Form
from bylot.web.messages import retold
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, onward, page
from bylot.web.roster import note, roster_of
from bylot.web.schema.outcome import Outcome, Seats
from bylot.web.schema.run import Run
from bylot.web.seed_terms import terms_of
from bylot.web.state import AppState
from bylot.web.tasks.replace import Review

_REVIEWING = 120.0  # Seconds for which a form waits for a review that a restart has lost.

router = APIRouter(prefix="/assemblies/{number:int}/members/replace")


@router.get("")
def show_review(state: CurrentState, number: int) -> Response:
    return _review(state, number, Fields())


def _review(state: AppState, number: int, form: Fields, *refusals: bylot.Fault) -> Response:
    with state.lock:
        assembly = state.store.assembly(number)
        roster = roster_of(state, assembly)
        if roster is None:
            return onward(f"/assemblies/{number}/members")
        if roster.unfinished:
            return onward(f"/draws/{roster.unfinished.number}")
        run = replacements.proposal(assembly, roster)
        job = replacements.reviewing(state, assembly, run)
        seen = replacements.seen(state, run)
    job.wait(GLANCE)
    active = job.active
    found: Review | None = job.news.get("review")
    folder = cast(Path, job.arguments[0])
    ways = replacements.ways(found, run, roster) if found else []
    return page(
        "review_replacement.html",
        422 if refusals else 200,
        assembly=assembly,
        roster=roster,
        run=run,
        active=active and found is None,
        review=found,
        faults=_told(job.faults, run, folder),
        notes=_told(found.notes, run, folder) if found else (),
        causes=_told(found.causes, run, folder) if found else (),
        changed=_changed_quotas(roster.outcome, found) if found else (),
        ways=ways,
        methods={way: replacements.method_for(found, run, way) for way in ways if found},
        earlier=replacements.earlier_tries(state, run),
        state=state.draws.state,
        seen=seen,
        form=form,
        refusals=refusals,
    )


def _told(faults: Iterable[Fault], run: Run, folder: Path) -> list[Fault]:
    """Each is placed only in a file of the user's, and not in one that bylot made for itself."""
    assert run.inputs is not None
    uploads = [*run.inputs.uploads(), *filter(None, [run.targets])]
    own = {upload.name for upload in uploads}
    named = retold(faults, folder, *uploads)
    return [each if each.file in own else Fault(each.code, each.message) for each in named]


def _changed_quotas(panel: Outcome, found: Review) -> list[tuple[Seats | None, bylot.Quota | None]]:
    """Each quota that is not as the panel had it: what it was, and what it is."""
    before = {(quota.feature, quota.value): quota for quota in panel.quotas}
    now = {(quota.feature, quota.value): quota for quota in found.quotas}
    pairs = ((before.get(key), now.get(key)) for key in before | now)
    return [
        (old, new)
        for old, new in pairs
        if old is None or new is None or (old.min, old.max) != (new.min, new.max)
    ]


@router.post("")
def commit(state: CurrentState, number: int, form: Form) -> Response:
    try:
        return onward(f"/draws/{_commit(state, number, form)}")
    except bylot.InputError as error:
        return _review(state, number, form, *error.faults)


def _commit(state: AppState, number: int, form: Fields) -> int:
    """The number of the run that the form starts, or has started. Raises `InputError`."""
    outdated = bylot.InputError(Fault.of(Message("outdated.replacement")))
    for may_wait in (True, False):
        with state.lock:
            if started := state.draws.with_ticket(form.ticket):
                return started.number
            assembly = state.store.assembly(number)
            if (roster := roster_of(state, assembly)) is None or roster.unfinished:
                raise outdated
            run = replacements.proposal(assembly, roster)
            if form.text("seen") != replacements.seen(state, run):
                raise outdated
            job = replacements.reviewing(state, assembly, run)
            if found := job.news.get("review"):
                ways = replacements.ways(found, run, roster)
                if (way := next((each for each in ways if each == form.text("way")), None)) is None:
                    raise bylot.InputError(Fault.of(Message("no-panel.choose-a-way")))
                run = replace(state.draws.sequel(run, form.ticket), terms=terms_of(form))
                note(state, assembly, roster.first, {})
                return replacements.start(state, assembly, run, found, way).number
        job.wait(_REVIEWING if may_wait else 0)
    raise outdated
