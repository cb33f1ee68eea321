"""What to tell the user about an exact draw: how it works, how long it takes, what would help."""

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray
from bylot.core.canonical.form import canonical_form
from bylot.core.problem import Problem
from bylot.core.progress import Work
from bylot.procedure.tries.engine import Engine
from bylot.procedure.tries.factors import table_values


def work_of(problem: Problem, engine: Engine) -> Work:
    """Which of the user's quotas this engine's table and stages hold."""
    plan = engine.plan
    order = canonical_form(problem).quota_order
    axes = [axis.value for axis in plan.axes]
    held = table_values(engine.coded, plan.sort_feature, axes)
    settled = table_values(engine.coded, plan.sort_feature, axes + [s.value for s in plan.stages])

    def places(values: BoolArray) -> tuple[int, ...]:
        return tuple(sorted(order[values[: len(order)]].tolist()))

    return Work(places(held), places(settled & ~held), engine.main.proposal.table.entries.nbytes)


def advice(problem: Problem, costs: FloatArray) -> str:
    """Name the quotas that cost most tries."""
    quotas = [problem.quotas[place] for place in canonical_form(problem).quota_order]
    costs = costs[: len(quotas)]  # A face may add values that are not the user's.
    hardest = [quotas[value] for value in np.argsort(-costs, kind="stable")[:3]]
    names = ", ".join(f'"{quota.feature} {quota.value}"' for quota in hardest)
    return (
        f"The quotas that are hardest to meet are {names}. Widen them, allow more time, or use "
        "--approximate for panels that meet the quotas but are not drawn by the exact law."
    )


def duration(seconds: float) -> str:
    """A long time, roughly."""
    for name, length in (("years", 3.156e7), ("days", 86400), ("hours", 3600)):
        if seconds >= 2 * length:
            return "centuries" if seconds > 6e9 else f"about {seconds / length:.0f} {name}"
    return f"about {seconds / 60:.0f} minutes" if seconds >= 100 else "over a minute"
