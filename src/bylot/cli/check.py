"""`bylot check`: everything that stands in the way of a draw."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

import bylot
from bylot.application.request import Request
from bylot.application.sign_ups import Intake, take_in
from bylot.cli import options, repairs
from bylot.cli.choices import choices_lines
from bylot.cli.faults import fault_json
from bylot.cli.job import Job
from bylot.cli.output import named, remark, say, say_json
from bylot.cli.parameters import Context, Exit
from bylot.cli.process import Status
from bylot.core.limits import LONG_WAIT
from bylot.core.messages import Message
from bylot.core.messages.durations import duration
from bylot.core.messages.labels import gettext, ngettext, translated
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
            heading = ngettext(
                "%(num)s thing to put right before the quotas can be checked:",
                "%(num)s things to put right before the quotas can be checked:",
                len(faults),
            )
            say(heading, "", *faults)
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
    if path and is_quick:
        return repairs.needless(path)
    return path and gettext("There is no repair to save, so %(file)s was not written.", file=path)


def _account(parts: Sequence[bylot.Part]) -> Iterator[str]:
    if parts:
        yield from ["", Message("account.heading"), *(f"  {translated(part)}" for part in parts)]


def _obstacles(faults: Sequence[bylot.Fault]) -> Iterator[str]:
    for place, fault in enumerate(faults):
        if fault.code in _DETAILS:
            yield f"  {translated(fault)}"
        else:
            yield from (
                ["", translated(fault)] if place and fault.file is None else [translated(fault)]
            )


def _outlook(problem: bylot.Problem, result: bylot.Check) -> Iterator[str]:
    yield gettext(
        "The files are in order, and a panel of %(seats)s from these %(people)s people can meet "
        "all the quotas.",
        seats=problem.size,
        people=len(problem.ids),
    )
    if result.never:
        yield ngettext(
            "Warning: %(num)s person can never be seated: %(names)s.",
            "Warning: %(num)s people can never be seated: %(names)s.",
            len(result.never),
            names=named(result.never),
        )
    if result.always:
        yield ngettext(
            "Warning: %(num)s person will always be seated: %(names)s.",
            "Warning: %(num)s people will always be seated: %(names)s.",
            len(result.always),
            names=named(result.always),
        )
    if result.never or result.always:
        yield gettext("The lot decides nothing for them. If that is not meant, widen their quotas.")
    seconds = result.seconds or 0.0
    if seconds < _QUICK:
        yield gettext("A draw should take a few seconds.")
    elif seconds < _HOPELESS:
        time = duration(seconds)
        yield gettext("A draw is forecast to take roughly %(time)s on two cores.", time=time)
    else:
        yield gettext("A draw is forecast to take more than a year on two cores.")
    if result.widening is not None:
        yield from _widening(result.widening)
    elif seconds > LONG_WAIT:
        yield Message("widening.none")


def _widening(widening: bylot.Widening) -> Iterator[str]:
    yield ""
    yield Message("widening", seats=round(widening.cost), time=duration(widening.seconds))
    yield from (f"  {translated(fault)}" for fault in instructions(widening))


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
