"""`bylot check`: everything that stands in the way of a draw."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from typer import Context, Exit

import bylot
from bylot.application.request import Request
from bylot.application.sign_ups import Intake, take_in
from bylot.cli import options, repairs
from bylot.cli.choices import choices_lines
from bylot.cli.faults import fault_json
from bylot.cli.job import Job
from bylot.cli.output import named, remark, say, say_json
from bylot.cli.process import Status
from bylot.core.limits import LONG_WAIT
from bylot.core.messages import Message
from bylot.core.messages.durations import duration
from bylot.core.quotas import instructions

if TYPE_CHECKING:
    from bylot.application.choices import Decision

_DETAILS = ("conflicting-minimum", "conflicting-maximum", "lower-minimum", "raise-maximum")
# Seconds.
_QUICK = 5
_HOPELESS = 3e7


def check(
    context: Context,
    pool: options.Pool,
    quotas: options.Quotas = None,
    size: options.Size = None,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    procedure: options.Procedure = None,
    write_repair: options.WriteRepair = None,
    as_json: options.Json = False,
    threads: options.Threads = None,
    time_limit: options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Check the files and quotas without drawing, and propose wider ones if a draw needs them."""
    job = Job(threads, time_limit)
    request = options.request(context)
    intake = take_in(request, job)
    for note in intake.notes:
        job.note(note)
    faults = intake.faults + repairs.refusals(write_repair)
    problem = intake.problem
    with job.working():
        decisions = intake.decisions()
    if faults or problem is None:
        if as_json:
            say_json(_as_json(bylot.Check(False, faults), intake, decisions) | {"feasible": None})
        else:
            things = "1 thing" if len(faults) == 1 else f"{len(faults)} things"
            say(f"{things} to put right before the quotas can be checked:", "", *map(str, faults))
            say(*choices_lines(decisions), *_account(intake.account))
        raise Exit(Status.BAD_INPUT)

    with job.working():
        result = bylot.check(
            problem,
            procedure=procedure,
            threads=threads,
            time_limit=job.seconds_left(),
            progress=job.meter,
        )
    try:
        if write_repair is not None and (proposal := result.repair or result.widening):
            repairs.save(proposal, write_repair, request)
    finally:
        if as_json:
            say_json(_as_json(result, intake, decisions))
        else:
            say(*(_outlook(problem, result) if result.feasible else _obstacles(result.faults)))
            say(*choices_lines(decisions), *_account(intake.account))
    if advice := _next_step(problem, result, write_repair, request):
        remark(advice)
    if not result.feasible:
        raise Exit(Status.NO_PANEL)


def _next_step(
    problem: bylot.Problem, result: bylot.Check, path: str | None, request: Request
) -> str | None:
    if proposal := result.repair or result.widening:
        return repairs.next_step(proposal, path, "draw", problem.size, request)
    is_quick = result.seconds is not None and result.seconds <= LONG_WAIT
    why = "The quotas need no repair" if is_quick else "There is no repair to save"
    return path and f"{why}, so {path} was not written."


def _account(parts: Sequence[bylot.Part]) -> Iterator[str]:
    if parts:
        yield from ["", Message("account.heading"), *(f"  {part}" for part in parts)]


def _obstacles(faults: Sequence[bylot.Fault]) -> Iterator[str]:
    for place, fault in enumerate(faults):
        if fault.code in _DETAILS:
            yield f"  {fault}"
        else:
            yield from ["", str(fault)] if place and fault.file is None else [str(fault)]


def _outlook(problem: bylot.Problem, result: bylot.Check) -> Iterator[str]:
    yield (
        f"The files are in order, and a panel of {problem.size:,} from these "
        f"{len(problem.ids):,} people can meet all the quotas."
    )
    if result.never:
        yield f"Warning: {_counted(result.never)} can never be seated: {named(result.never)}."
    if result.always:
        yield f"Warning: {_counted(result.always)} will always be seated: {named(result.always)}."
    if result.never or result.always:
        yield "The lot decides nothing for them. If that is not meant, widen their quotas."
    seconds = result.seconds or 0.0
    if seconds < _QUICK:
        yield "A draw should take a few seconds."
    else:
        time = f"roughly {duration(seconds)}" if seconds < _HOPELESS else "more than a year"
        yield f"A draw is forecast to take {time} on two cores."
    if result.widening is not None:
        yield from _widening(result.widening)
    elif seconds > LONG_WAIT:
        yield Message("widening.none")


def _widening(widening: bylot.Widening) -> Iterator[str]:
    yield ""
    yield Message("widening", seats=round(widening.cost), time=duration(widening.seconds))
    yield from (f"  {fault}" for fault in instructions(widening))


def _counted(people: Sequence[str]) -> str:
    return "1 person" if len(people) == 1 else f"{len(people):,} people"


def _as_json(
    result: bylot.Check, intake: Intake, decisions: Sequence[Decision]
) -> dict[str, object]:
    answer = asdict(result)
    answer["notes"] = list(map(fault_json, intake.notes))
    answer["account"] = list(map(asdict, intake.account))
    if intake.sign_ups is not None:
        answer["faults"] = list(map(fault_json, result.faults))
        answer["unknown"] = [asdict(decision) | {"exact": False} for decision in decisions]
    for proposal in filter(None, (answer["repair"], answer["widening"])):
        proposal["changes"] = [{"old": old, "new": new} for old, new in proposal["changes"]]
    return answer
