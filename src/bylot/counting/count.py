"""How many panels there are."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from bylot.core.canonical.folding import fold
from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import settle_seed
from bylot.core.errors import InputError, NoPanelError
from bylot.core.kernels import announcing_compilation
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Count
from bylot.counting.estimate import estimate_count
from bylot.counting.exact.count import BUDGET, exact_count
from bylot.counting.hardness import features_by_hardness
from bylot.planning.existence import no_panel, panel_or_raise, reduced_or_raise
from bylot.planning.tries.planner import Planner


def count(
    problem: Problem,
    features: Iterable[str] | None = None,
    *,
    seed: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Count:
    """The number of panels that meet the quotas of `features`, by default all, and the households.

    It is exact where that takes a few seconds at most, and otherwise within ±0.1 in log10.
    """
    run = Run(threads, time_limit, progress)
    return _count(problem, _numbers(problem, features), settle_seed(seed), BUDGET, run)


def count_steps(
    problem: Problem,
    features: Iterable[str] | None = None,
    *,
    seed: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    on_step: Callable[[Count], None] | None = None,
) -> tuple[Count, ...]:
    """The count with no quotas, then after each further feature, the hardest to meet first.

    `on_step` is given each count as soon as it is known.
    """
    run = Run(threads, time_limit, progress)
    seed = settle_seed(seed)
    numbers = _numbers(problem, features)
    kept = sorted(numbers)
    coded = canonical_form(problem).coded.only(kept)
    chosen = _only(problem, _names(problem, kept))
    reduced_or_raise(chosen, coded, run)
    order = [kept[place] for place in features_by_hardness(coded)]
    steps: list[Count] = []

    def keep(step: Count) -> None:
        steps.append(step)
        if on_step is not None:
            on_step(step)

    try:
        for end in range(len(order)):
            keep(_count(problem, order[:end], seed, BUDGET / 8, run))
    except NoPanelError:  # Its repair would mend only the features so far.
        raise no_panel(chosen, run) from None
    keep(replace(_count(problem, numbers, seed, BUDGET, run), features=_names(problem, order)))
    return tuple(steps)


def _numbers(problem: Problem, features: Iterable[str] | None) -> list[int]:
    """The engines' numbers for these features, each once."""
    known = {
        fold(problem.features[place]): n
        for n, place in enumerate(canonical_form(problem).feature_order)
    }
    names = [features] if isinstance(features, str) else features
    names = list(problem.features if names is None else names)
    choices = [Message("feature-choice", feature=name) for name in problem.features]
    faults = [
        Fault.of(Message("unknown-feature.to-count", feature=name, choices=choices))
        for name in names
        if fold(name) not in known
    ]
    if faults:
        raise InputError(*faults)
    return list(dict.fromkeys(known[fold(name)] for name in names))


def _names(problem: Problem, numbers: list[int]) -> tuple[str, ...]:
    return tuple(
        problem.features[canonical_form(problem).feature_order[number]] for number in numbers
    )


def _only(problem: Problem, names: tuple[str, ...]) -> Problem:
    """The same people and households with the quotas of these features alone."""
    places = [place for place, feature in enumerate(problem.features) if feature in names]
    kept = [quota.feature in names for quota in problem.quotas]
    return replace(
        problem,
        features=tuple(problem.features[place] for place in places),
        quotas=tuple(quota for quota in problem.quotas if quota.feature in names),
        codes=(np.cumsum(kept) - 1)[problem.codes[:, places]],
    )


def _count(problem: Problem, numbers: list[int], seed: str, budget: float, run: Run) -> Count:
    names = _names(problem, numbers)
    coded = canonical_form(problem).coded.only(numbers)
    problem = _only(problem, names)  # No other feature may be blamed if there is no panel.
    exact = exact_count(coded, run, budget)
    if exact == 0:
        raise no_panel(problem, run)
    if exact is not None:
        digits = math.log10(exact)
        return Count(names, True, exact, digits, digits, digits, None)
    left = reduced_or_raise(problem, coded, run).coded
    if left.features == 0:  # Only households: give the engine one quota that everyone meets.
        zeros = np.zeros((left.people, 1), np.int64)
        seats = np.array([left.size])
        left = replace(left, codes=zeros, feature_of=zeros[0], low=seats, high=seats)
    with announcing_compilation(run):
        planner = Planner(left, None, lambda run: panel_or_raise(problem, left, run))
        digits, margin = estimate_count(planner, seed, run)
    return Count(names, False, None, digits, digits - margin, digits + margin, seed)
