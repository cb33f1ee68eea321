"""The numbers of panels that a pool's jobs need, each counted once in a process."""

import math

from bylot.core.errors import TimeLimitError
from bylot.core.findings import Measure
from bylot.core.progress import Run
from bylot.counting.count import quick_count
from bylot.study.pools import Pool

MOST_SECONDS = 10.0
"""For one estimate of a count, in the cost model's seconds and never the clock's."""

_MOST_KEPT = 1_000

_kept: dict[tuple[str, str], Measure | None] = {}
"""By pool and seed, which decide a count. So no result depends on what is here."""


def log_count(pool: Pool, seed: str, run: Run) -> Measure | None:
    """The natural logarithm of the number of valid panels, or None if it is too dear to count."""
    key = (pool.digest(), seed)
    try:
        return _kept[key]
    except KeyError:
        found = _log_count(pool, seed, run)
    if len(_kept) >= _MOST_KEPT:
        _kept.clear()
    _kept[key] = found
    return found


def _log_count(pool: Pool, seed: str, run: Run) -> Measure | None:
    try:
        found = quick_count(pool.problem(), seed, run, MOST_SECONDS)
    except TimeLimitError:
        run.check()  # The job's own limit must end the job, and not change its estimator.
        return None
    digits = (found.log10, found.log10_low, found.log10_high)
    return Measure(*(max(end, 0.0) * math.log(10) for end in digits))
