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
from bylot.planning.targets.gap import GapTracker
from bylot.planning.targets.leximin import generate_leximin, relaxation_gap, relaxed_leximin
from bylot.planning.targets.objectives import Distance, Goldilocks, Nash, Objective
from bylot.planning.targets.pricing_oracle import PricingOracle, covering_panels
from bylot.planning.targets.projection import project_onto_hull
from bylot.planning.targets.smooth import generate_minimum, relaxed_minimum
from bylot.procedure.certificate import LEAST_TANGENT, Certificate

GAP = 1e-4
"""What is proved unless the user accepts more."""

SMOOTH: dict[str, Callable[[IntArray, int, int], Objective]] = {
    "nash": lambda sizes, seated, _: Nash(sizes, seated),
    "goldilocks": Goldilocks,
}
"""The smooth objectives, from the profiles' sizes, the number seated and the seats left."""

_FEW_PROFILES = 40  # With so few, a hundredth of the gap costs next to nothing.


@dataclass(frozen=True, slots=True)
class Optimum:
    """A distribution: take a panel by its share, then give each profile's seats out evenly."""

    chances: FloatArray
    """Each person's."""
    gap: float
    """How far from the best it is proved to be, at most."""
    panels: IntArray
    shares: FloatArray
    profiles: IntArray
    """Each person's."""
    witness: FloatArray
    """Each person's entry of `GapTracker.witness`, or 0 if they are in no valid panel."""
    accepted: float
    """The gap at which the search could end."""


Search = Callable[[PricingOracle, IntArray, IntArray, GapTracker], Mixture]
"""Takes an oracle for those who can be seated, their numbers, and panels that seat them all."""


def fairest(
    coded: Coded,
    objective: str,
    start: IntArray,
    gap: float | None,
    run: Run,
    *,
    seated: int = 0,
) -> Optimum:
    """Return the distribution over valid panels whose chances are fairest.

    Parameters
    ----------
    coded : Coded
        The problem.
    objective : {"maximin", "leximin", "nash", "goldilocks"}
        Maximise the lowest chance; or the lowest, then the next lowest and so on; or minimise
        `Nash` or `Goldilocks`. People who are in no valid panel are left out of it.
    start : ndarray of int
        Any valid panel.
    gap : float or None
        The gap to prove. By default it is `GAP`, or a hundredth of that with few profiles.
    run : Run
        The threads, the deadline and the listener. None of them changes the result.
    seated : int
        How many more people, whom presolve has taken out, have a chance of 1.

    Raises
    ------
    TimeLimitError
        At the deadline, with the gap that was proved by then.
    UndecidedError
        If a solver gives up or loses its precision.

    Notes
    -----
    For MaxiMin and LexiMin the gap is a difference of chances: see `relaxation_gap` and
    `generate_leximin`. For the others it is (value - proved lower bound) / `Objective.unit`.
    """

    def search(
        oracle: PricingOracle, _: IntArray, panels: IntArray, tracker: GapTracker
    ) -> Mixture:
        if objective in SMOOTH:
            smooth = SMOOTH[objective](oracle.profiles.sizes, seated, coded.size)
            return _minimum(oracle, smooth, panels, tracker)
        return _leximin(oracle, panels, tracker, lowest_only=objective == "maximin")

    return _optimise(coded, None, start, gap, search, run)


def certificate_of(objective: str, coded: Coded, best: Optimum | None) -> Certificate:
    """What proves a result of `fairest`. With no seat left to decide, there is no result.

    It claims the gap that was accepted and not the one that was reached, which may be too fine for
    another machine's solver to confirm.
    """
    if best is None:
        return Certificate.of(objective, GAP, ())
    firsts = np.unique(coded.profiles(), return_index=True)[1]
    witness = best.witness[firsts]
    if objective in SMOOTH:
        witness = np.clip(witness, LEAST_TANGENT, 1.0)
    return Certificate.of(objective, max(GAP, best.accepted, best.gap), tuple(witness.tolist()))


def among(coded: Coded, people: IntArray) -> Coded:
    """The problem with only these people."""
    homes = number_by_first_seen(coded.households[people])
    return replace(coded, codes=coded.codes[people], households=homes)


def nearest(coded: Coded, targets: FloatArray, start: IntArray, run: Run) -> Optimum:
    """Return the distribution over valid panels whose chances are nearest to people's targets.

    It is `fairest` with the objective `Distance` and the default gap. People share a profile only
    if their targets are equal too.
    """

    def search(
        oracle: PricingOracle, people: IntArray, panels: IntArray, tracker: GapTracker
    ) -> Mixture:
        profiles = oracle.profiles
        by_profile = np.bincount(profiles.of, targets[people]) / profiles.sizes
        return _minimum(oracle, Distance(profiles.sizes, by_profile), panels, tracker)

    _, marks = np.unique(targets, return_inverse=True)
    return _optimise(coded, marks, start, None, search, run)


def _optimise(
    coded: Coded,
    marks: IntArray | None,
    start: IntArray,
    gap: float | None,
    search: Search,
    run: Run,
) -> Optimum:
    """Leave out the people who are in no valid panel, search, and put them back."""
    import scipy.linalg  # noqa: F401  Its BLAS must be loaded before it can be limited.
    from threadpoolctl import threadpool_limits

    everyone = Profiles(coded, marks)
    default_gap = GAP / 100 if everyone.count <= _FEW_PROFILES else GAP
    tracker = GapTracker(gap or default_gap, run)
    try:
        # BLAS's last digits depend on its threads, and the choice of columns on those digits.
        with threadpool_limits(1):
            oracle = PricingOracle(everyone, run)
            panels = covering_panels(oracle, start)
            people = np.flatnonzero(np.isin(everyone.of, everyone.of[panels]))
            if len(people) < coded.people:
                able_marks = None if marks is None else marks[people]
                oracle = PricingOracle(Profiles(among(coded, people), able_marks), run)
            mixture = search(oracle, people, np.searchsorted(people, panels), tracker)
    except TimeLimitError:
        raise TimeLimitError(tracker.out_of_time()) from None
    profiles = oracle.profiles
    chances = np.zeros(coded.people)
    labels = profiles.count + everyone.of
    chances[people] = profiles.chances(mixture.panels, mixture.shares)[profiles.of]
    labels[people] = profiles.of
    witness = np.zeros(coded.people)
    witness[people] = tracker.witness[profiles.of]
    return Optimum(
        chances=np.minimum(chances, 1.0),
        gap=tracker.gap,
        panels=np.sort(people[mixture.panels], axis=1),
        shares=mixture.shares,
        profiles=labels,
        witness=witness,
        accepted=tracker.wanted,
    )


def _leximin(
    oracle: PricingOracle, panels: IntArray, tracker: GapTracker, *, lowest_only: bool
) -> Mixture:
    profiles = oracle.profiles
    relaxed, tracker.witness = relaxed_leximin(profiles, oracle.run)

    def gap_of(chances: FloatArray) -> float:
        return relaxation_gap(chances, relaxed, lowest_only=lowest_only)

    def near_enough(chances: FloatArray) -> bool:
        tracker.report(gap_of(chances))
        return tracker.gap <= _projection_gap(tracker.wanted)

    mixture = project_onto_hull(oracle, relaxed, panels, near_enough)
    if tracker.report(gap_of(profiles.chances(mixture.panels, mixture.shares))):
        return mixture
    panels = profiles.distinct(np.vstack([mixture.panels, panels]))
    return generate_leximin(oracle, panels, relaxed, tracker, lowest_only=lowest_only)


def _minimum(
    oracle: PricingOracle, objective: Objective, panels: IntArray, tracker: GapTracker
) -> Mixture:
    profiles = oracle.profiles
    relaxed, bound = relaxed_minimum(profiles, objective, panels, tracker.wanted / 100, oracle.run)
    tracker.witness = relaxed

    def gap_of(chances: FloatArray) -> float:
        value = objective.value(chances)
        return (value - bound) / objective.unit(value)

    def near_enough(chances: FloatArray) -> bool:
        tracker.report(gap_of(chances))
        if np.abs(chances - relaxed).max() < 1e-7:
            return True
        # The barrier's own point may have a gap, or lie just outside and so have one below 0.
        return tracker.gap <= _projection_gap(tracker.wanted) + max(gap_of(relaxed), 0.0)

    mixture = project_onto_hull(oracle, relaxed, panels, near_enough)
    if tracker.report(gap_of(profiles.chances(mixture.panels, mixture.shares))):
        return mixture
    return generate_minimum(oracle, objective, mixture, panels, bound, tracker)


def _projection_gap(gap: float) -> float:
    """Where the projection stops. It gains two cheap digits, unless the user accepts a wide gap."""
    return gap if gap > GAP else gap / 100
