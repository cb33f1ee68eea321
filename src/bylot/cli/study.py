"""`bylot study`: the comparison over a folder of assemblies."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import bylot
from bylot.cli import options
from bylot.cli.compare_output import DIVERSITY, FAIRNESS, GAINS, number, titled
from bylot.cli.job import connected
from bylot.cli.meter import Meter
from bylot.cli.output import remark, say, warn_unless
from bylot.core.messages import Fault, Message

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
    manipulation: options.Manipulation = 0,
    only: Only = None,
    first: First = None,
    stop_after: StopAfter = None,
    household: options.Household = None,
    approximate: options.ApproximateIfSlow = False,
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
            manipulation=manipulation,
            approximate=approximate,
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
        remark(f"Jobs with no result: {unsolved:,} of {len(outcomes):,}. jobs.csv says why.")
    if waiting := sum(not each.finished for each in found.instances):
        remark(f"Instances not finished: {waiting:,}. Run the command again to go on.")
    remark(f"Saved the report in {Path(out) / 'report.html'}")
    say(*_lines(found))


def _lines(found: bylot.Study) -> Iterator[str]:
    rows = {(row.method, row.metric): row for row in found.summaries if row.multiple == 1}
    held_out = {"probability": "Probability", "never_seen": "Share never met"}
    tables = {
        "People's chances": FAIRNESS,
        "Panels": DIVERSITY,
        "Quotas held out": held_out,
        "Lower bounds on gains by misreporting": GAINS,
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
            over = f"means of the {rows[methods[0], leading].problems:,} that every method solved"
            yield from titled(f"{title}: {over}", ["Method", *columns.values()], cells)
    finished = sum(each.finished for each in found.instances)
    yield f"Instances finished: {finished:,} of {len(found.instances):,}"
    yield f"Seed: {found.seed}"
