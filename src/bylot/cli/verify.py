"""`bylot verify`: replay a result from its record."""

from __future__ import annotations

import dataclasses
from typing import Annotated

from typer import Argument, Exit, Option

import bylot
from bylot.cli import options
from bylot.cli.commit import plan_lines
from bylot.cli.job import Job
from bylot.cli.output import remark, say, say_json
from bylot.cli.process import Status

Folder = Annotated[
    str, Argument(metavar="DIR", help="A result's folder, or its record.json or plan.json alone.")
]
Digest = Annotated[
    list[str] | None,
    Option(
        "--digest",
        metavar="TEXT",
        help="The published digest, which the plan must have. Repeat it for later plans.",
    ),
]
Seed = Annotated[
    list[str] | None,
    Option("--seed", metavar="TEXT", help="The published seed. Repeat it for later steps."),
]
Earlier = Annotated[
    list[str] | None,
    Option(
        "--earlier",
        metavar="FILE",
        help="A pool, quota file or assembly's file that an earlier step used. Repeat it for each.",
    ),
]


def verify(
    folder: Folder,
    pool: options.Pool,
    quotas: options.Quotas = None,
    digest: Digest = None,
    seed: Seed = None,
    earlier: Earlier = None,
    size: options.Size = None,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    as_json: options.Json = False,
    threads: options.Threads = None,
    time_limit: options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Replay a draw, a replacement or a lottery, and check its tables.

    The record knows its size, ids and households. Give them only to check that they are these.
    """
    job = Job(threads, time_limit)
    with job.working():
        found = bylot.verify(
            folder,
            pool,
            quotas,
            size,
            id_column=id_column,
            household=options.names(household),
            digest=digest,
            seed=seed,
            earlier=earlier or (),
            pool_sheet=pool_sheet,
            quota_sheet=quota_sheet,
            encoding=encoding,
            threads=threads,
            time_limit=job.seconds_left(),
            progress=job.meter,
        )
    for fault in found.faults:
        remark(str(fault))
    try:
        if as_json:
            say_json(_json(found))
        else:
            say(*_lines(found))
    finally:
        if not found.verified:  # Also when nobody reads the output.
            raise Exit(Status.NOT_VERIFIED)


def _json(found: bylot.Verification) -> dict[str, object]:
    return {
        "verified": found.verified,
        "kind": found.kind,
        "plan_digest": found.plan and found.plan.digest,
        "procedure": found.plan and found.plan.procedure,
        "seed": found.seed,
        "faults": [dataclasses.asdict(fault) for fault in found.faults],
        "checked": found.checked,
        "unchecked": found.unchecked,
    }


def _lines(found: bylot.Verification) -> list[str]:
    if not found.verified or found.plan is None:
        return [f"NOT VERIFIED: the {found.kind or 'record'} does not hold."]
    plan = found.plan
    lines = [
        f"Verified: the {found.kind} holds.",
        "",
        *(f"  - {sentence}" for sentence in found.checked),
        "",
        "Bear in mind:",
        "",
        *(f"  - {sentence}" for sentence in found.unchecked),
        "",
        f"Method: {plan.method}",
        f"Procedure: {plan.procedure}",
        *plan_lines(plan),
    ]
    if found.seed is not None:
        lines.append(f"Seed: {found.seed}")
    return lines
