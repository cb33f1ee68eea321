"""`bylot pick`: the panel on one line of a lottery."""

from __future__ import annotations

from typing import Annotated

import bylot
from bylot.application import actions
from bylot.application.request import Request, read
from bylot.cli import options
from bylot.cli.draw import origin, people_table, remark_saved
from bylot.cli.job import Job
from bylot.cli.output import say, say_json, warn_unless
from bylot.cli.parameters import Argument, Option
from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import gettext

Folder = Annotated[str, Argument(metavar="DIR", help="The folder that lottery saved.")]
Number = Annotated[str, Argument(metavar="NUMBER", help="The line, as in 042.")]
Pool = Annotated[
    str | None, Argument(metavar="[POOL]", help="The lottery's pool or assembly's file, for --out.")
]
Quotas = Annotated[str | None, Argument(metavar="[QUOTAS]", help="Its quotas, likewise.")]
Out = Annotated[
    str | None,
    Option("--out", metavar="DIR", help="Also save the panel as draw does, for replacements."),
]


def pick(
    folder: Folder,
    number: Number,
    pool: Pool = None,
    quotas: Quotas = None,
    out: Out = None,
    as_json: options.Json = False,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Show the panel on one line of a lottery."""
    if (pool is None) != (out is None):
        raise bylot.InputError(Fault.of(Message("pick-and-files")))
    picked = bylot.pick(folder, number)
    warn_unless(picked.exact)
    people = list(picked.members)
    if pool is not None and out is not None:
        job = Job(None, None)
        request = Request(
            pool=pool,
            quotas=quotas,
            panel=folder,
            size=picked.plan.size,
            id_column=picked.plan.id_column,
            household=picked.plan.household,
            pool_sheet=pool_sheet,
            quota_sheet=quota_sheet,
            encoding=encoding,
        )
        selection = actions.pick(read(request, job), folder, number, match_pool=True)
        picked = selection.result
        job.save(selection, out)
        remark_saved(out)
        people = people_table(selection.problem, picked.members)
    if as_json:
        keys = "members", "number", "seed", "method", "exact"
        planned = {"plan_digest": picked.plan.digest, "procedure": picked.plan.procedure}
        say_json({key: getattr(picked, key) for key in keys} | planned)
    else:
        line = f"{picked.number:0{len(str(picked.lines - 1))}}"
        title = gettext("Line %(number)s of %(count)s lines", number=line, count=picked.lines)
        say(title, "", *people, "", *origin(picked))
