"""`bylot compare`: what each method would do with one pool."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

import bylot
from bylot.cli import compare_options, options, process
from bylot.cli.approximate import warn_unless
from bylot.cli.compare_json import comparison_json
from bylot.cli.compare_text import about, comparison_lines
from bylot.cli.job import Job, read
from bylot.cli.output import remark, say, say_json
from bylot.cli.settings import choose

Out = Annotated[
    str | None,
    Option("--out", metavar="DIR", help="Also save a page with plots, and the JSON, in a folder."),
]


def compare(
    pool: options.Pool,
    quotas: options.Quotas,
    size: options.Size = None,
    methods: compare_options.Methods = None,
    panels: compare_options.Panels = 10_000,
    held_out: compare_options.HeldOut = False,
    manipulation: compare_options.Manipulation = 0,
    out: Out = None,
    as_json: options.Json = False,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    approximate: compare_options.Approximate = False,
    seed: options.Seed = None,
    threads: options.Threads = None,
    time_limit: compare_options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Show how fair, varied and random each method's panels would be."""
    job = Job(threads, None)
    if out is not None:
        bylot.check_free(out)
    id_column, homes, _, seed = choose(settings, id_column, household, seed=seed)
    problem = read(pool, quotas, size, id_column, homes, pool_sheet, quota_sheet, encoding)
    with job.working():
        comparison = bylot.compare(
            problem,
            compare_options.chosen(methods),
            seed=seed,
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
        for note in outcome.notes:
            remark(f"{about(outcome)}{' has no result' * (outcome.status != 'done')}: {note}")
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
    remark(f"Saved the page in {folder / 'report.html'}")
