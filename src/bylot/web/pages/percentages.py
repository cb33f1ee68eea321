"""Step 2: quotas from the population's head counts or percentages."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fastapi import APIRouter, Response

import bylot
from bylot.application.population_names import in_pools_words
from bylot.core.limits import MOST_SEATS
from bylot.core.messages import Fault, Message
from bylot.core.messages.formats import figure
from bylot.web import quota_edits
from bylot.web.assemblies import Outdated
from bylot.web.forms import Fields, Form, garbled
from bylot.web.jobs import Job
from bylot.web.messages import retold
from bylot.web.pages import CurrentState
from bylot.web.pages.answers import GLANCE, onward, page
from bylot.web.pages.files import READING, look, seats
from bylot.web.private_files import save
from bylot.web.quota_edits import Figure
from bylot.web.schema.assembly import Assembly
from bylot.web.state import AppState
from bylot.web.store import upload_of
from bylot.web.tasks.population import read_shares

Counts = Mapping[str, Mapping[str, int]]
"""For each feature, how many people in the pool have each value."""

router = APIRouter(prefix="/assemblies/{number:int}")


@router.get("/percentages")
def show_percentages(state: CurrentState, number: int) -> Response:
    return _percentages(state, number)


def _percentages(
    state: AppState,
    number: int,
    figures: Sequence[Figure] | None = None,
    typed: Mapping[str, str] | None = None,
    faults: Sequence[bylot.Fault] = (),
    *,
    uploaded: Sequence[bylot.Fault] | None = None,
    outdated: bool = False,
) -> Response:
    """The page, with these figures and `typed` boxes if they are not the saved ones."""
    assembly, counts = _counts(state, number, GLANCE if typed is None else READING)
    if counts is None:
        if look(state, number, 0)[1].active:
            return page("reading.html", assembly=assembly, step="quotas")
        return onward(f"/assemblies/{number}/files")
    saved = {
        "size": assembly.inputs.size or "",
        "slack": assembly.slack,
        "unit": "count" if assembly.head_counts else "percent",
    }
    return page(
        "percentages.html",
        409 if outdated else 422 if faults else 200,
        assembly=assembly,
        features=_table(assembly, counts, assembly.percentages if figures is None else figures),
        typed={**saved, **(typed or {})},
        faults=faults,
        uploaded=uploaded,
        outdated=outdated,
    )


@router.post("/percentages")
def apportion(state: CurrentState, number: int, form: Form) -> Response:
    rows = _figures(form)
    used = {feature for feature, _, text in rows if text}
    known = _counts(state, number, READING)[1] or {}
    try:
        if not used:
            raise bylot.InputError(Fault.of(Message("no-percentages")))
        size = seats(form)
        slack = form.whole("slack", 0, MOST_SEATS, "bad-number.slack")
        with state.lock:
            assembly = replace(
                state.assemblies.as_shown(number, form.text("version")),
                percentages=tuple(row for row in rows if row[0] in used),
                head_counts=form.text("unit") == "count",
                slack=slack,
            )
            quota_edits.apportion(state, assembly, size, known)
    except Outdated:
        return _percentages(state, number, rows, form.typed(), outdated=True)
    except bylot.InputError as error:
        return _percentages(state, number, rows, form.typed(), error.faults)
    return onward(f"/assemblies/{number}/quotas")


@router.post("/percentages/file")
def fill_from_file(state: CurrentState, number: int, form: Form) -> Response:
    """Show a file's figures in the boxes. Nothing is saved yet."""
    if (sent := form.files.get("population")) is None:
        raise garbled()
    upload = upload_of("population", sent.name, sent.content)
    with state.store.scratch() as scratch:
        save(scratch / upload.file, sent.content)
        job = Job(read_shares, (scratch / upload.file, form.text("sheet") or None))
        state.jobs.finish("read", scratch, job, READING)
    if job.faults:
        return _percentages(state, number, None, {}, retold(job.faults, scratch, upload))
    counts = _counts(state, number, READING)[1] or {}
    shares = job.news["shares"]
    groups = in_pools_words([(heading, text) for heading, text, _ in shares], counts)
    figures = []
    for (feature, value), (_, _, share) in zip(groups, shares, strict=True):
        percentage = figure(100 * share, ".4f").rstrip("0").rstrip(".,")
        figures.append((feature, value, percentage))
    notes = retold(job.news["notes"], scratch, upload)
    return _percentages(state, number, figures, {"unit": "percent"}, uploaded=notes)


def _counts(state: AppState, number: int, seconds: float) -> tuple[Assembly, Counts | None]:
    assembly, job = look(state, number, 0)
    job.wait(seconds, "summary")
    active = job.active
    counts = job.news.get("features")
    return assembly, None if active and not counts else counts


def _figures(form: Fields) -> list[Figure]:
    """Those of the values in the form, and of the further ones that were typed."""
    rows = [(row[0], row[1], row[2]) for row in form.rows("feature", "value", texts=("percent",))]
    further = form.rows("further-feature", texts=("further-value", "further-percent"))
    return rows + [(feature, value, text) for feature, value, text in further if value or text]


def _table(
    assembly: Assembly, counts: Counts, figures: Sequence[Figure]
) -> dict[str, list[tuple[str, int, str]]]:
    """For each feature, each value with its number of people and the text of its box."""
    texts: dict[str, dict[str, str]] = {
        feature: dict.fromkeys(sorted(values, key=_naturally), "")
        for feature, values in counts.items()
        if 1 < len(values) < sum(values.values())
        if feature not in (*assembly.inputs.household, *quota_edits.groups_of(assembly.inputs))
    }
    for feature, value, text in figures:
        if text:
            texts.setdefault(feature, {})[value] = text
    return {
        feature: [(value, counts.get(feature, {}).get(value, 0), own[value]) for value in own]
        for feature, own in texts.items()
    }


def _naturally(value: str) -> str:
    """A key that puts 9 before 10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), value.casefold())
