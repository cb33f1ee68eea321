"""`bylot study`: the comparison over a folder of assemblies."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Annotated

import bylot
from bylot.cli import options
from bylot.cli.compare_output import DIVERSITY, FAIRNESS, GAINS, number, titled
from bylot.cli.job import connected
from bylot.cli.meter import Meter
from bylot.cli.output import remark, say, warn_unless
from bylot.cli.parameters import Argument, Option
from bylot.core.messages import Fault, Message
from bylot.core.messages.labels import Label, gettext

Folder = Annotated[
    str,
    Argument(
        metavar="FOLDER", help="Holds folders NAME_SEATS with respondents.csv and categories.csv."
    ),
]
Out = Annotated[
    str,
    Option("--out", metavar="DIR", help="A new folder for the results, or one to resume in."),
]
Only = Annotated[
    list[str] | None, Option("--only", metavar="A,B", help="Just these instances, in this order.")
]
First = Annotated[
    list[str] | None,
    Option("--first", metavar="A,B", help="Begin with these, and finish them however late."),
]
HeldOutMethods = Annotated[
    list[str] | None,
    Option("--held-out-methods", metavar="A,B", help="As --held-out, for just these methods."),
]
RoughFits = Annotated[
    bool,
    Option("--rough-fits", help="Fit the fair methods only as precisely as the panels can show."),
]
StopAfter = Annotated[
    float | None,
    Option("--stop-after", metavar="SECONDS", help="Begin no further instance after this long."),
]
Workers = Annotated[
    int | None,
    Option("--workers", metavar="N", help="Jobs to run at once. By default, one a core."),
]


def study(
    folder: Folder,
    out: Out,
    methods: options.Methods = None,
    panels: options.EstimatePanels = 10_000,
    held_out: options.HeldOut = False,
    held_out_methods: HeldOutMethods = None,
    manipulation: options.Manipulation = 0,
    only: Only = None,
    first: First = None,
    stop_after: StopAfter = None,
    household: options.Household = None,
    approximate: options.ApproximateIfSlow = False,
    rough_fits: RoughFits = False,
    seed: options.Seed = None,
    workers: Workers = None,
    cluster: options.Cluster = None,
    time_limit: options.JobTimeLimit = 600.0,
) -> None:
    """Compare the methods on a folder of assemblies, with tidy CSV and a report."""
    if cluster is not None and workers is not None:
        raise bylot.InputError(Fault.of(Message("unused-option.workers-and-cluster")))
    with connected(cluster) as executor, closing(Meter()) as meter:
        found = bylot.run_study(
            folder,
            out,
            options.names(methods) or None,
            only=options.names(only),
            first=options.names(first),
            household=options.names(household),
            seed=seed,
            panels=panels,
            held_out=held_out,
            held_out_methods=options.names(held_out_methods),
            manipulation=manipulation,
            approximate=approximate,
            rough_fits=rough_fits,
            time_limit=time_limit,
            stop_after=stop_after,
            workers=workers,
            executor=executor,
            report=bylot.render_study,
            progress=meter,
        )
    outcomes = [outcome for each in found.instances for outcome in each.comparison.outcomes]
    warn_unless(all(outcome.exact for outcome in outcomes))
    if unsolved := sum(outcome.status != "done" for outcome in outcomes):
        remark(
            gettext(
                "Jobs with no result: %(count)s of %(all)s. jobs.csv says why.",
                count=unsolved,
                all=len(outcomes),
            )
        )
    if waiting := sum(not each.finished for each in found.instances):
        remark(
            gettext(
                "Instances not finished: %(count)s. Run the command again to go on.", count=waiting
            )
        )
    remark(gettext("Saved the report in %(file)s", file=Path(out) / "report.html"))
    say(*_lines(found))


def _lines(found: bylot.Study) -> Iterator[str]:
    rows = {(row.method, row.metric): row for row in found.summaries if row.multiple == 1}
    held_out = {"probability": Label("Probability"), "never_seen": Label("Share never met")}
    tables = {
        Label("People's chances"): FAIRNESS,
        Label("Panels"): DIVERSITY,
        Label("Quotas held out"): held_out,
        Label("Lower bounds on gains by misreporting"): GAINS,
    }
    for title, columns in tables.items():
        leading = next(iter(columns))
        methods = [name for name in (*found.methods, "uniform") if (name, leading) in rows]
        cells = [
            [
                name,
                *(number(rows[name, key].mean) if (name, key) in rows else "-" for key in columns),
            ]
            for name in methods
        ]
        if cells:
            heading = gettext(
                "%(title)s: means of the %(count)s that every method solved",
                title=title,
                count=rows[methods[0], leading].problems,
            )
            yield from titled(heading, [Label("Method"), *columns.values()], cells)
    finished = sum(each.finished for each in found.instances)
    yield gettext(
        "Instances finished: %(count)s of %(all)s", count=finished, all=len(found.instances)
    )
    yield gettext("Seed: %(seed)s", seed=found.seed)
