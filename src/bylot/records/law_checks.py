"""What can be said of a plan's law once it has been taken up, and what cannot."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from bylot.core.canonical.form import canonical_form
from bylot.core.errors import InputError, TimeLimitError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Chances
from bylot.methods.chances import explicit_chances
from bylot.methods.law_sampler import LawSampler, as_law_sampler
from bylot.methods.sampler import Sampler
from bylot.procedure.certificate import OBJECTIVES, Certificate
from bylot.procedure.diverse.law import DiverseLaw
from bylot.procedure.explicit import ExplicitLaw
from bylot.procedure.face import share_off_face
from bylot.procedure.listed import ListedLaw
from bylot.procedure.presolve import Reduced, presolve
from bylot.solver.certainty import prove_certain
from bylot.solver.highs import UndecidedError
from bylot.solver.listing import unlisted_panel
from bylot.solver.vector_count import highest_vector_count, vector_count_bound

_PATIENCE = 30.0  # Seconds for a check, after which it is reported as not made.
_TOLERANCE = 0.03  # Of a chance.


class LawRemarks(NamedTuple):
    """What holds of a law, and what was not checked."""

    checked: list[Message]
    unchecked: list[Message]


def remarks_on_law(sampler: Sampler, run: Run) -> LawRemarks:
    """What the law of a sampler that follows a stored plan was found to be.

    Raises `InputError` if its certificate is refuted, or its list leaves a panel out.
    """
    sampler = as_law_sampler(sampler)
    remarks = LawRemarks([], [] if sampler.exact else [Message("law.approximate")])
    if sampler.routes is not None and sampler.routes.walks_to_one_exact_panel:
        remarks.unchecked.append(Message("law.walked"))
    if sampler.method == "legacy":
        remarks.checked.append(Message("law.legacy"))
        remarks.unchecked.append(Message("law.legacy-on-trust"))
    elif isinstance(sampler.law, DiverseLaw):
        _check_vector_counts(sampler.law, sampler.exact, remarks, run)
        _measure_chances(sampler, remarks, run)
    elif sampler.method != "maxent":
        _describe_stored_law(sampler, remarks, run)
        if sampler.method not in OBJECTIVES:
            remarks.unchecked.append(Message("law.own-targets"))
        elif sampler.certificate is None:
            remarks.unchecked.append(Message("law.no-certificate", method=sampler.method))
        else:
            _check_optimality(sampler, remarks, run)
        _measure_chances(sampler, remarks, run)
    elif sampler.exact:
        remarks.checked.append(Message("law.uniform"))
    return remarks


def _patiently(run: Run) -> Run:
    """A run for one check, which is left undone if it takes long."""
    left = run.seconds_left()
    return Run(run.threads, _PATIENCE if left is None else min(_PATIENCE, left), run.listener)


def _check_vector_counts(law: DiverseLaw, exact: bool, remarks: LawRemarks, run: Run) -> None:
    """Raises `InputError` if the highest vector count is not the one that the plan states."""
    coded = law.pooling.coded
    least = law.pooling.least
    if exact:
        remarks.checked.append(Message("law.diverse", least=least))
    run = _patiently(run)
    bound = None
    highest = None
    with suppress(TimeLimitError, UndecidedError):
        bound = vector_count_bound(coded, run)
        highest = highest_vector_count(coded, run) or 0
    if highest not in (None, law.highest):
        message = Message("not-optimal.vector-count", claimed=law.highest, highest=highest)
        raise InputError(Fault.of(message))
    if bound is not None and bound <= law.highest:
        remarks.checked.append(Message("law.highest-by-arithmetic", highest=law.highest))
    elif highest is not None:
        remarks.checked.append(Message("law.highest-by-search", highest=law.highest))
    else:
        remarks.unchecked.append(Message("law.highest-undecided", highest=law.highest))
    if least < law.highest:
        remarks.unchecked.append(Message("law.slack", slack=law.highest - least))


def _describe_stored_law(sampler: LawSampler, remarks: LawRemarks, run: Run) -> None:
    law = sampler.law
    sound = [Message("law.distribution" if isinstance(law, ExplicitLaw) else "law.weights")]
    # A list that leaves panels out may treat alike people differently.
    whole = not isinstance(law, ListedLaw) or _check_list(law, sampler.problem, remarks, run)
    if whole and sampler.exact and sampler.method != "fair":
        sound.append(Message("law.alike"))
    remarks.checked.append(Message("law.several", remarks=sound))
    if isinstance(law, ExplicitLaw):
        remarks.unchecked.append(Message("law.ties.panels"))
    elif law.targets is not None:
        remarks.unchecked.append(Message("law.fit-on-trust", tolerance=_TOLERANCE))
        if law.data["face"]:
            presolved = _presolved(sampler.problem)
            share = share_off_face(presolved.coded, law.targets[presolved.people])
            remarks.checked.append(Message("law.face", share=share))


def _check_list(law: ListedLaw, problem: Problem, remarks: LawRemarks, run: Run) -> bool:
    """Whether the list is proved to be complete. Raises `InputError` with a panel that it lacks."""
    try:
        panel = unlisted_panel(law.reduced.coded, law.panels, _patiently(run))
    except (TimeLimitError, UndecidedError):
        remarks.unchecked.append(Message("law.list-undecided"))
        return False
    if panel is not None:
        places = canonical_form(problem).person_order[law.reduced.restore(panel[None])[0]]
        people = [problem.ids[place] for place in np.sort(places)]
        raise InputError(Fault.of(Message("panel-left-out", people=people)))
    remarks.checked.append(Message("law.list-complete"))
    return True


def _check_optimality(sampler: LawSampler, remarks: LawRemarks, run: Run) -> None:
    """Raises `InputError` if the plan's certificate does not prove what it claims."""
    from bylot.planning.targets.optimum import GAP
    from bylot.records import optimality  # The optimisers would slow every other verification.

    method = sampler.method
    presolved = _presolved(sampler.problem)
    certificate = Certificate.parse(sampler.certificate, OBJECTIVES[method], presolved.coded)
    if presolved.coded.size == 0:
        remarks.checked.append(Message("optimal.only-panel"))
        return
    usual = certificate.gap <= GAP
    if not usual:
        remarks.unchecked.append(
            Message("law.wide-gap", gap=certificate.gap, usual=GAP, method=method)
        )
    law = sampler.law
    explicit = isinstance(law, ExplicitLaw)
    pool = len(sampler.problem.ids)
    chances = explicit_chances(law, pool) if isinstance(law, ExplicitLaw) else law.targets
    assert chances is not None
    run = _patiently(run)
    try:
        claim = optimality.Claim.of(method, certificate, presolved, chances, not explicit, run)
        if not explicit:
            optimality.check_quotas_on_average(claim)
        remarks.checked.append(optimality.check_bound(claim, run))
    except (TimeLimitError, UndecidedError):
        remarks.unchecked.append(Message("law.optimality-undecided", method=method))
        return
    if method == "maximin":
        remarks.unchecked.append(Message("law.ties.maximin"))
    if OBJECTIVES[method] != "leximin":
        return
    try:
        if proved := optimality.proves_later_levels(claim, run):
            remarks.checked.append(proved)
        elif usual:
            remarks.unchecked.append(optimality.search_later_levels(claim, run))
        else:
            remarks.unchecked.append(Message("law.lowest-level"))
    except (TimeLimitError, UndecidedError):
        remarks.unchecked.append(Message("law.lowest-level"))


def _presolved(problem: Problem) -> Reduced:
    presolved = presolve(canonical_form(problem).coded)
    assert presolved is not None  # Or the law could not have been read.
    return presolved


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
        key = "law.too-alike" if isinstance(sampler.law, DiverseLaw) else "law.no-chance"
        remarks.unchecked.append(Message(key, people=dropped))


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
