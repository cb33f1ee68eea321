"""`bylot commit`: fix everything but the seed."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Context, Option

from bylot.application import actions
from bylot.application.request import read
from bylot.cli import options
from bylot.cli.job import Job
from bylot.cli.output import remark, say, say_json, warn_unless

Out = Annotated[str, Option("--out", metavar="DIR", help="Save plan.json in this new folder.")]
SeedSource = Annotated[
    str | None,
    Option(
        "--seed-source",
        metavar="TEXT",
        help="Where the seed will come from, such as dice rolled in public at a stated time.",
    ),
]
Panels = Annotated[
    int | None,
    Option("--panels", metavar="M", help="Plan a lottery of this many lines, not one draw."),
]


def commit(
    context: Context,
    pool: options.Pool,
    out: Out,
    quotas: options.Quotas = None,
    seed_source: SeedSource = None,
    panels: Panels = None,
    size: options.Size = None,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    method: options.Method = None,
    targets: options.Targets = None,
    gap: options.Gap = None,
    approximate: options.Approximate = False,
    procedure: options.Procedure = None,
    independent: options.Independent = False,
    as_json: options.Json = False,
    threads: options.Threads = None,
    time_limit: options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    targets_sheet: options.TargetsSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Fix the plan before the seed exists, and print a digest to publish."""
    job = Job(threads, time_limit)
    setup = read(options.request(context), job)
    with job.working():
        plan = actions.commit(
            setup, job, out, seed_source=seed_source, panels=panels, independent=independent
        )
    warn_unless(plan.exact)
    file = Path(out, "plan.json")
    command = "draw" if panels is None else "lottery"
    source = "the seed's source" if seed_source else "where the seed will come from"
    remark(f"Saved {file}. Publish the digest and {source} now. Once the seed exists, run:")
    remark(f"    bylot {command} {pool} {quotas} --plan {file} --seed SEED --out {out}")
    if as_json:
        keys = "method", "exact", "panels", "seed_source", "procedure"
        say_json({"plan_digest": plan.digest} | {key: getattr(plan, key) for key in keys})
    else:
        say(f"Plan: {plan.digest}")
        if seed_source:
            say(f"Seed source: {seed_source}")
