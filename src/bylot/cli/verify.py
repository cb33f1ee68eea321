"""`bylot verify`: replay a result from its record."""

from __future__ import annotations

import dataclasses
from typing import Annotated

import bylot
from bylot.cli import options
from bylot.cli.commit import plan_lines
from bylot.cli.job import Job
from bylot.cli.output import remark, say, say_json
from bylot.cli.parameters import Argument, Exit, Option
from bylot.cli.process import Status
from bylot.core.messages.labels import Label, gettext, translated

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

_VERDICTS = {
    "draw": (Label("Verified: the draw holds."), Label("NOT VERIFIED: the draw does not hold.")),
    "lottery": (
        Label("Verified: the lottery holds."),
        Label("NOT VERIFIED: the lottery does not hold."),
    ),
    "pick": (Label("Verified: the pick holds."), Label("NOT VERIFIED: the pick does not hold.")),
    "plan": (Label("Verified: the plan holds."), Label("NOT VERIFIED: the plan does not hold.")),
    "replacement": (
        Label("Verified: the replacement holds."),
        Label("NOT VERIFIED: the replacement does not hold."),
    ),
}
_OTHER_VERDICTS = (
    Label("Verified: the record holds."),
    Label("NOT VERIFIED: the record does not hold."),
)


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
        remark(fault)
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
    holds, fails = _VERDICTS.get(found.kind or "", _OTHER_VERDICTS)
    if not found.verified or found.plan is None:
        return [fails]
    plan = found.plan
    lines = [
        holds,
        "",
        *(f"  - {translated(sentence)}" for sentence in found.checked),
        "",
        gettext("Bear in mind:"),
        "",
        *(f"  - {translated(sentence)}" for sentence in found.unchecked),
        "",
        gettext("Method: %(method)s", method=plan.method),
        gettext("Procedure: %(procedure)s", procedure=plan.procedure),
        *plan_lines(plan),
    ]
    if found.seed is not None:
        lines.append(gettext("Seed: %(seed)s", seed=found.seed))
    return lines
