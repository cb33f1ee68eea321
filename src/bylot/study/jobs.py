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
from bylot.core.messages import Fault, Message
from bylot.core.progress import Progress, Run
from bylot.methods.options import OPTIONS_OF
from bylot.study.context import JobContext
from bylot.study.held_out import hold_out
from bylot.study.laws import FOLDS
from bylot.study.manipulation import MULTIPLES, manipulate
from bylot.study.metrics import measure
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
    held_out_methods: tuple[str, ...] = ()
    """The only methods that are tried with features held out, if not all are."""
    rough_fits: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Job:
    """It holds no id or name, so it may be sent to another machine."""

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


def settings_from(
    methods: Iterable[str] | None,
    seed: str | None,
    panels: int,
    held_out: bool,
    manipulation: int,
    approximate: bool,
    time_limit: float | None,
    held_out_methods: Iterable[str] = (),
    rough_fits: bool = False,
) -> Settings:
    """The options, or `InputError` with all that is wrong with them."""
    if methods is None:
        methods = PAPER_METHODS
    chosen = _names(methods)
    held = _names(held_out_methods)
    known = [name for name, entry in OPTIONS_OF.items() if "targets" not in entry]
    errors = [
        Message("unknown-method.comparison", method=str(name), methods=known)
        for name in chosen
        if name not in known
    ]
    errors += [
        Message("unknown-method.held-out", method=str(name), methods=list(chosen))
        for name in held
        if name not in chosen
    ]
    if not chosen:
        errors.append(Message("unknown-method.none", methods=known))
    if not isinstance(panels, Integral) or not FOLDS <= panels <= MOST_PANELS:
        errors.append(
            Message("bad-panels.comparison", panels=repr(panels), least=FOLDS, most=MOST_PANELS)
        )
    if not isinstance(manipulation, Integral) or manipulation < 0:
        errors.append(Message("bad-coalition", people=repr(manipulation)))
    if errors:
        raise InputError(*map(Fault.of, errors))
    Run(time_limit=time_limit)  # It refuses a bad limit.
    limit = None if time_limit is None or time_limit == float("inf") else float(time_limit)
    return Settings(
        methods=chosen,
        seed=settle_seed(seed),
        panels=int(panels),
        held_out=bool(held_out or held),
        manipulation=int(manipulation),
        approximate=bool(approximate),
        time_limit=limit,
        held_out_methods=tuple(name for name in chosen if name in held),
        rough_fits=bool(rough_fits),
    )


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names))


def jobs_for(pool: Pool, settings: Settings, file: str | None = None) -> list[Job]:
    """Every job of one comparison."""
    people = pool.coded.people
    methods = settings.methods
    if settings.manipulation >= people:
        raise InputError(Fault.of(Message("bad-coalition.whole-pool", people=people), file))
    jobs = [Job(pool, settings, "metrics", method) for method in methods]
    held = settings.held_out_methods or methods
    for feature in range(pool.coded.features if settings.held_out else 0):
        jobs += [Job(pool, settings, "held-out", method, feature) for method in held]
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
    context = JobContext(job.settings.approximate, run)
    try:
        with threadpool_limits(1):  # BLAS's last digits depend on its threads.
            found = _experiment(job, context)
    except Exception as error:
        return _failure_from(error, job, time.monotonic() - began)
    seconds = time.monotonic() - began
    found["measures"] = {name: list(astuple(each)) for name, each in found["measures"].items()}
    found["pairs"] = [list(astuple(pair)) for pair in found.get("pairs", ())]
    notes = list(dict.fromkeys(context.warnings))
    return {"status": "done", "seconds": seconds, "notes": notes, "exact": context.exact, **found}


def failure(status: str, reason: Message, seconds: float) -> Result:
    """The result of a job that has no measures."""
    return {"status": status, "seconds": seconds, "notes": [reason]}


def out_of_time(job: Job, seconds: float) -> Result:
    """The result of a job that reached its time limit."""
    reason = Message("job.time-limit", seconds=job.settings.time_limit)
    return failure("time-limit", reason, seconds)


def _experiment(job: Job, context: JobContext) -> Result:
    pool = job.pool
    method = job.method
    panels = job.settings.panels
    seed = job.settings.seed
    if job.feature is not None:
        return hold_out(pool, job.feature, method, panels, seed, context)
    if job.experiment == "manipulation":
        coalition = job.settings.manipulation
        return manipulate(pool.times(job.multiple), coalition, method, panels, seed, context)
    return measure(pool, method, panels, seed, context, rough_fit=job.settings.rough_fits)


def _failure_from(error: Exception, job: Job, seconds: float) -> Result:
    """In words of our own where the error's would quote the pool's made-up names."""
    if isinstance(error, TimeLimitError):
        if job.settings.time_limit is None or error.code == "gave-up":
            return failure("gave-up", Message("job.gave-up"), seconds)
        return out_of_time(job, seconds)
    if isinstance(error, NoPanelError):
        return failure("no-panel", Message("job.no-panel"), seconds)
    if isinstance(error, MemoryError):
        return failure("failed", Message("job.memory"), seconds)
    if isinstance(error, BylotError):
        return failure("failed", error.message, seconds)
    return failure("failed", Message("job.error", error=repr(error)), seconds)
