"""`--out`: a result's folder, with a report that never holds it up for long."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import closing
from typing import TypeVar

import bylot
from bylot.cli import process
from bylot.cli.job import Job
from bylot.cli.output import remark

Figure = TypeVar("Figure")

NAME_COLUMN = re.compile(r"(first|last|given|family|full|fore|sur)?[ _-]?names?", re.IGNORECASE)

_SEED = "report"
# Seconds. They decide what the report shows, and no more.
_FOR_CHANCES = 60.0
_FOR_COUNT = 20.0


def report_chances(job: Job, sampler: bylot.Sampler) -> bylot.Chances | None:
    """Everyone's chance, if it comes in time."""
    return _within(job, _FOR_CHANCES, "chances", lambda s: sampler.chances(_SEED, time_limit=s))


def report_count(job: Job, problem: bylot.Problem) -> bylot.Count | None:
    """The number of panels, if it comes in time."""

    def count(seconds: float) -> bylot.Count:
        return bylot.count(
            problem, seed=_SEED, threads=job.threads, time_limit=seconds, progress=job.meter
        )

    return _within(job, _FOR_COUNT, "count", count)


def _within(
    job: Job, seconds: float, command: str, work: Callable[[float], Figure]
) -> Figure | None:
    left = job.seconds_left()
    try:
        with closing(job.meter):
            return work(seconds if left is None else min(seconds, left))
    except (bylot.BylotError, MemoryError):
        remark(
            f"The report leaves out the {command}, which did not come in time. "
            f"To get that, run bylot {command}."
        )
        return None


def save(
    problem: bylot.Problem,
    result: bylot.Draw | bylot.Lottery | bylot.Pick,
    out: str,
    count: bylot.Count | None = None,
    chances: bylot.Chances | None = None,
) -> None:
    """Write the tables, the record and the report."""
    report = bylot.render_report(problem, result, count=count, chances=chances)
    with process.uninterrupted():
        bylot.write_result(problem, result, out, report=report)
    named = NAME_COLUMN.fullmatch((problem.id_column or "").strip())
    if named or all("@" in person for person in problem.ids):
        remark(
            "Warning: the ids look like names or e-mail addresses, and the record and the report "
            "show them. To publish those, draw from a pool whose ids say nothing."
        )
