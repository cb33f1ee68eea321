"""Why no panel exists and what to change, as faults for an organiser."""

from collections.abc import Iterator

import numpy as np

from bylot.core.arrays import BoolArray
from bylot.core.canonical.form import canonical_form
from bylot.core.errors import NoPanelError, TimeLimitError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.quotas import Conflict, Quota, Repair, instructions, quota_fault
from bylot.infeasible.conflict import smallest_conflict
from bylot.infeasible.reasons import plain_reasons
from bylot.infeasible.repair import repair
from bylot.solver.highs import UndecidedError


def explain(problem: Problem, run: Run) -> NoPanelError:
    """The causes, a conflict and a repair. At the deadline, those that are known by then."""
    causes = plain_reasons(problem)
    if len(np.unique(problem.households)) < problem.size:
        small_pool = Conflict(
            minima=(),
            maxima=(),
            seats=True,
            households=len(problem.ids) >= problem.size,
            irreducible=True,
            smallest=True,
        )
        return NoPanelError(*causes, Fault.of(Message("no-repair.small-pool")), conflict=small_pool)

    conflict = None
    proposal = None
    advice: list[Fault] = []
    try:
        try:
            proposal = repair(problem, run)
            advice += repair_faults(proposal)
        except UndecidedError:
            advice.append(Fault.of(Message("repair-undecided.within-flex")))
        conflict = _find_conflict(problem, run)
    except TimeLimitError:
        key = "explanation-cut-short.conflict" if advice else "explanation-cut-short.repair"
        advice.append(Fault.of(Message(key)))

    if conflict is not None:
        features = {quota.feature for quota in conflict.minima + conflict.maxima}
        # Within one feature, the arithmetic has said it already.
        if not causes or len(features) > 1:
            causes += _conflict_faults(problem, conflict)
    causes = causes or [Fault.of(Message("no-panel.unexplained"))]
    return NoPanelError(*causes, *advice, conflict=conflict, repair=proposal)


def repair_faults(proposal: Repair | None) -> Iterator[Fault]:
    """What to change, or that no repair exists."""
    if proposal is None:
        yield Fault.of(Message("no-repair.within-flex"))
        return
    key = "repair.smallest" if proposal.cheapest else "repair.unproved"
    yield Fault.of(Message(key, changes=len(proposal.changes)))
    yield from instructions(proposal)


def _find_conflict(problem: Problem, run: Run) -> Conflict:
    form = canonical_form(problem)

    def quotas_of(values: BoolArray) -> tuple[Quota, ...]:
        return tuple(problem.quotas[place] for place in np.sort(form.quota_order[values]))

    found = smallest_conflict(form.coded, run)
    return Conflict(
        minima=quotas_of(found.minima),
        maxima=quotas_of(found.maxima),
        seats=found.seats,
        households=found.households,
        irreducible=found.irreducible,
        smallest=found.smallest,
    )


def _conflict_faults(problem: Problem, conflict: Conflict) -> Iterator[Fault]:
    yield Fault.of(_conflict_summary(conflict, problem.size))
    supplies = np.bincount(problem.codes.ravel(), minlength=len(problem.quotas)).tolist()
    for quota, people in zip(problem.quotas, supplies, strict=True):
        if quota in conflict.minima:
            yield quota_fault("conflicting-minimum", quota, minimum=quota.min, people=people)
        if quota in conflict.maxima:
            yield quota_fault("conflicting-maximum", quota, maximum=quota.max, people=people)


def _conflict_summary(conflict: Conflict, size: int) -> Message:
    """What takes part in the conflict, and how small it is proved to be."""
    if conflict.seats and conflict.households:
        key = "no-panel.conflict-with-seats-and-households"
    elif conflict.seats:
        key = "no-panel.conflict-with-seats"
    elif conflict.households:
        key = "no-panel.conflict-with-households"
    else:
        key = "no-panel.conflict"
    bounds = len(conflict.minima) + len(conflict.maxima)
    summary = Message(key, seats=size, quotas=bounds)
    if conflict.smallest:
        return Message("no-panel.smallest", conflict=summary) if bounds > 1 else summary
    if conflict.irreducible:
        return Message("no-panel.irreducible", conflict=summary)
    return Message("no-panel.maybe-reducible", conflict=summary)
