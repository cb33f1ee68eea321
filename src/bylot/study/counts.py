"""The numbers of panels that a pool's jobs need, each counted once in a process."""

import math

from bylot.core.findings import Measure
from bylot.core.progress import Run
from bylot.counting.count import quick_count
from bylot.study.pools import Pool

_MOST_KEPT = 1_000

_kept: dict[tuple[str, str], Measure] = {}
"""By pool and seed, which decide a count. So no result depends on what is here."""


def log_count(pool: Pool, seed: str, run: Run) -> Measure:
    """The natural logarithm of the number of valid panels."""
    key = (pool.digest(), seed)
    if (known := _kept.get(key)) is None:
        found = quick_count(pool.problem(), seed, run)
        digits = (found.log10, found.log10_low, found.log10_high)
        known = Measure(*(max(end, 0.0) * math.log(10) for end in digits))
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        _kept[key] = known
    return known
