"""`bylot draw`: one panel."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Annotated

import bylot
from bylot.application import actions
from bylot.application.people import name_columns
from bylot.application.request import read
from bylot.cli import options
from bylot.cli.job import Job, connected
from bylot.cli.output import remark, say, say_json, table, warn_unless
from bylot.cli.parameters import Context, Option
from bylot.core.messages.labels import Label, gettext

Out = Annotated[
    str | None,
    Option("--out", metavar="DIR", help="Also save the tables, a record and a report here."),
]

_LAWS = {
    "maxent": Label("every panel that meets the quotas was equally likely"),
    "fair-leximin": Label("as random as possible for chances fitted to those of leximin"),
    "fair-goldilocks": Label("as random as possible for chances fitted to those of goldilocks"),
    "fair": Label("as random as possible for chances fitted to the targets"),
    "leximin": Label(
        "from a list of panels that raises the lowest chance, then the next, and so on"
    ),
    "goldilocks": Label(
        "from a list of panels that keeps chances from being very low or very high"
    ),
    "maximin": Label("from a list of panels that raises the lowest chance"),
    "nash": Label("from a list of panels that raises the product of people's chances"),
    "legacy": Label("seats were filled one at a time, with no control of people's chances"),
    "diverse": Label("by lot among the most varied panels, with the same chance for each"),
}


def draw(
    context: Context,
    pool: options.Pool,
    quotas: options.Quotas = None,
    size: options.Size = None,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    method: options.Method = None,
    targets: options.Targets = None,
    gap: options.Gap = None,
    slack: options.Slack = None,
    approximate: options.Approximate = False,
    procedure: options.Procedure = None,
    reserves: options.Reserves = None,
    plan_file: options.PlanFile = None,
    seed: options.Seed = None,
    out: Out = None,
    as_json: options.Json = False,
    threads: options.Threads = None,
    cluster: options.Cluster = None,
    time_limit: options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    targets_sheet: options.TargetsSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Draw one panel that meets the quotas."""
    job = Job(threads, time_limit)
    setup = read(options.request(context), job)
    with ExitStack() as connection:  # The report's chances use the cluster too.
        with job.working():
            executor = connection.enter_context(connected(cluster))
            selection = actions.draw(setup, job, executor)
        warn_unless(selection.result.exact)
        try:
            if out is not None:
                job.save(selection, out)
                remark_saved(out)
        finally:
            # A panel that could not be saved was still drawn. Hiding it would force a second draw.
            _show(selection.problem, selection.result, as_json)


def remark_saved(out: str) -> None:
    remark(
        gettext(
            "Saved the selected and remaining people, the record and the report in %(folder)s",
            folder=out,
        )
    )


def _show(problem: bylot.Problem, result: bylot.Draw, as_json: bool) -> None:
    if as_json:
        say_json(draw_json(problem, result))
    else:
        say(*_members(problem, result), "", *seats_table(problem, result), "")
        if result.reserves:
            say(gettext("Reserves: %(count)s", count=len(result.reserves)), "")
            say(*people_table(problem, result.reserves), "")
        say(*origin(result))


def draw_json(problem: bylot.Problem, result: bylot.Draw) -> dict[str, object]:
    return {
        "members": result.members,
        "reserves": result.reserves,
        "seed": result.seed,
        "method": result.method,
        "exact": result.exact,
        "plan_digest": result.plan.digest,
        "procedure": result.plan.procedure,
        "quotas": [
            {"feature": q.feature, "value": q.value, "min": q.min, "max": q.max, "seats": seats}
            for q, seats in zip(problem.quotas, result.seats, strict=True)
        ],
    }


def _members(problem: bylot.Problem, result: bylot.Draw) -> list[str]:
    sizes = {"seats": problem.size, "people": len(problem.ids)}
    if result.exact:
        title = gettext("Panel: %(seats)s of %(people)s people", **sizes)
    else:
        title = gettext("Approximate panel: %(seats)s of %(people)s people", **sizes)
    return [title, "", *people_table(problem, result.members)]


def people_table(problem: bylot.Problem, members: tuple[str, ...]) -> list[str]:
    """Each member's id, name and values. Addresses and the like stay off the screen."""
    named = name_columns(problem)
    seated = set(members)
    rows = [
        [
            person,
            *(problem.rows[place][column] for column in named),
            *(problem.quotas[code].value for code in problem.codes[place]),
        ]
        for place, person in enumerate(problem.ids)
        if person in seated
    ]
    header = [
        problem.id_column or "id",
        *(problem.columns[column] for column in named),
        *problem.features,
    ]
    return table(header, rows, right=())


def seats_table(problem: bylot.Problem, result: bylot.Draw) -> list[str]:
    rows = [
        [
            quota.feature,
            quota.value if quota.role == "value" else "",
            *map(str, (seats, quota.min, quota.max)),
        ]
        for quota, seats in zip(problem.quotas, result.seats, strict=True)
        if quota.role != "rest"
    ]
    header = [Label("feature"), Label("value"), Label("seats"), Label("min"), Label("max")]
    return table(header, rows, right=(2, 3, 4))


def origin(result: bylot.Draw | bylot.Lottery | bylot.Pick) -> list[str]:
    if not result.exact:
        law = gettext("approximate: the quotas are met, but the law is not exact")
    elif result.method in _LAWS:
        law = gettext("exact: %(law)s", law=_LAWS[result.method])
    else:
        law = gettext("exact")
    lines = [gettext("Method: %(method)s (%(law)s)", method=result.method, law=law)]
    if result.plan.committed:
        lines.append(gettext("Plan: %(digest)s", digest=result.plan.digest))
    return [*lines, gettext("Seed: %(seed)s", seed=result.seed)]
