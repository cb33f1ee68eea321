"""A replacement's plan: making one, taking up a stored one, and drawing from either."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.errors import InputError, NoPanelError
from bylot.core.limits import MOST_FEATURES, MOST_VALUES
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Run
from bylot.core.results import Plan, plan_data
from bylot.core.stored import require
from bylot.files.intake.targets import from_mapping
from bylot.methods.law_sampler import as_law_sampler
from bylot.methods.options import option_faults, procedure_faults
from bylot.methods.registry import prepare
from bylot.methods.sampler import Sampler
from bylot.procedure.plan import StoredPlan
from bylot.procedure.vacancies import is_acceptable, seed_for
from bylot.records.replacing import Replacing
from bylot.records.sitting import Sitting
from bylot.records.vacancies import Vacancies
from bylot.solver.highs import UndecidedError

_PATIENCE = 10.0  # Seconds of repeated draws before a note, which changes no result.


@dataclass(frozen=True, slots=True)
class Method:
    """A method and its options, as for `prepare`. The targets are for the whole panel."""

    name: str
    approximate: bool
    gap: float | None
    targets: Mapping[str, float] | None
    procedure: str | None


@dataclass(frozen=True, slots=True)
class ReplacementPlan:
    """All that is fixed before the seed."""

    sitting: Sitting
    stored: StoredPlan
    sampler: Sampler | None
    """None if nobody is to be drawn."""
    proved: bool = True
    """Whether it is proved that no fewer people from outside the reserves would do."""

    def draw(self, seed: str, run: Run) -> list[int]:
        """The places of the new members.

        Where seats stay empty, a draw may leave more to make good than those seats could. Taking
        the first that does not is rejection sampling, so all acceptable sets stay equally likely.
        """
        if self.sampler is None:
            return []
        problem = self.sitting.problem
        places = {person: place for place, person in enumerate(problem.ids)}
        attempt = 0
        note_due = time.monotonic() + _PATIENCE
        while True:
            own_seed = seed_for(self.sampler.problem, seed, attempt)
            drawn = self.sampler.draw(own_seed, time_limit=run.seconds_left())
            new = [places[person] for person in drawn.members]
            members = np.array(self.sitting.members + new, np.int64)
            if not self.sitting.empty or is_acceptable(problem, members):
                return new
            attempt += 1
            run.check()
            if time.monotonic() >= note_due:
                note_due = math.inf
                run.note(Message("slow-empty-seats", draws=attempt, size=len(members)))


def make_plan(sitting: Sitting, previous: str | None, method: Method, run: Run) -> ReplacementPlan:
    """Plan to fill the seats from the reserves, and with as few others as can be."""
    faults = option_faults(method.name, method.approximate, method.gap, method.targets is not None)
    if faults := faults + procedure_faults(method.name, method.approximate, method.procedure):
        raise InputError(*faults)
    vacancies = Vacancies(sitting)
    vacancies.check(run)
    others = vacancies.fewest_others(run)
    rest = vacancies.taking(others)
    if rest.size == 0:
        sampler = None
        stored = StoredPlan("maxent", True, Fingerprint.of(rest), {}, None, None)
    else:
        try:
            sampler = _prepare(sitting, rest, others, method, run)
        except NoPanelError as error:
            raise vacancies.explain(error.conflict, run) from None
        stored = StoredPlan.parse(plan_data(as_law_sampler(sampler).plan_for(None, False, run)))
    replacing = Replacing.of(sitting, previous, others)
    stored = replace(stored.about(sitting.problem), replacing=replacing.data())
    return ReplacementPlan(sitting, stored, sampler)


def follow_plan(sitting: Sitting, stored: StoredPlan, others: int, run: Run) -> ReplacementPlan:
    """Take up a plan that anyone may have written. Raises `InputError` or `DamagedError`."""
    problem = sitting.problem
    vacancies = Vacancies(sitting)
    members = np.array(sitting.members, np.int64)
    if not is_acceptable(problem, members):
        raise InputError(Fault.of(Message("other-result.invalid")))
    rest = vacancies.taking(others)
    stored.problem.require_of(rest, Message("result-name.plan"))
    if rest.size == 0:
        is_bare = (stored.method, stored.exact, stored.law, stored.route)
        require(is_bare == ("maxent", True, {}, None), "A plan that draws nobody has no law.")
        return ReplacementPlan(sitting, stored, None)
    _require_suitable(sitting, rest, stored.method)
    inner = replace(stored.uncommitted(), replacing=None, seal=(), rules=())
    sampler = follow(rest, inner.sealed(), run)
    return ReplacementPlan(sitting, stored, sampler, _is_proved_fewest(vacancies, others, run))


def follow(problem: Problem, plan: Plan, run: Run) -> Sampler:
    """The sampler of a plan, on this run's threads and clock."""
    left = run.seconds_left()
    return prepare(problem, plan=plan, threads=run.threads, time_limit=left, progress=run.listener)


def _is_proved_fewest(vacancies: Vacancies, others: int, run: Run) -> bool:
    """False if the solver gives up. Raises `InputError` if the number is wrong."""
    try:
        fewest = vacancies.fewest_others(run)
    except UndecidedError:
        return others == 0
    except NoPanelError:
        raise InputError(Fault.of(Message("unsound-plan.no-completion"))) from None
    if fewest != others:
        raise InputError(Fault.of(Message("unsound-plan.others", others=others, fewest=fewest)))
    return True


def _prepare(sitting: Sitting, rest: Problem, others: int, method: Method, run: Run) -> Sampler:
    _require_suitable(sitting, rest, method.name)
    targets = None
    if method.targets is not None:
        problem = sitting.problem
        given = dict(zip(problem.ids, from_mapping(problem, method.targets).tolist(), strict=True))
        reserves = set(sitting.ids(sitting.reserves))
        of_reserves = {person: given[person] for person in rest.ids if person in reserves}
        of_others = {person: given[person] for person in rest.ids if person not in reserves}
        targets = _scaled(of_reserves, rest.size - others) | _scaled(of_others, others)
    return prepare(
        rest,
        method.name,
        approximate=method.approximate,
        gap=method.gap,
        targets=targets,
        procedure=method.procedure,
        threads=run.threads,
        time_limit=run.seconds_left(),
        progress=run.listener,
    )


def _require_suitable(sitting: Sitting, rest: Problem, method: str) -> None:
    """Raise `InputError` where this method cannot draw."""
    if method == "maxent":
        return
    if method == "diverse":
        raise InputError(Fault.of(Message("unused-option.replacement-when-diverse")))
    if sitting.empty:  # Drawing again would change the chances that the method had set.
        raise InputError(Fault.of(Message("unused-option.empty-seats", method=method)))
    # The engines have room for one feature beyond the limits, which a fair method's face may need.
    if len(rest.features) > MOST_FEATURES or len(rest.quotas) > MOST_VALUES:
        message = Message(
            "over-limit.reserves-first", method=method, features=MOST_FEATURES, values=MOST_VALUES
        )
        raise InputError(Fault.of(message))


def _scaled(targets: dict[str, float], seats: int) -> dict[str, float]:
    """The targets, scaled to sum to these seats.

    Target ``t_i`` becomes ``min(c * t_i, 1)``. If the highest j are capped at 1, the others share
    the other ``k - j`` seats, so ``c = (k - j) / (sum of the others)``. Any wrong j gives a smaller
    c, so the right one is the maximum over j.
    """
    chances = np.array(list(targets.values()))
    if np.count_nonzero(chances) < seats:
        raise InputError(Fault.of(Message("target-sum.replacement", seats=seats)))
    tails = np.cumsum(np.sort(chances))[::-1]
    factor = max(((seats - capped) / tails[capped] for capped in range(seats)), default=0.0)
    return dict(zip(targets, np.minimum(chances * factor, 1.0).tolist(), strict=True))
