"""The methods by name, and the options that each one takes."""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from importlib import import_module
from numbers import Real

from bylot.core.canonical.form import canonical_form
from bylot.core.errors import InputError
from bylot.core.kernels import announcing_compilation
from bylot.core.messages import Fault
from bylot.core.messages.quoting import listed, quoted, shown
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Plan, plan_data
from bylot.core.stored import DamagedError, require
from bylot.methods.base import Options
from bylot.methods.sampler import Sampler
from bylot.procedure.plan import StoredPlan


@dataclass(frozen=True, slots=True)
class _Entry:
    """Where a method is. It is imported when asked for, so none slows another's start."""

    module: str
    maker: str
    """A class or function there that takes the `Problem`, the `Options` and the `Run`."""
    takes: tuple[str, ...] = ()
    """Any of "approximate", "gap" and "targets". A method that takes targets needs them."""


_METHODS = {
    "maxent": _Entry("maxent", "MaxEnt", ("approximate",)),
    "fair-leximin": _Entry("fair", "FairLexiMin", ("approximate", "gap")),
    "fair-goldilocks": _Entry("fair", "FairGoldilocks", ("approximate", "gap")),
    "fair": _Entry("fair", "Fair", ("approximate", "targets")),
    "leximin": _Entry("explicit", "LexiMin", ("gap",)),
    "goldilocks": _Entry("explicit", "Goldilocks", ("gap",)),
    "maximin": _Entry("explicit", "Maximin", ("gap",)),
    "nash": _Entry("explicit", "Nash", ("gap",)),
    "legacy": _Entry("legacy", "Legacy"),
}


def prepare(
    problem: Problem,
    method: str | None = None,
    *,
    plan: Plan | None = None,
    approximate: bool = False,
    gap: float | None = None,
    targets: Mapping[str, float] | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Sampler:
    """Do all the work that needs no seed. Raises `NoPanelError` if no panel meets the quotas.

    With `approximate`, panels come from a walk that has no exact start, and say `exact=False`.
    `gap` lets a method that optimises stop once it is proved to be this near the optimum.
    `targets` maps every id to the chance that the method "fair" should aim at.
    An `executor` runs the sampler's tries, which changes how soon panels come and nothing else.

    The `method` is "maxent" unless a `plan` is given. A plan fixes all these choices and is
    followed with no fitting or solving. `InputError` says if it is unsound or for other files.
    """
    run = Run(threads, time_limit, progress)
    if plan is not None:
        changed = method not in (None, plan.method) or (approximate and plan.exact)
        if changed or gap is not None or targets is not None:
            message = (
                f"The plan has fixed the method, {quoted(plan.method)}, and its options. Leave out "
                "--method, --approximate, --gap and --targets."
            )
            raise InputError(Fault("plan-and-options", message))
        return _follow(problem, plan, executor, run)
    method = "maxent" if method is None else method
    if method not in _METHODS:
        message = f"There is no method {quoted(str(method))}. Choose from: {', '.join(_METHODS)}."
        raise InputError(Fault("unknown-method", message))
    faults = _option_faults(method, approximate, gap, targets is not None)
    if faults := faults + _executor_faults(method, approximate, executor):
        raise InputError(*faults)
    chances = None
    if targets is not None:
        from bylot.files.intake.targets import from_mapping

        chances = from_mapping(problem, targets)[canonical_form(problem).person_order]
    options = Options(approximate, None if gap is None else float(gap), chances, executor=executor)
    return _make(problem, method, options, run)


def _follow(problem: Problem, plan: Plan, executor: Executor | None, run: Run) -> Sampler:
    try:
        stored = StoredPlan.parse(plan_data(plan))
        stored.problem.require_of(problem, "The plan")
        require(stored.method in _METHODS, f"There is no method {quoted(stored.method)}.")
        walks = "approximate" in _METHODS[stored.method].takes
        require(stored.exact or walks, "This method is never approximate.")
        if faults := _executor_faults(stored.method, not stored.exact, executor):
            raise InputError(*faults)
        options = Options(not stored.exact, stored=stored, executor=executor)
        return _make(problem, stored.method, options, run)
    except DamagedError as error:
        message = f"The plan does not give the law that it names. {error} Get a true copy of it."
        raise InputError(Fault("unsound-plan", message)) from None


def _make(problem: Problem, method: str, options: Options, run: Run) -> Sampler:
    entry = _METHODS[method]
    make = getattr(import_module(f"bylot.methods.{entry.module}"), entry.maker)
    with announcing_compilation(run):
        sampler: Sampler = make(problem, options, run)
    return sampler


def _option_faults(method: str, approximate: bool, gap: object, has_targets: bool) -> list[Fault]:
    takes = _METHODS[method].takes
    faults = []
    given = {"approximate": approximate, "gap": gap is not None, "targets": has_targets}
    for option in given:
        if given[option] and option not in takes:
            others = listed([name for name, entry in _METHODS.items() if option in entry.takes])
            message = f'The method "{method}" does not take --{option}, which is for {others}.'
            faults.append(Fault("unused-option", f"{message} Leave it out, or change the method."))
    if "targets" in takes and not has_targets:
        message = (
            f'The method "{method}" needs a target chance for each person. Give them with '
            "--targets, or let fair-leximin or fair-goldilocks compute them."
        )
        faults.append(Fault("no-targets", message))
    if gap is not None and "gap" in takes and not _is_positive(gap):
        message = f"The gap is {shown(repr(gap))}. Give a positive number, such as 0.001."
        faults.append(Fault("bad-gap", message))
    return faults


def _executor_faults(method: str, approximate: bool, executor: object) -> list[Fault]:
    if executor is None:
        return []
    if not callable(getattr(executor, "submit", None)):
        message = "This needs a concurrent.futures.Executor. For an address, use `connect`."
        return [Fault("bad-executor", message)]
    # The methods that can be approximate are those whose exact panels come from tries.
    trying = [name for name, entry in _METHODS.items() if "approximate" in entry.takes]
    if method not in trying:
        message = (
            f'The method "{method}" makes no tries, so it does not take --cluster, which is for '
            f"{listed(trying)}. Leave it out, or change the method."
        )
        return [Fault("unused-option", message)]
    if approximate:
        message = "An approximate panel takes no tries, so a cluster would have nothing to do."
        return [Fault("unused-option", f"{message} Leave out --cluster or --approximate.")]
    return []


def _is_positive(number: object) -> bool:
    return (
        not isinstance(number, bool) and isinstance(number, Real) and 0 < float(number) < math.inf
    )
