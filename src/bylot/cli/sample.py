"""`bylot sample`: many panels, one a line."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated

from typer import Option

from bylot.cli import options
from bylot.cli.job import Job, read
from bylot.cli.meter import Meter
from bylot.cli.output import remark, say_data, to_terminal

Panels = Annotated[int, Option("--panels", metavar="M", help="Number of panels.")]
Independent = Annotated[
    bool,
    Option("--independent", help="Draw each panel afresh, however long that takes."),
]


def sample(
    pool: options.Pool,
    quotas: options.Quotas,
    panels: Panels,
    size: options.Size = None,
    independent: Independent = False,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    method: options.Method = "maxent",
    seed: options.Seed = None,
    threads: options.Threads = None,
    time_limit: options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Draw many panels and print each as a CSV row of ids."""
    job = Job(threads, time_limit)
    problem = read(pool, quotas, size, id_column, household, pool_sheet, quota_sheet, encoding)
    with job.working():
        stream = job.prepare(problem, method).stream(
            panels, seed, independent=independent, time_limit=job.seconds_left()
        )
        job.meter.close()
        remark(f"Seed: {stream.seed}")
        rows = map(_row, stream)
        # A run that is out of time gives no panel, so under a limit they wait for the last one.
        held = [] if time_limit is None else list(rows)
        say_data(_clearing(job.meter, rows) if to_terminal() else rows)
    say_data(held)
    law = "exact" if stream.exact else "approximate"
    if stream.independent:
        remark(f"The panels are {law} and independent.")
    else:
        remark(
            f"Each panel is {law}, but they are not independent: "
            f"they tell as much as about {stream.effective_size:,.0f} independent ones."
        )


def _row(panel: Sequence[str]) -> str:
    text = io.StringIO()
    csv.writer(text).writerow(panel)
    return text.getvalue().removesuffix("\r\n")


def _clearing(meter: Meter, rows: Iterable[str]) -> Iterator[str]:
    """The rows, with the progress bar out of the way of each."""
    for row in rows:
        meter.close()
        yield row
