"""`bylot replace`: new members for the seats that fall vacant."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import bylot
from bylot.application import actions
from bylot.application.replacing import Change, read_after_panel
from bylot.cli import options, repairs
from bylot.cli.draw import draw_json, origin, people_table, seats_table
from bylot.cli.job import Job
from bylot.cli.output import remark, say, say_json, warn_unless
from bylot.cli.parameters import Context, Exit, Option
from bylot.cli.process import Status
from bylot.core.messages.labels import gettext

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
        help="Members or reserves who have left: their ids on the panel, or a file of ids.",
    ),
]
PanelReserves = Annotated[
    str | None,
    Option(
        "--panel-reserves",
        metavar="TABLE",
        help="For a panel that another tool drew: a table of its reserves.",
    ),
]
LeaveEmpty = Annotated[
    int | None,
    Option(
        "--leave-empty",
        metavar="N",
        help="Leave N seats unfilled. Each feature's minima may then fall short by N in all. "
        "Later steps keep them empty, until you give 0.",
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
    panel_reserves: PanelReserves = None,
    leave_empty: LeaveEmpty = None,
    size: options.Size = None,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    method: options.Method = None,
    targets: options.Targets = None,
    gap: options.Gap = None,
    approximate: options.Approximate = False,
    procedure: options.Procedure = None,
    plan_file: options.PlanFile = None,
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
    """Fill the vacant seats, from the reserves first, so that the panel meets the quotas."""
    job = Job(threads, time_limit)
    request = options.request(context)
    setup = read_after_panel(request, job)
    if faults := repairs.refusals(write_repair):
        raise bylot.InputError(*faults)
    left = list(leavers(setup.problem, withdrew))
    change = Change(panel, left, panel_reserves, leave_empty, panel_sheet, encoding)
    try:
        with job.working():
            selection = actions.replace(setup, job, change)
    except bylot.NoPanelError as error:
        for fault in error.faults:
            remark(fault)
        if error.repair is not None:
            if write_repair is not None:
                repairs.save(error.repair, write_repair, request)
            size = setup.problem.size
            remark(repairs.next_step(error.repair, write_repair, "replace", size, request))
        if not leave_empty:
            remark(gettext("If a seat is to stay empty instead, add --leave-empty 1."))
        raise Exit(Status.NO_PANEL) from None
    if write_repair is not None:
        remark(repairs.needless(write_repair))
    _deliver(job, selection, out, as_json)


def leavers(problem: bylot.Problem, texts: list[str] | None) -> Iterator[str | Path]:
    """Each text is one id if the pool has it, else a file if there is one, else a list of ids."""
    for text in texts or ():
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
            remark(
                gettext(
                    "Saved the whole panel in %(folder)s. Give that as --panel next time.",
                    folder=out,
                )
            )
    finally:
        # Members who could not be saved were still drawn. Hiding them would force a second draw.
        if as_json:
            keys = "new", "from_reserves", "withdrawn", "renamed", "empty", "first_draw_recorded"
            say_json(draw_json(problem, result) | {key: getattr(result, key) for key in keys})
        else:
            say(*_new_members(problem, result), *seats_table(problem, result), "")
            say(*_remarks(result), *(origin(result) if result.new else ()))


def _new_members(problem: bylot.Problem, result: bylot.Replacement) -> list[str]:
    sizes = {"count": len(result.new), "seats": len(result.members)}
    lines = [gettext("New members: %(count)s, in a panel of %(seats)s", **sizes), ""]
    others = tuple(person for person in result.new if person not in result.from_reserves)
    if result.from_reserves:
        lines += [gettext("From the reserves: %(count)s", count=len(result.from_reserves)), ""]
        lines += [*people_table(problem, result.from_reserves), ""]
    if others and (result.from_reserves or result.reserves):
        title = gettext(
            "From the rest of the pool: %(count)s, the fewest that would do", count=len(others)
        )
        lines += [title, ""]
    if others:
        lines += [*people_table(problem, others), ""]
    return lines


def _remarks(result: bylot.Replacement) -> Iterator[str]:
    if result.from_reserves or result.reserves:
        yield gettext("Still in reserve: %(count)s", count=len(result.reserves))
    if result.empty:
        yield gettext(
            "Left empty on purpose: %(count)s. Every maximum holds, and each feature's "
            "minima fall short by at most %(count)s in all.",
            count=result.empty,
        )
    if not result.first_draw_recorded:
        yield gettext(
            "No record leads back to the panel's first draw, so this proves nothing about it."
        )
    if not result.new:
        yield gettext("The sitting members kept their seats. Nobody was drawn.")
    elif result.from_reserves or result.reserves:
        yield gettext(
            "The sitting members kept their seats. The method drew the others, reserves first."
        )
    else:
        yield gettext("The sitting members kept their seats. The method drew the others.")
