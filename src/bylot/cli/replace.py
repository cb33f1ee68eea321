"""`bylot replace`: new members for the seats that fall vacant."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

import bylot
from bylot.cli import options, process
from bylot.cli.approximate import warn_unless
from bylot.cli.check import WriteRepair, repair_refusals
from bylot.cli.draw import draw_json, origin, people_table, seats_table
from bylot.cli.job import Job, read, read_targets
from bylot.cli.output import remark, say, say_json
from bylot.cli.process import Status
from bylot.cli.saving import save
from bylot.cli.settings import choose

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
        help="Who has left the panel: ids, or a file that lists them. They are never drawn again.",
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
    pool: options.Pool,
    quotas: options.Quotas,
    panel: Panel,
    withdrew: Withdrew = None,
    size: options.Size = None,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    method: options.Method = None,
    targets: options.Targets = None,
    gap: options.Gap = None,
    approximate: options.Approximate = False,
    seed: options.Seed = None,
    out: Out = None,
    write_repair: WriteRepair = None,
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
    id_column, homes, method, seed = choose(settings, id_column, household, method, seed)
    problem = read(pool, quotas, size, id_column, homes, pool_sheet, quota_sheet, encoding)
    aims = read_targets(targets, problem, targets_sheet, encoding)
    if out is not None:
        bylot.check_free(out)
    if faults := list(repair_refusals(write_repair)):
        raise bylot.InputError(*faults)
    try:
        with job.working():
            result = bylot.replace(
                problem,
                panel,
                list(_leavers(problem, withdrew or [])),
                method=method,
                seed=seed,
                approximate=approximate,
                gap=gap,
                targets=aims,
                sheet=panel_sheet,
                encoding=encoding,
                threads=threads,
                time_limit=job.seconds_left(),
                progress=job.meter,
            )
    except bylot.NoPanelError as error:
        for fault in error.faults:
            remark(str(fault))
        if error.repair is not None and write_repair is not None:
            with process.uninterrupted():
                bylot.write_repair(
                    error.repair, write_repair, like=quotas, sheet=quota_sheet, encoding=encoding
                )
            remark(
                f"Saved the repaired quotas in {write_repair}. If you accept them, replace with "
                f"that file and --size {problem.size}."
            )
        elif error.repair is not None:
            remark("To save the repaired quotas as a new file, add --write-repair FILE.")
        raise Exit(Status.NO_PANEL) from None
    if write_repair is not None:
        remark(f"The quotas need no repair, so {write_repair} was not written.")
    _deliver(result, out, as_json)


def _leavers(problem: bylot.Problem, texts: list[str]) -> Iterator[str | Path]:
    """Each text is one id if the pool has it, else a file if there is one, else a list of ids."""
    for text in texts:
        if text in problem.ids:
            yield text
        elif os.path.exists(text) and not os.path.isdir(text):  # noqa: PTH110, PTH112 (never raise)
            yield Path(text)
        else:
            yield from filter(None, options.names([text]))


def _deliver(result: bylot.Replacement, out: str | None, as_json: bool) -> None:
    problem = result.problem
    warn_unless(result.exact)
    try:
        if out is not None:
            save(problem, result, out)
            remark(f"Saved the whole panel in {out}. Give that as --panel next time.")
    finally:
        # Members who could not be saved were still drawn. Hiding them would force a second draw.
        if as_json:
            say_json(
                draw_json(problem, result) | {"new": result.new, "withdrawn": result.withdrawn}
            )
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
