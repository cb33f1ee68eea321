"""One method in one experiment, as a job that can run anywhere and gives plain data."""

import time
from collections.abc import Callable, Iterable
from dataclasses import astuple, dataclass
from numbers import Integral
from typing import Any

from threadpoolctl import threadpool_limits

from bylot.core.canonical.randomness import settle_seed
from bylot.core.errors import BylotError, InputError, NoPanelError, TimeLimitError
from bylot.core.limits import MOST_PEOPLE
from bylot.core.messages import Fault
from bylot.core.messages.quoting import quoted
from bylot.core.progress import Progress, Run
from bylot.methods.options import OPTIONS_OF
from bylot.study.held_out import hold_out
from bylot.study.laws import FOLDS, Bench
from bylot.study.manipulation import MULTIPLES, manipulate
from bylot.study.metrics import measure_law, uniform_entropy
from bylot.study.pools import Pool

PAPER_METHODS = ("maxent", "fair-leximin", "fair-goldilocks", "leximin", "goldilocks", "legacy")
MOST_PANELS = 1_000_000

Result = dict[str, Any]
"""What JSON can hold. People and values are numbered as in the job's pool."""


@dataclass(frozen=True, slots=True)
class Settings:
    """Everything that a comparison's results depend on, beside the pool."""

    methods: tuple[str, ...]
    seed: str
    panels: int
    held_out: bool
    manipulation: int
    approximate: bool
    time_limit: float | None
    """For each job."""


@dataclass(frozen=True, slots=True, eq=False)
class Job:
    pool: Pool
    settings: Settings
    experiment: str
    method: str
    feature: int | None = None
    multiple: int = 1

    @property
    def key(self) -> str:
        """A name that no other job on this pool has."""
        variant = self.multiple if self.feature is None else self.feature
        return f"{self.experiment}.{variant}.{self.method}"


def settle(
    methods: Iterable[str] | None,
    seed: str | None,
    panels: int,
    held_out: bool,
    manipulation: int,
    approximate: bool,
    time_limit: float | None,
) -> Settings:
    """The options, or `InputError` with all that is wrong with them."""
    names = PAPER_METHODS if methods is None else [methods] if isinstance(methods, str) else methods
    chosen = tuple(dict.fromkeys(names))
    known = [name for name, entry in OPTIONS_OF.items() if "targets" not in entry]
    advice = f"Choose from: {', '.join(known)}."
    faults = [
        Fault("unknown-method", f"The method {quoted(str(name))} cannot be compared. {advice}")
        for name in chosen
        if name not in known
    ]
    if not chosen:
        faults.append(Fault("unknown-method", f"There are no methods to compare. {advice}"))
    if not isinstance(panels, Integral) or not FOLDS <= panels <= MOST_PANELS:
        advice = f"Give a whole number from {FOLDS} to {MOST_PANELS:,}."
        faults.append(Fault("bad-panels", f"Cannot compare on {panels!r} panels. {advice}"))
    if not isinstance(manipulation, Integral) or manipulation < 0:
        message = f"{manipulation!r} people cannot misreport. Give a whole number, or 0 for none."
        faults.append(Fault("bad-coalition", message))
    if faults:
        raise InputError(*faults)
    Run(time_limit=time_limit)  # It refuses a bad limit.
    limit = None if time_limit is None or time_limit == float("inf") else float(time_limit)
    choices = bool(held_out), int(manipulation), bool(approximate), limit
    return Settings(chosen, settle_seed(seed), int(panels), *choices)


def jobs_for(pool: Pool, settings: Settings, file: str | None = None) -> list[Job]:
    """Every job of one comparison."""
    people = pool.coded.people
    methods = settings.methods
    if settings.manipulation >= people:
        message = f"The pool has {people} people. Let fewer than that misreport."
        raise InputError(Fault("bad-coalition", message, file))
    jobs = [Job(pool, settings, "metrics", method) for method in methods]
    for feature in range(pool.coded.features if settings.held_out else 0):
        jobs += [Job(pool, settings, "held-out", method, feature) for method in methods]
    for multiple in MULTIPLES if settings.manipulation else ():
        if people * multiple <= MOST_PEOPLE:
            jobs += [Job(pool, settings, "manipulation", each, None, multiple) for each in methods]
    return jobs


def perform(
    job: Job, threads: int | None = 1, listener: Callable[[Progress], None] | None = None
) -> Result:
    """Do the job here. The time limit counts from now, and a failure is a result too."""
    run = Run(threads, job.settings.time_limit, listener)
    began = time.monotonic()
    bench = Bench(job.settings.approximate, run)
    try:
        with threadpool_limits(1):  # BLAS's last digits depend on its threads.
            found = _experiment(job, bench)
        seconds = time.monotonic() - began
        if (job.experiment, job.method) == ("metrics", "maxent"):  # Not part of the method's time.
            found["measures"] |= uniform_entropy(job.pool, job.settings.seed, bench)
    except Exception as error:
        return failure(*_reason(error, job), time.monotonic() - began)
    found["measures"] = {name: list(astuple(each)) for name, each in found["measures"].items()}
    found["pairs"] = [list(astuple(pair)) for pair in found.get("pairs", ())]
    notes = list(dict.fromkeys(bench.warnings))
    return {"status": "done", "seconds": seconds, "notes": notes, "exact": bench.exact, **found}


def failure(status: str, reason: str, seconds: float) -> Result:
    return {"status": status, "seconds": seconds, "notes": [reason]}


def out_of_time(job: Job) -> tuple[str, str]:
    return "time-limit", f"It did not finish in {job.settings.time_limit:g} s."


def _experiment(job: Job, bench: Bench) -> Result:
    pool = job.pool
    settings = job.settings
    sampling = job.method, settings.panels, settings.seed
    if job.feature is not None:
        return hold_out(pool, job.feature, *sampling, bench)
    if job.experiment == "manipulation":
        return manipulate(pool.times(job.multiple), settings.manipulation, *sampling, bench)
    return measure_law(pool, bench.law(pool, *sampling), bench.run)


def _reason(error: Exception, job: Job) -> tuple[str, str]:
    """In words of our own where the error's would quote the pool's made-up names."""
    if isinstance(error, TimeLimitError):
        if job.settings.time_limit is None or "gave up" in str(error):
            return "gave-up", "It gave up, since attempt after attempt failed to meet the quotas."
        return out_of_time(job)
    if isinstance(error, NoPanelError):
        return "no-panel", "No panel meets the quotas. To see why, run bylot check."
    if isinstance(error, MemoryError):
        return "failed", "There was not enough memory."
    return "failed", str(error) if isinstance(error, BylotError) else f"It stopped on {error!r}."
