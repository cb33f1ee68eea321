"""`bylot commit`: fix everything but the seed."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Context, Option

import bylot
from bylot.application import actions
from bylot.application.request import read
from bylot.cli import options
from bylot.cli.job import Job
from bylot.cli.output import remark, say, say_json, warn_unless
from bylot.core import beacon

Out = Annotated[str, Option("--out", metavar="DIR", help="Save plan.json in this new folder.")]
SeedSource = Annotated[
    str | None,
    Option(
        "--seed-source",
        metavar="TEXT",
        help="Where the seed will come from, such as dice rolled in public at a stated time.",
    ),
]
SeedDigits = Annotated[
    int | None,
    Option("--seed-digits", metavar="N", help="The seed must be N digits. Spaces do not count."),
]
Beacon = Annotated[
    str | None,
    Option(
        "--beacon",
        metavar="ROUND|TIME",
        help="The seed must be the drand beacon's signature of this round, or of its first from "
        "this time on, as in 2027-05-03T18:00+02:00.",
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
    seed_digits: SeedDigits = None,
    beacon_round: Beacon = None,
    reserves: options.Reserves = None,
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
            setup,
            job,
            out,
            seed_source=seed_source,
            seed_digits=seed_digits,
            beacon_round=None if beacon_round is None else beacon.round_named(beacon_round),
            panels=panels,
            independent=independent,
        )
    warn_unless(plan.exact)
    file = Path(out, "plan.json")
    command = "draw" if panels is None else "lottery"
    is_named = seed_source or plan.beacon_round
    source = "the seed's source" if is_named else "where the seed will come from"
    files = pool if quotas is None else f"{pool} {quotas}"
    remark(f"Saved {file}. Publish the digest and {source} now. Once the seed exists, run:")
    remark(f"    bylot {command} {files} --plan {file} --seed SEED --out {out}")
    if as_json:
        keys: tuple[str, ...] = "method", "exact", "panels", "procedure", "reserves"
        keys += "seed_source", "seed_digits", "beacon_round"
        say_json({"plan_digest": plan.digest} | {key: getattr(plan, key) for key in keys})
    else:
        say(*plan_lines(plan))


def plan_lines(plan: bylot.Plan) -> list[str]:
    """The plan's digest, and its terms for the seed."""
    lines = [f"Plan: {plan.digest}"]
    if plan.seed_source:
        lines.append(f"Seed source: {plan.seed_source}")
    if plan.seed_digits is not None:
        lines.append(f"Seed form: {plan.seed_digits} digits; spaces do not count")
    if (number := plan.beacon_round) is not None:
        lines.append(f"Beacon: drand quicknet, round {number}, on {beacon.shown_time(number)}")
        lines.append(f"Its signature, the seed: {beacon.address_of(number)}")
    return lines
