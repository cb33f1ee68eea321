"""The fairest chances that whole panels can reach, with a distribution that has them.

The relaxation, in which quotas are met on average, is quick and bounds the optimum. Usually a
mixture of panels reaches it. Where none does, column generation finds the true optimum.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded, number_by_first_seen
from bylot.core.errors import TimeLimitError
from bylot.core.progress import Run
from bylot.planning.targets.columns import Mixture, Profiles
from bylot.planning.targets.gap import Record
from bylot.planning.targets.leximin import generate_leximin, relaxation_gap, relaxed_leximin
from bylot.planning.targets.objectives import Distance, Goldilocks, Nash, Objective
from bylot.planning.targets.pricing_oracle import PricingOracle, cover
from bylot.planning.targets.projection import reach
from bylot.planning.targets.smooth import generate_minimum, relaxed_minimum

GAP = 1e-4
"""What is proved unless the user accepts more."""

_FEW_PROFILES = 40  # With so few, a hundredth of the gap costs next to nothing.


@dataclass(frozen=True, slots=True)
class Optimum:
    """Take a panel by its share, then give each profile's seats to its people evenly."""

    chances: FloatArray
    """Of each person."""
    gap: float
    panels: IntArray
    shares: FloatArray
    profiles: IntArray
    """Of each person."""


Search = Callable[[PricingOracle, IntArray, IntArray, Record], Mixture]
"""From a market of the people who can be seated, their numbers, and panels that seat them all."""


def fairest(
    coded: Coded,
    objective: str,
    start: IntArray,
    gap: float | None,
    run: Run,
    *,
    seated: int = 0,
) -> Optimum:
    """The optimum of "leximin", "maximin", "nash" or "goldilocks", from any valid panel.

    `seated` more people, whom presolve has taken out, have a chance of 1.
    """
    smooth: dict[str, Callable[[IntArray], Objective]] = {
        "nash": lambda sizes: Nash(sizes, seated),
        "goldilocks": lambda sizes: Goldilocks(sizes, seated, coded.size),
    }

    def search(market: PricingOracle, _: IntArray, panels: IntArray, record: Record) -> Mixture:
        if objective in smooth:
            return _minimum(market, smooth[objective](market.profiles.sizes), panels, record)
        return _leximin(market, panels, record, lowest_only=objective == "maximin")

    return _optimise(coded, None, start, gap, search, run)


def nearest(coded: Coded, targets: FloatArray, start: IntArray, run: Run) -> Optimum:
    """The reachable chances at the least Euclidean distance from these people's targets."""

    def search(
        market: PricingOracle, people: IntArray, panels: IntArray, record: Record
    ) -> Mixture:
        profiles = market.profiles
        aims = np.bincount(profiles.of, targets[people]) / profiles.sizes
        return _minimum(market, Distance(profiles.sizes, aims), panels, record)

    return _optimise(coded, np.unique(targets, return_inverse=True)[1], start, None, search, run)


def _optimise(
    coded: Coded,
    marks: IntArray | None,
    start: IntArray,
    gap: float | None,
    search: Search,
    run: Run,
) -> Optimum:
    import scipy.linalg  # noqa: F401  Its BLAS must be loaded before it can be limited.
    from threadpoolctl import threadpool_limits

    everyone = Profiles(coded, marks)
    record = Record(gap or GAP / (100 if everyone.count <= _FEW_PROFILES else 1), run)
    try:
        # BLAS's last digits depend on its threads, and the choice of columns on those digits.
        with threadpool_limits(1):
            market = PricingOracle(everyone, run)
            panels = cover(market, start)
            people = np.flatnonzero(np.isin(everyone.of, everyone.of[panels]))
            if len(people) < coded.people:
                homes = number_by_first_seen(coded.households[people])
                able = replace(coded, codes=coded.codes[people], households=homes)
                market = PricingOracle(
                    Profiles(able, None if marks is None else marks[people]), run
                )
            mixture = search(market, people, np.searchsorted(people, panels), record)
    except TimeLimitError:
        raise TimeLimitError(record.out_of_time()) from None
    profiles = market.profiles
    chances = np.zeros(coded.people)
    labels = profiles.count + everyone.of
    chances[people] = profiles.chances(mixture.panels, mixture.shares)[profiles.of]
    labels[people] = profiles.of
    found = np.sort(people[mixture.panels], axis=1)
    return Optimum(np.minimum(chances, 1.0), record.gap, found, mixture.shares, labels)


def _leximin(
    market: PricingOracle, panels: IntArray, record: Record, *, lowest_only: bool
) -> Mixture:
    profiles = market.profiles
    target = relaxed_leximin(profiles, market.run)

    def gap_of(chances: FloatArray) -> float:
        return relaxation_gap(chances, target, lowest_only=lowest_only)

    def settled(chances: FloatArray) -> bool:
        record.report(gap_of(chances))
        return record.gap <= _polished(record.wanted)

    mixture = reach(market, target, panels, settled)
    if record.report(gap_of(profiles.chances(mixture.panels, mixture.shares))):
        return mixture
    panels = profiles.distinct(np.vstack([mixture.panels, panels]))
    return generate_leximin(market, panels, target, record, lowest_only=lowest_only)


def _minimum(
    market: PricingOracle, objective: Objective, panels: IntArray, record: Record
) -> Mixture:
    profiles = market.profiles
    target, bound = relaxed_minimum(profiles, objective, panels, record.wanted / 100, market.run)

    def gap_of(chances: FloatArray) -> float:
        value = objective.value(chances)
        return (value - bound) / objective.unit(value)

    def settled(chances: FloatArray) -> bool:
        record.report(gap_of(chances))
        near = np.abs(chances - target).max() < 1e-7
        # The target may lie a hair outside the relaxation, and so have a gap below 0.
        return bool(near) or record.gap <= _polished(record.wanted) + max(gap_of(target), 0.0)

    mixture = reach(market, target, panels, settled)
    if record.report(gap_of(profiles.chances(mixture.panels, mixture.shares))):
        return mixture
    return generate_minimum(market, objective, mixture, panels, bound, record)


def _polished(gap: float) -> float:
    """Where reaching stops. The last digits are cheap, unless the user has asked for haste."""
    return gap if gap > GAP else gap / 100
