"""`bylot compare`: what each method would do with one pool."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

import bylot
from bylot.application.request import read
from bylot.cli import options, process
from bylot.cli.compare_output import about, comparison_json, comparison_lines
from bylot.cli.job import Job
from bylot.cli.output import remark, say, say_json, warn_unless
from bylot.cli.parameters import Context, Exit, Option
from bylot.core.messages.labels import gettext, translated

Out = Annotated[
    str | None,
    Option("--out", metavar="DIR", help="Also save a page with plots, and the JSON, in a folder."),
]


def compare(
    context: Context,
    pool: options.Pool,
    quotas: options.Quotas = None,
    size: options.Size = None,
    methods: options.Methods = None,
    panels: options.EstimatePanels = 10_000,
    held_out: options.HeldOut = False,
    manipulation: options.Manipulation = 0,
    out: Out = None,
    as_json: options.Json = False,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    approximate: options.ApproximateIfSlow = False,
    seed: options.Seed = None,
    threads: options.Threads = None,
    time_limit: options.JobTimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Show how fair, varied and random each method's panels would be."""
    job = Job(threads, None)
    if out is not None:
        bylot.check_free(out)
    setup = read(options.request(context), job)
    problem = setup.problem
    with job.working():
        comparison = bylot.compare(
            problem,
            options.names(methods) or None,
            seed=setup.seed,
            panels=panels,
            held_out=held_out,
            manipulation=manipulation,
            approximate=approximate,
            threads=threads,
            time_limit=time_limit,
            progress=job.meter,
        )
    outcomes = comparison.outcomes
    for outcome in outcomes:
        subject = about(outcome)
        if outcome.status != "done":
            subject = gettext("%(job)s has no result", job=subject)
        for note in outcome.notes:
            remark(f"{subject}: {translated(note)}")
    warn_unless(all(outcome.exact for outcome in outcomes))
    if not any(outcome.status == "done" for outcome in outcomes):
        slow = all(outcome.status in ("time-limit", "gave-up") for outcome in outcomes)
        raise Exit(process.Status.OUT_OF_TIME if slow else process.Status.FAILED)
    data = comparison_json(problem, comparison)
    try:
        if out is not None:
            _save(Path(out), bylot.render_comparison(problem, comparison), data)
    finally:
        # The numbers may have taken long, and are worth having without their page.
        if as_json:
            say_json(data)
        else:
            say(*comparison_lines(comparison))


def _save(folder: Path, page: str, data: object) -> None:
    with process.uninterrupted():
        bylot.publish_file(folder / "report.html", page.encode())
        text = json.dumps(data, indent=1, allow_nan=False)
        bylot.publish_file(folder / "comparison.json", f"{text}\n".encode())
    remark(gettext("Saved the page in %(file)s", file=folder / "report.html"))
