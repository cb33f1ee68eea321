"""What to tell the user about an exact draw: how it works, how long it takes, what would help."""

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray
from bylot.core.canonical.form import canonical_form
from bylot.core.messages import Message
from bylot.core.messages.durations import duration
from bylot.core.problem import Problem
from bylot.core.progress import Work
from bylot.procedure.tries.chunks import TryEngine

_CENTURIES = 6e9  # Seconds.


def work_of(problem: Problem, engine: TryEngine) -> Work:
    """Which of the user's quotas this engine's table or tree holds, and which its stages settle."""
    order = canonical_form(problem).quota_order
    held, settled = engine.settled_values()

    def places(values: BoolArray) -> tuple[int, ...]:
        return tuple(sorted(order[values[: len(order)]].tolist()))

    return Work(places(held), places(settled & ~held), engine.table_bytes)


def hard_quotas(problem: Problem, costs: FloatArray, *, weighted: bool) -> Message:
    """Name the quotas that cost most tries, and the ways to wait less."""
    places = canonical_form(problem).quota_order
    costs = costs[: len(places)]  # A face may add values that are not the user's.
    hardest = [problem.quotas[place] for place in places[np.argsort(-costs, kind="stable")[:3]]]
    names = dict.fromkeys(quota.name for quota in hardest)
    advice = Message("hard-quotas", quotas=[Message("hard-quotas.name", quota=n) for n in names])
    return Message("hard-quotas.fair", advice=advice) if weighted else advice


def long_time(seconds: float) -> Message:
    """A time of over a minute, roughly."""
    if seconds > _CENTURIES:
        return Message("forecast-time.centuries")
    if seconds < 100:
        return Message("forecast-time.minute")
    return Message("forecast-time.about", duration=duration(max(seconds, 120)))
