"""What can be said of a plan's law once it has been taken up, and what cannot."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bylot.core.canonical.form import canonical_form
from bylot.core.errors import TimeLimitError
from bylot.core.messages import Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Chances
from bylot.methods.law_sampler import LawSampler, as_law_sampler
from bylot.methods.sampler import Sampler
from bylot.procedure.explicit import ExplicitLaw
from bylot.procedure.listed import ListedLaw
from bylot.solver.certainty import prove_certain
from bylot.solver.highs import UndecidedError

_PATIENCE = 30.0  # Seconds for a remark, on which no verdict rests.
_TOLERANCE = 0.03  # Of a chance.


class LawRemarks(NamedTuple):
    """What holds of a law, and what was not checked."""

    checked: list[Message]
    unchecked: list[Message]


def remarks_on_law(sampler: Sampler, run: Run) -> LawRemarks:
    """What the law of a sampler that follows a stored plan was found to be."""
    sampler = as_law_sampler(sampler)
    remarks = LawRemarks([], [] if sampler.exact else [Message("law.approximate")])
    if sampler.routes is not None and sampler.routes.walks_to_one_exact_panel:
        remarks.unchecked.append(Message("law.walked"))
    if sampler.method == "legacy":
        remarks.checked.append(Message("law.legacy"))
    elif sampler.method != "maxent":
        _describe_stored_law(sampler, remarks)
        _measure_chances(sampler, remarks, run)
    elif sampler.exact:
        remarks.checked.append(Message("law.uniform"))
    return remarks


def _describe_stored_law(sampler: LawSampler, remarks: LawRemarks) -> None:
    own_targets = sampler.method == "fair"
    optimality = "law.own-targets" if own_targets else "law.optimality"
    remarks.unchecked.append(Message(optimality, method=sampler.method))
    sound = [Message("law.distribution" if isinstance(sampler.law, ExplicitLaw) else "law.weights")]
    if isinstance(sampler.law, ListedLaw):
        remarks.unchecked.append(Message("law.listed"))
    elif sampler.exact and not own_targets:
        sound.append(Message("law.alike"))
    remarks.checked.append(Message("law.several", remarks=sound))


def _measure_chances(sampler: LawSampler, remarks: LawRemarks, run: Run) -> None:
    seconds = min(_PATIENCE, run.seconds_left() or _PATIENCE)
    try:
        chances = sampler.chances("verify", time_limit=seconds)
        margin = float((chances.high - chances.low).max()) / 2
        if margin > _TOLERANCE:  # The extremes would be noise, and would look like an unfair law.
            remarks.unchecked.append(Message("law.imprecise", margin=margin))
        else:
            remarks.checked.append(Message("law.several", remarks=list(_range(chances, margin))))
        dropped = _dropped(sampler.problem, chances, Run(run.threads, seconds))
    except (TimeLimitError, UndecidedError):
        remarks.unchecked.append(Message("law.unmeasured"))
        return
    if off_target := _off_target(chances):
        remarks.unchecked.append(Message("law.misfit", tolerance=_TOLERANCE, people=off_target))
    if dropped:
        remarks.unchecked.append(Message("law.no-chance", people=dropped))


def _range(chances: Chances, margin: float) -> Iterator[Message]:
    possible = chances.estimate[chances.high > 0]
    yield Message("law.range", lowest=float(possible.min()), highest=float(possible.max()))
    if chances.target is not None:
        error = float(np.abs(chances.estimate - chances.target).max())
        yield Message("law.target-error", error=error)
    if margin > 0:
        yield Message("law.margin", margin=margin)


def _off_target(chances: Chances) -> list[str]:
    """Those whose whole interval is far from their stored target."""
    if chances.target is None:
        return []
    far = np.maximum(chances.low - chances.target, chances.target - chances.high) > _TOLERANCE
    return [chances.ids[place] for place in np.flatnonzero(far)]


def _dropped(problem: Problem, chances: Chances, run: Run) -> list[str]:
    """Those who have no chance, though some valid panel may have them."""
    form = canonical_form(problem)
    no_chance = (chances.high == 0)[form.person_order]
    if not no_chance.any():
        return []
    unseatable, _ = prove_certain(form.coded, no_chance, np.zeros_like(no_chance), run)
    return [problem.ids[place] for place in np.sort(form.person_order[no_chance & ~unseatable])]
