"""`bylot lottery`: a numbered list of panels for a public draw."""

from __future__ import annotations

import textwrap
from typing import Annotated

import bylot
from bylot.application import actions
from bylot.application.request import read
from bylot.cli import options
from bylot.cli.draw import origin
from bylot.cli.job import Job
from bylot.cli.output import as_argument, remark, say, say_json, warn_unless
from bylot.cli.parameters import Context, Option
from bylot.core.messages.formats import figure
from bylot.core.messages.labels import gettext

Out = Annotated[str, Option("--out", metavar="DIR", help="Save the list in this new folder.")]
Panels = Annotated[
    int | None,
    Option("--panels", metavar="M", help="Lines in the list. 1000, the default, suits three dice."),
]

_MOST_NAMED = 200


def lottery(
    context: Context,
    pool: options.Pool,
    out: Out,
    quotas: options.Quotas = None,
    panels: Panels = None,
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
    independent: options.Independent = False,
    plan_file: options.PlanFile = None,
    seed: options.Seed = None,
    as_json: options.Json = False,
    threads: options.Threads = None,
    time_limit: options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    targets_sheet: options.TargetsSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Make a numbered list of panels, for the public to pick one from."""
    job = Job(threads, time_limit)
    setup = read(options.request(context), job)
    with job.working():
        selection = actions.lottery(setup, job, panels, independent=independent)
    made = selection.result
    panels = len(made.panels)
    warn_unless(made.exact)
    job.save(selection, out)
    remark(
        gettext(
            "Saved the list and everyone's numbers in %(folder)s. "
            "Publish them, draw a number, and run:",
            folder=out,
        )
    )
    remark(f"    bylot pick {as_argument(out)} NUMBER")
    if as_json:
        keys = "seed", "method", "exact", "bound", "rounded", "independent", "unlisted"
        found = {key: getattr(made, key) for key in keys}
        planned = {"plan_digest": made.plan.digest, "procedure": made.plan.procedure}
        say_json({"panels": panels} | planned | found)
    else:
        title = gettext(
            "Lottery: %(panels)s panels of %(seats)s, numbered %(first)s to %(last)s",
            panels=panels,
            seats=setup.problem.size,
            first=f"{0:0{made.digits}}",
            last=str(panels - 1),
        )
        say(title, "", *textwrap.wrap(_bound(made), 100), _unlisted(made), "", *origin(made))


def _bound(made: bylot.Lottery) -> str:
    apart = figure(made.bound, ".3g")
    if made.rounded:
        return gettext(
            "Nobody's chance in this list is more than %(apart)s from their chance under the "
            "method (seats ÷ lines).",
            apart=apart,
        )
    bound = gettext(
        "In 99 lists of 100, nobody's chance in the list is more than %(apart)s from their chance "
        "under the method.",
        apart=apart,
    )
    if made.independent:
        return " ".join([gettext("The lines are independent."), bound])
    doubt = gettext(
        "These lines are not independent, so that bound is only a guide. They come from a walk, "
        "and are worth about %(count)s independent ones.",
        count=figure(made.effective_size, ",.0f"),
    )
    return f"{bound} {doubt}"


def _unlisted(made: bylot.Lottery) -> str:
    if not made.unlisted:
        return gettext("Everyone is on at least one line.")
    names = ", ".join(made.unlisted[:_MOST_NAMED])
    if len(made.unlisted) <= _MOST_NAMED:
        return gettext("On no line, and so with no chance: %(names)s", names=names)
    return gettext(
        "On no line, and so with no chance: %(names)s, and %(count)s more who have no numbers in "
        "numbers.csv",
        names=names,
        count=len(made.unlisted) - _MOST_NAMED,
    )
