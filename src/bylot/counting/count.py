"""How many panels there are."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from bylot.core.canonical.coded import Coded
from bylot.core.canonical.folding import fold
from bylot.core.canonical.form import canonical_form
from bylot.core.canonical.randomness import settle_seed
from bylot.core.errors import InputError, NoPanelError
from bylot.core.kernels import announcing_compilation
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.progress import Progress, Run
from bylot.core.results import Count
from bylot.counting.estimate import estimate_by_the_quicker
from bylot.counting.exact.count import BUDGET, exact_count
from bylot.planning.engines import unknown_procedure
from bylot.planning.existence import no_panel, panel_or_raise, reduced_or_raise
from bylot.planning.tries.normal_approximation import NormalApproximation
from bylot.planning.tries.tilt import fit_tilt

_QUICK = BUDGET / 8


class _Sampling(NamedTuple):
    """What only an estimate uses."""

    seed: str
    procedure: str | None
    most_seconds: float = math.inf


def count(
    problem: Problem,
    features: Iterable[str] | None = None,
    *,
    seed: str | None = None,
    procedure: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Count:
    """Count the panels that meet the quotas and have at most one person of each household.

    The count is exact where that takes a few seconds at most. Otherwise it is an estimate, with a
    95% interval within ±0.1 in log10.

    Parameters
    ----------
    problem : Problem
        The pool, the quotas and the number of seats.
    features : iterable of str, optional
        The features whose quotas must be met, in any letter case. By default, all of them.
    seed : str, optional
        Makes an estimate repeatable. By default one is taken from the operating system. An exact
        count uses none.
    procedure : str, optional
        The engine of an estimate: "bylot-1" or "bylot-2". By default their forecasts decide.
    threads : int, optional
        How many threads may work. By default, one for each core. It never changes the result.
    time_limit : float, optional
        Seconds after which to give up. It never turns an exact count into an estimate.
    progress : callable, optional
        Called with a `Progress` from time to time.

    Returns
    -------
    Count
        The count's logarithm and its interval, whether it is exact, and if so every digit.

    Raises
    ------
    InputError
        If a feature or the procedure is unknown, or `threads` or `time_limit` is out of range.
    NoPanelError
        If the count is 0. It explains and repairs the quotas of `features` alone.
    TimeLimitError
        If the time limit comes first.

    See Also
    --------
    count_steps : The count after each further feature.

    Notes
    -----
    An exact count is by dynamic programming, as in section 3.1 of de Azevedo and Gölz, "Maximally
    Random Sortition", or by enumeration in a small pool. An estimate is by importance sampling
    from the table, or by sequential Monte Carlo on the tree.

    Examples
    --------
    With no quotas, any 40 people are a panel:

    >>> import math
    >>> bylot.count(problem, []).count == math.comb(len(problem.ids), 40)
    True

    >>> found = bylot.count(problem, ["gender"])
    >>> found.exact, round(found.log10, 1)
    (True, 49.1)
    """
    run = Run(threads, time_limit, progress)
    sampling = _sampling(seed, procedure)
    return _count(problem, _feature_numbers(problem, features), sampling, BUDGET, run)


def quick_count(problem: Problem, seed: str, run: Run, most_seconds: float) -> Count:
    """As `count` with all the features, but exact only where that is as quick as an estimate.

    `most_seconds` is as for `estimate_by_the_quicker`.
    """
    sampling = _Sampling(seed, None, most_seconds)
    return _count(problem, _feature_numbers(problem, None), sampling, _QUICK, run)


def count_steps(
    problem: Problem,
    features: Iterable[str] | None = None,
    *,
    seed: str | None = None,
    procedure: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    on_step: Callable[[Count], None] | None = None,
) -> tuple[Count, ...]:
    """Count the panels with no quotas, then after each further feature, the hardest to meet first.

    Parameters
    ----------
    problem : Problem
        The pool, the quotas and the number of seats.
    features : iterable of str, optional
        The features to add, in any order and letter case. By default, all of them.
    seed, procedure, threads, time_limit, progress : optional
        As for `count`. The time limit is for all the steps together.
    on_step : callable, optional
        Called with each `Count` as soon as it is known.

    Returns
    -------
    tuple of Count
        One more than there are features. The `features` of each are those added so far, in order.
        The last has the figures that `count` gives for the same seed. The others get less time
        for an exact count, so they are estimates more often.

    Raises
    ------
    InputError, NoPanelError, TimeLimitError
        As for `count`.

    Notes
    -----
    Each next feature is the one that leaves the fewest panels, as judged by a normal
    approximation of the count.

    Examples
    --------
    >>> for step in bylot.count_steps(problem, ["gender", "age"]):
    ...     print(step.features, round(step.log10, 1))
    () 50.0
    ('age',) 46.8
    ('age', 'gender') 46.0
    """
    run = Run(threads, time_limit, progress)
    sampling = _sampling(seed, procedure)
    numbers = _feature_numbers(problem, features)
    kept = sorted(numbers)
    coded = canonical_form(problem).coded.only(kept)
    chosen = _with_features(problem, _feature_names(problem, kept))
    reduced_or_raise(chosen, coded, run)
    order = [kept[place] for place in _by_hardness(coded)]
    steps: list[Count] = []

    def keep(step: Count) -> None:
        steps.append(step)
        if on_step is not None:
            on_step(step)

    try:
        for end in range(len(order)):
            keep(_count(problem, order[:end], sampling, _QUICK, run))
    except NoPanelError:  # Its repair would mend only the features so far.
        raise no_panel(chosen, run) from None
    last = _count(problem, numbers, sampling, BUDGET, run)
    keep(replace(last, features=_feature_names(problem, order)))
    return tuple(steps)


def _sampling(seed: str | None, procedure: str | None) -> _Sampling:
    if faults := unknown_procedure(procedure):
        raise InputError(*faults)
    return _Sampling(settle_seed(seed), procedure)


def _feature_numbers(problem: Problem, features: Iterable[str] | None) -> list[int]:
    """The engines' numbers for these features, each once."""
    order = canonical_form(problem).feature_order
    known = {fold(problem.features[place]): number for number, place in enumerate(order)}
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


def _feature_names(problem: Problem, numbers: list[int]) -> tuple[str, ...]:
    order = canonical_form(problem).feature_order
    return tuple(problem.features[order[number]] for number in numbers)


def _with_features(problem: Problem, names: tuple[str, ...]) -> Problem:
    """The same people and households with the quotas of these features alone."""
    places = [place for place, feature in enumerate(problem.features) if feature in names]
    kept = [quota.feature in names for quota in problem.quotas]
    return replace(
        problem,
        features=tuple(problem.features[place] for place in places),
        quotas=tuple(quota for quota in problem.quotas if quota.feature in names),
        codes=(np.cumsum(kept) - 1)[problem.codes[:, places]],
    )


def _count(
    problem: Problem, numbers: list[int], sampling: _Sampling, budget: float, run: Run
) -> Count:
    names = _feature_names(problem, numbers)
    coded = canonical_form(problem).coded.only(numbers)
    problem = _with_features(problem, names)  # No other feature may be blamed if there is no panel.
    exact = exact_count(coded, run, budget)
    if exact == 0:
        raise no_panel(problem, run)
    if exact is not None:
        log10 = math.log10(exact)
        return Count(
            features=names,
            exact=True,
            count=exact,
            log10=log10,
            log10_low=log10,
            log10_high=log10,
            seed=None,
        )
    left = reduced_or_raise(problem, coded, run).coded
    if left.features == 0:  # Only households: give the engine one quota that everyone meets.
        zeros = np.zeros((left.people, 1), np.int64)
        seats = np.array([left.size])
        left = replace(left, codes=zeros, feature_of=np.zeros(1, np.int64), low=seats, high=seats)
    ensure_feasible = partial(panel_or_raise, problem, left)
    with announcing_compilation(run):
        log10, margin = estimate_by_the_quicker(
            left,
            None,
            ensure_feasible,
            sampling.procedure,
            sampling.seed,
            run,
            sampling.most_seconds,
        )
    return Count(
        features=names,
        exact=False,
        count=None,
        log10=log10,
        log10_low=log10 - margin,
        log10_high=log10 + margin,
        seed=sampling.seed,
    )


def _by_hardness(coded: Coded) -> list[int]:
    """The features, each the one that seems to leave the fewest panels after those before it."""
    order: list[int] = []
    left = list(range(coded.features))
    while len(left) > 1:
        order.append(min(left, key=lambda feature: _rough_log_count(coded.only([*order, feature]))))
        left.remove(order[-1])
    return order + left


def _rough_log_count(coded: Coded) -> float:
    """Return a saddle-point approximation of the natural logarithm of the number of panels.

    Notes
    -----
    Under the tilt θ, each person is seated independently with a chance p. The count is about::

        product of 1 / (1 - p)  *  exp(-θ · bounds)  *  acceptance

    where `bounds` has the number of seats and each quota's minimum if its θ is positive, or else
    its maximum. The acceptance is the normal approximation of the chance that a try is kept.
    """
    tilt = fit_tilt(coded, np.zeros(coded.people), np.arange(coded.people))
    theta = tilt.theta[:-1]
    seats_theta = tilt.theta[-1]
    normal = NormalApproximation(coded, tilt)
    total = -np.log1p(-np.minimum(tilt.chances, 1 - 1e-15)).sum() - coded.size * seats_theta
    total -= (theta * np.where(theta > 0, coded.low, coded.high)).sum()
    costs = [normal.enforce(int(value))[0] for value in np.flatnonzero(coded.counts())]
    return float(total - sum(costs) - 0.5 * np.log1p(2 * np.pi * normal.seats_variance))
