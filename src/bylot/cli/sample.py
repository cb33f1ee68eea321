"""`bylot sample`: many panels, one a line."""

import json
from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import Annotated

from bylot.application import actions
from bylot.application.request import read
from bylot.cli import options
from bylot.cli.job import Job
from bylot.cli.meter import Meter
from bylot.cli.output import csv_row, remark, say_data, to_terminal, warn_of_formulas, warn_unless
from bylot.cli.parameters import Context, Option
from bylot.core.messages.formats import figure
from bylot.core.messages.labels import Label, gettext, translated

Panels = Annotated[int, Option("--panels", metavar="M", help="Number of panels.")]

_HELD_IN_MEMORY = 2**22  # Bytes. Any more wait in a temporary file that has no name.
_WAYS = {  # By whether the panels are independent, and whether they are exact.
    (True, True): Label("Used independent tries. Each panel is exact."),
    (True, False): Label("Used independent tries. Each panel is approximate."),
    (False, True): Label("Used the walk. Each panel is exact, but they are not independent."),
    (False, False): Label(
        "Used the walk. Each panel is approximate, but they are not independent."
    ),
}


def sample(
    context: Context,
    pool: options.Pool,
    panels: Panels,
    quotas: options.Quotas = None,
    size: options.Size = None,
    independent: options.Independent = False,
    id_column: options.IdColumn = None,
    household: options.Household = None,
    settings: options.Settings = None,
    method: options.Method = None,
    targets: options.Targets = None,
    gap: options.Gap = None,
    slack: options.Slack = None,
    approximate: options.Approximate = False,
    procedure: options.Procedure = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    time_limit: options.TimeLimit = None,
    pool_sheet: options.PoolSheet = None,
    quota_sheet: options.QuotaSheet = None,
    targets_sheet: options.TargetsSheet = None,
    encoding: options.Encoding = None,
) -> None:
    """Draw many panels and print each as a CSV row of ids."""
    job = Job(threads, time_limit)
    setup = read(options.request(context), job)
    with SpooledTemporaryFile(_HELD_IN_MEMORY, "w+", encoding="ascii") as held:
        with job.working():
            stream = actions.prepare(setup, job).stream(
                panels, setup.seed, independent=independent, time_limit=job.seconds_left()
            )
            job.meter.close()
            warn_unless(stream.exact)
            warn_of_formulas(setup.problem.ids)
            remark(gettext("Seed: %(seed)s", seed=stream.seed))
            rows = map(csv_row, stream)
            if time_limit is None:
                say_data(_clearing(job.meter, rows) if to_terminal() else rows)
            else:
                # A run that is out of time gives no panel, so they wait for the last one.
                for row in rows:
                    held.write(f"{json.dumps(row)}\n")  # One line, whatever the ids hold.
        held.seek(0)
        say_data(map(json.loads, held))
    remark(_origin(stream.exact, stream.independent, panels, stream.effective_size))


def _origin(exact: bool, independent: bool, panels: int, effective_size: float) -> str:
    size = figure(effective_size, ",.0f")
    worth = gettext("Effective sample size: %(size)s of %(panels)s.", size=size, panels=panels)
    return f"{translated(_WAYS[independent, exact])} {worth}"


def _clearing(meter: Meter, rows: Iterable[str]) -> Iterator[str]:
    """The rows, with the progress bar out of the way of each."""
    for row in rows:
        meter.close()
        yield row
