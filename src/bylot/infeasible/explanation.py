"""Why no panel exists and what to change, in an organiser's words."""

from collections.abc import Iterator

import numpy as np

from bylot.core.arrays import BoolArray
from bylot.core.canonical.form import canonical_form
from bylot.core.errors import NoPanelError, TimeLimitError
from bylot.core.messages import Fault
from bylot.core.messages.quoting import quoted
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.quotas import Conflict, Quota, Repair
from bylot.infeasible.conflict import smallest_conflict
from bylot.infeasible.reasons import plain_reasons
from bylot.infeasible.repair import repair
from bylot.solver.highs import UndecidedError


def explain(problem: Problem, run: Run) -> NoPanelError:
    """The causes, a conflict and a repair. At the deadline, those that are known by then."""
    causes = plain_reasons(problem)
    if len(np.unique(problem.households)) < problem.size:
        message = "No change to the quotas can make up for a pool that is too small."
        conflict = Conflict((), (), True, len(problem.ids) >= problem.size, True, True)
        return NoPanelError(*causes, Fault("no-repair", message), conflict=conflict)

    found = None
    mended = None
    advice: list[Fault] = []
    try:
        try:
            mended = repair(problem, run)
            advice += repair_faults(mended)
        except UndecidedError:
            message = (
                "The search for a repair within min_flex and max_flex gave up. "
                "Widen those, or recruit more people."
            )
            advice.append(Fault("repair-undecided", message))
        found = _conflict(problem, run)
    except TimeLimitError:
        missing = "the quotas that conflict" if advice else "a repair"
        message = f"The time limit was reached while looking for {missing}. Allow more time."
        advice.append(Fault("explanation-cut-short", message))

    # Within one feature, the arithmetic has said it already.
    if found and (not causes or len({q.feature for q in found.minima + found.maxima}) > 1):
        causes += _conflict_faults(problem, found)
    causes = causes or [Fault("no-panel", "No panel meets all the quotas at once.")]
    return NoPanelError(*causes, *advice, conflict=found, repair=mended)


def _conflict(problem: Problem, run: Run) -> Conflict:
    def named(marked: BoolArray) -> tuple[Quota, ...]:
        return tuple(
            problem.quotas[place] for place in np.sort(canonical_form(problem).quota_order[marked])
        )

    core = smallest_conflict(canonical_form(problem).coded, run)
    minima = named(core.minima)
    maxima = named(core.maxima)
    return Conflict(minima, maxima, core.seats, core.households, core.irreducible, core.smallest)


def _conflict_faults(problem: Problem, conflict: Conflict) -> Iterator[Fault]:
    bounds = len(conflict.minima) + len(conflict.maxima)
    panel = f"panel of {problem.size:,}" if conflict.seats else "panel"
    rule = ", with one seat a household," if conflict.households else ""
    what = "this quota" if bounds == 1 else f"these {bounds} quotas together"
    if conflict.smallest:
        extent = " No smaller set conflicts." * (bounds > 1)
    elif conflict.irreducible:
        extent = " Each plays a part, though a smaller set may conflict too."
    else:
        extent = " Some of them may play no part."
    yield Fault("no-panel", f"No {panel} from this pool{rule} can meet {what}.{extent}")

    people = np.bincount(problem.codes.ravel(), minlength=len(problem.quotas)).tolist()
    for quota, supply in zip(problem.quotas, people, strict=True):
        for side, among, need in (
            ("minimum", conflict.minima, f"needs at least {quota.min}"),
            ("maximum", conflict.maxima, f"may have at most {quota.max}"),
        ):
            if quota in among:
                message = f"{_name(quota)} {need} of the seats. The pool has {supply:,}."
                yield Fault(f"conflicting-{side}", message, quota.file, quota.row)


def repair_faults(mended: Repair | None) -> Iterator[Fault]:
    """What to change, or that no repair exists."""
    if mended is None:
        yield Fault(
            "no-repair",
            "No repair exists within min_flex and max_flex: even with every quota widened that "
            "far, no panel meets them. Widen those limits, or recruit more people.",
        )
        return
    kind = "The smallest repair" if mended.cheapest else "A repair, though maybe not the smallest,"
    changes = "this change" if len(mended.changes) == 1 else f"these {len(mended.changes)} changes"
    yield Fault("repair", f"{kind} is {changes} to the quotas. Nothing has been changed yet.")
    for old, new in mended.changes:
        if new.min < old.min:
            message = f"Lower the minimum of {_name(old)} from {old.min} to {new.min}."
            yield Fault("lower-minimum", message, old.file, old.row)
        if new.max > old.max:
            message = f"Raise the maximum of {_name(old)} from {old.max} to {new.max}."
            yield Fault("raise-maximum", message, old.file, old.row)


def _name(quota: Quota) -> str:
    return quoted(f"{quota.feature} {quota.value}")
