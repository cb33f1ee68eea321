"""`bylot replace`: new members for the seats that fall vacant."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Context, Exit, Option

import bylot
from bylot.application import actions
from bylot.application.request import read
from bylot.cli import options, repairs
from bylot.cli.draw import draw_json, origin, people_table, seats_table
from bylot.cli.job import Job
from bylot.cli.output import remark, say, say_json, warn_unless
from bylot.cli.process import Status

Panel = Annotated[
    str,
    Option(
        "--panel",
        metavar="DIR|TABLE",
        help="The folder of the latest draw or replacement, or a table of the people selected.",
    ),
]
Withdrew = Annotated[
    list[str] | None,
    Option(
        "--withdrew",
        "--declined",
        metavar="ID[,ID]|FILE",
        help="Who has left: ids as the panel shows them, or a file of ids. Never drawn again.",
    ),
]
Out = Annotated[
    str | None,
    Option("--out", metavar="DIR", help="Save the result in a new folder, for the next --panel."),
]
PanelSheet = Annotated[
    str | None, Option("--panel-sheet", metavar="NAME", help="The sheet that holds the panel.")
]


def replace(
    context: Context,
    pool: options.Pool,
    panel: Panel,
    quotas: options.Quotas = None,
    withdrew: Withdrew = None,
    size: options.Size = None,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    method: options.Method = None,
    targets: options.Targets = None,
    gap: options.Gap = None,
    approximate: options.Approximate = False,
    procedure: options.Procedure = None,
    seed: options.Seed = None,
    out: Out = None,
    write_repair: options.WriteRepair = None,
    as_json: options.Json = False,
    threads: options.Threads = None,
    time_limit: options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    panel_sheet: PanelSheet = None,
    targets_sheet: options.TargetsSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Draw people for the vacant seats, so that the whole panel meets the quotas."""
    job = Job(threads, time_limit)
    request = options.request(context)
    setup = read(request, job)
    if faults := repairs.refusals(write_repair):
        raise bylot.InputError(*faults)
    leavers = list(_leavers(setup.problem, withdrew or []))
    try:
        with job.working():
            selection = actions.replace(
                setup, job, panel, leavers, sheet=panel_sheet, encoding=encoding
            )
    except bylot.NoPanelError as error:
        for fault in error.faults:
            remark(str(fault))
        if error.repair is not None:
            if write_repair is not None:
                repairs.save(error.repair, write_repair, request)
            remark(repairs.next_step(error.repair, write_repair, "replace", setup.problem.size))
        raise Exit(Status.NO_PANEL) from None
    if write_repair is not None:
        remark(f"The quotas need no repair, so {write_repair} was not written.")
    _deliver(job, selection, out, as_json)


def _leavers(problem: bylot.Problem, texts: list[str]) -> Iterator[str | Path]:
    """Each text is one id if the pool has it, else a file if there is one, else a list of ids."""
    for text in texts:
        if text in problem.ids:
            yield text
        elif os.path.exists(text) and not os.path.isdir(text):  # noqa: PTH110, PTH112 (never raise)
            yield Path(text)
        else:
            yield from filter(None, options.names([text]))


def _deliver(
    job: Job, selection: actions.Selection[bylot.Replacement], out: str | None, as_json: bool
) -> None:
    problem = selection.problem
    result = selection.result
    warn_unless(result.exact)
    try:
        if out is not None:
            job.save(selection, out)
            remark(f"Saved the whole panel in {out}. Give that as --panel next time.")
    finally:
        # Members who could not be saved were still drawn. Hiding them would force a second draw.
        if as_json:
            changes = {"new": result.new, "withdrawn": result.withdrawn, "renamed": result.renamed}
            say_json(draw_json(problem, result) | changes)
        else:
            say(
                f"New members: {len(result.new):,}, in a panel of {problem.size:,}",
                "",
                *people_table(problem, result.new),
                "",
                *seats_table(problem, result),
                "",
                "The sitting members kept their seats. The method drew the others.",
                *origin(result),
            )
