"""`bylot pool`: who is in the pool, who is not, and where it is thin."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import Annotated

import bylot
from bylot.application import sign_ups
from bylot.application.request import Request
from bylot.application.sign_ups import Count, Intake, Summary
from bylot.cli import options, process
from bylot.cli.faults import fault_json, plain_rows
from bylot.cli.job import Job
from bylot.cli.output import remark, say, say_json, table
from bylot.cli.parameters import Context, Exit, Option
from bylot.cli.process import Status
from bylot.core.messages import Message
from bylot.core.messages.formats import figure
from bylot.core.messages.labels import Label, translated
from bylot.core.system import command_line

Out = Annotated[
    str | None,
    Option("--out", metavar="FILE", help="Save the tidy pool as a new .csv or .xlsx file."),
]


def pool(
    context: Context,
    pool: options.Pool,
    quotas: options.Quotas = None,
    size: options.Size = None,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    out: Out = None,
    as_json: options.Json = False,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Show who was left out and why, and each value's volunteers beside its quota."""
    job = Job(None, None)
    if out is not None:
        sign_ups.require_free(out)
    intake = sign_ups.take_in(options.request(context), job, in_full=True)
    if intake.sign_ups is None:
        raise bylot.InputError(*intake.faults)
    for note in intake.notes:
        if note.code != "not-in-pool":  # The summary says it.
            job.note(note)
    summary = sign_ups.summarise(intake.sign_ups, intake.problem)
    saved = None
    if out is not None and intake.problem is not None:
        with process.uninterrupted():
            saved = sign_ups.save_tidy(intake.request, intake.sign_ups, intake.problem, out)
    if as_json:
        say_json(_as_json(summary, intake, saved))
    else:
        say(*_who(summary), "", *_values(summary), *_thin(summary))
    if saved is not None:
        remark(Message("pool.saved", pool=saved.pool, quotas=saved.quotas))
        remark(f"  {command_line(_draw_command(saved))}")
    if intake.faults:
        remark(Message("pool.faults", count=len(intake.faults)))
        for fault in intake.faults:
            remark(fault)
        if out is not None:
            remark(Message("pool.not-saved", file=out))
        raise Exit(Status.BAD_INPUT)


def _who(summary: Summary) -> Iterator[str]:
    if summary.name:
        yield summary.name
    yield Message("pool.signed-up", count=summary.signed_up)
    yield from (f"  {translated(entry.message())}" for entry in summary.left_out)
    seats = Message("pool.seats", count=summary.seats) if summary.seats else ""
    yield Message("pool.people", count=summary.people, seats=seats)


def _values(summary: Summary) -> list[str]:
    rows = [_row(count, summary) for count in summary.counts]
    shown = [heading for heading in rows[0] if any(row[heading] for row in rows)]
    cells = [[row[heading] for heading in shown] for row in rows]
    figures = [at for at, heading in enumerate(shown) if heading not in ("feature", "value", "")]
    return table(shown, cells, figures)


def _row(count: Count, summary: Summary) -> dict[str, str]:
    quota = count.quota
    value = Message("pool.no-value") if quota is None else quota.value
    supply = _supply(count, summary)
    lacking = quota.min - count.people if quota else 0
    return {
        Label("feature"): count.feature,
        Label("value"): "" if quota and quota.role == "group" else value,
        Label("people"): figure(count.people),
        Label("pool"): figure(count.people / max(summary.people, 1), ".1%"),
        Label("population"): ""
        if quota is None or quota.share is None
        else figure(quota.share, ".1%"),
        Label("min"): str(quota.min) if quota else "",
        Label("max"): str(quota.max) if quota else "",
        Label("a seat"): figure(count.people / quota.min, ",.1f") if quota and quota.min else "",
        "": Message(f"supply.{supply}", lacking=lacking) if supply else "",
    }


def _supply(count: Count, summary: Summary) -> str | None:
    """A value is thin with under half as many people for a seat as the whole pool has."""
    if count.quota is None or not count.quota.min:
        return None
    if count.people < count.quota.min:
        return "short"
    is_thin = 2 * count.people * (summary.seats or 0) < count.quota.min * summary.people
    return "thin" if summary.seats and (is_thin or count.people == count.quota.min) else None


def _thin(summary: Summary) -> Iterator[str]:
    yield ""
    yield Message("pool.legend")
    if any(_supply(count, summary) for count in summary.counts):
        yield Message("pool.recruit")


def _draw_command(request: Request) -> list[str]:
    words = ["bylot", "draw", str(request.pool), str(request.quotas), "--size", str(request.size)]
    flags = [("--id", request.id_column), *(("--household", one) for one in request.household)]
    flags += [("--method", request.method), ("--reserves", str(request.reserves or ""))]
    return words + [word for flag, value in flags if value for word in (flag, value)]


def _as_json(summary: Summary, intake: Intake, saved: Request | None) -> dict[str, object]:
    return {
        "name": summary.name,
        "size": summary.seats,
        "signed_up": summary.signed_up,
        "people": summary.people,
        "left_out": [
            {
                "kind": entry.use,
                "reason": entry.reason,
                "rows": plain_rows(entry.rows),
                "ids": entry.ids,
            }
            for entry in summary.left_out
        ],
        "values": [
            {
                "feature": count.feature,
                "value": count.quota and count.quota.value,
                "people": count.people,
                "share": count.people / max(summary.people, 1),
                "population_share": count.quota and count.quota.share,
                "min": count.quota and count.quota.min,
                "max": count.quota and count.quota.max,
                "supply": _supply(count, summary),
            }
            for count in summary.counts
        ],
        "faults": list(map(fault_json, intake.faults)),
        "notes": list(map(fault_json, intake.notes)),
        "account": list(map(asdict, intake.account)),
        "saved": saved
        and {"pool": saved.pool, "quotas": saved.quotas, "command": _draw_command(saved)},
    }
