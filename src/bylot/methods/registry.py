"""From a method's name, or a plan, to a sampler.

A method is a function from a problem to a law. Those that optimise are imported only when they are
asked for, so that they do not slow the start of the others.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor

import numpy as np

from bylot.core.canonical.form import canonical_form
from bylot.core.errors import InputError
from bylot.core.kernels import announcing_compilation
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Plan, plan_data
from bylot.core.stored import DamagedError
from bylot.methods.law_sampler import LawSampler
from bylot.methods.options import Options, executor_faults, option_faults, procedure_faults
from bylot.methods.sampler import Sampler
from bylot.planning.existence import panel_or_raise, reduced_or_raise
from bylot.procedure.certificate import Certificate
from bylot.procedure.diverse.law import DiverseLaw
from bylot.procedure.greedy import Greedy, GreedyLaw
from bylot.procedure.plan import StoredPlan
from bylot.procedure.presolve import Reduced
from bylot.procedure.replay import Law, read_law
from bylot.procedure.weighted import WeightedLaw

_PILOT_CHUNKS = 4

_Planned = tuple[Law, Certificate | None]
"""A law, and the proof of its optimality if its method claims any."""


def prepare(
    problem: Problem,
    method: str | None = None,
    *,
    plan: Plan | None = None,
    approximate: bool = False,
    gap: float | None = None,
    targets: Mapping[str, float] | None = None,
    slack: int | None = None,
    procedure: str | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Sampler:
    """Do all the work that needs no seed.

    Parameters
    ----------
    problem : Problem
        The pool, the quotas and the number of seats.
    method : str, optional
        One of `METHODS`. By default it is the plan's, or else "maxent", which gives every valid
        panel the same probability.
    plan : Plan, optional
        A plan to follow, with no fitting or solving. It fixes the method and its options.
    approximate : bool, optional
        Take panels from a walk that has no exact start. Their results say ``exact=False``.
    gap : float, optional
        Lets a method that optimises stop once it is proved to be this near the optimum.
    targets : mapping, optional
        For the method "fair": each id's target chance.
    slack : int, optional
        For the method "diverse": how far below the highest a panel's vector count may be. That is
        its number of different combinations of values. By default 0.
    procedure : str, optional
        The exact engine that makes the tries: "bylot-1", the table, or "bylot-2", the tree. They
        have the same law, but give a seed different panels. By default their forecasts decide.
    threads : int, optional
        By default, one for each core. It never changes a panel.
    executor : concurrent.futures.Executor, optional
        Runs the sampler's tries, which changes how soon panels come and nothing else.
    time_limit : float, optional
        Seconds for this call.
    progress : callable, optional
        Is given a `Progress` now and then, by this call and by the sampler.

    Returns
    -------
    Sampler

    Raises
    ------
    NoPanelError
        If no panel meets the quotas.
    InputError
        If an option does not suit the method, or the plan is unsound or for other files.
    TimeLimitError
        If the time limit comes first.

    Examples
    --------
    >>> sampler = bylot.prepare(problem)
    >>> draw = sampler.draw("4172 9035 8810")
    >>> len(draw.members), draw.method, draw.exact
    (40, 'maxent', True)
    """
    run = Run(threads, time_limit, progress)
    if plan is not None:
        changed = method not in (None, plan.method) or (approximate and plan.exact)
        if changed or gap is not None or targets is not None or slack is not None:
            raise InputError(Fault.of(Message("plan-and-options.method", method=plan.method)))
        return _follow(problem, plan, procedure, executor, run)

    method = "maxent" if method is None else method
    faults = option_faults(method, approximate, gap, targets is not None, slack)
    faults += procedure_faults(method, approximate, procedure)
    faults += executor_faults(method, approximate, executor)
    if faults:
        raise InputError(*faults)
    chances = None
    if targets is not None:
        from bylot.files.intake.targets import from_mapping

        chances = from_mapping(problem, targets)[canonical_form(problem).person_order]
    gap = None if gap is None else float(gap)
    options = Options(method, approximate, gap, chances, int(slack or 0))
    with announcing_compilation(run):
        presolved = reduced_or_raise(problem, canonical_form(problem).coded, run)
        law, certificate = _METHODS[method](problem, presolved, options, run)
        if procedure == "bylot-2" and not _needs_tries(law):
            run.note(Message("procedure-unused"))
        return LawSampler(
            problem,
            method,
            law,
            run,
            exact=not approximate,
            executor=executor,
            procedure=procedure,
            certificate=None if certificate is None else certificate.data(),
        )


def _needs_tries(law: Law) -> bool:
    tried = law.proposal if isinstance(law, DiverseLaw) else law
    return isinstance(tried, WeightedLaw) and tried.reduced.coded.size > 0


def _follow(
    problem: Problem, plan: Plan, procedure: str | None, executor: Executor | None, run: Run
) -> Sampler:
    try:
        stored = StoredPlan.parse(plan_data(plan))
        if stored.replacing is not None:
            raise InputError(Fault.of(Message("other-plan.for-replacement")))
        if (fitted := stored.fitted(problem, Message("result-name.plan"))) is not problem:
            run.note(Message("misread.households"))
            problem = fitted
        faults = procedure_faults(stored.method, not stored.exact, procedure)
        faults += executor_faults(stored.method, not stored.exact, executor)
        if faults:
            raise InputError(*faults)
        with announcing_compilation(run):
            law = read_law(stored, canonical_form(problem).coded)
            if procedure not in (None, stored.procedure) and _needs_tries(law):
                message = Message("plan-and-options.procedure", procedure=stored.procedure)
                raise InputError(Fault.of(message))
            return LawSampler(
                problem,
                stored.method,
                law,
                run,
                exact=stored.exact,
                stored=stored,
                executor=executor,
                procedure=procedure,
            )
    except DamagedError as error:
        raise InputError(Fault.of(Message("unsound-plan", rule=str(error)))) from None


def _uniform(problem: Problem, presolved: Reduced, options: Options, run: Run) -> _Planned:
    return WeightedLaw(presolved), None


def _fitted(problem: Problem, presolved: Reduced, options: Options, run: Run) -> _Planned:
    from bylot.methods.fair import fitted_law

    return fitted_law(problem, presolved, options, run)


def _fairest(problem: Problem, presolved: Reduced, options: Options, run: Run) -> _Planned:
    from bylot.methods.explicit import fairest_law

    return fairest_law(problem, presolved, options, run)


def _most_varied(problem: Problem, presolved: Reduced, options: Options, run: Run) -> _Planned:
    from bylot.methods.diverse import diverse_law

    return diverse_law(problem, options.slack, run), None


def _greedy(problem: Problem, presolved: Reduced, options: Options, run: Run) -> _Planned:
    """Ties go to the first value in the quota file."""
    form = canonical_form(problem)
    law = GreedyLaw(form.coded, np.argsort(form.quota_order))
    greedy = Greedy(law.coded, law.precedence)
    pilots = (greedy.chunk("pilot", "", number) for number in range(_PILOT_CHUNKS))
    if presolved.coded.size > 0 and not any(len(panels) for _, panels in pilots):
        panel_or_raise(problem, presolved.coded, run)
    return law, None


_METHODS = {
    "maxent": _uniform,
    "fair-leximin": _fitted,
    "fair-goldilocks": _fitted,
    "fair": _fitted,
    "leximin": _fairest,
    "goldilocks": _fairest,
    "maximin": _fairest,
    "nash": _fairest,
    "legacy": _greedy,
    "diverse": _most_varied,
}
