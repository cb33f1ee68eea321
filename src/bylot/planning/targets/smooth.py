"""Minimise a smooth objective: first on the relaxation, then over mixtures of whole panels."""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.planning.targets.barrier import Region, minimise
from bylot.planning.targets.columns import Mixture, Profiles
from bylot.planning.targets.gap import GapTracker
from bylot.planning.targets.objectives import Objective
from bylot.planning.targets.pricing_oracle import PricingOracle
from bylot.procedure.certificate import LEAST_TANGENT
from bylot.solver.highs import UndecidedError
from bylot.solver.linear import relaxation_of

_ROOM = 1e-8  # Bounds are widened by this, so that any mixture is strictly inside them.
_MOST_ROUNDS = 3000


def relaxed_minimum(
    profiles: Profiles, objective: Objective, panels: IntArray, gap: float, run: Run
) -> tuple[FloatArray, float]:
    """Minimise the objective when quotas and households need only be met on average.

    Parameters
    ----------
    profiles : Profiles
        The problem.
    objective : Objective
        The function f of the profiles' chances.
    panels : ndarray of int
        Valid panels that between them seat every profile. Their mean is the starting point.
    gap : float
        How nearly to solve it, in the objective's unit.
    run : Run
        The deadline.

    Returns
    -------
    chances : ndarray of float
        The point π that the barrier method found.
    bound : float
        No distribution over valid panels has a lower value.

    Notes
    -----
    Since f is convex, every x has ``f(x) >= f(π) + gradient(π) · (x - π)``. The bound is the least
    of the right side over the relaxation, which a linear program finds. It is true however far π
    is from the optimum.
    """
    from scipy import sparse

    rules = profiles.model.program
    count = profiles.count
    sizes = profiles.sizes[rules.columns].astype(np.float64)
    seats = sparse.csr_array((sizes, (rules.rows, rules.columns)), shape=(len(rules.low), count))
    # The variables are the chances, then the sum of each row that is not an equation.
    loose = np.flatnonzero(rules.low < rules.high)
    slack = sparse.eye_array(len(rules.low), format="csc")[:, loose]
    region = Region(
        matrix=sparse.hstack([seats, -slack], format="csr"),
        right=np.where(rules.low < rules.high, 0.0, rules.low),
        low=np.append(np.zeros(count), rules.low[loose] - _ROOM),
        high=np.append(rules.most / profiles.sizes + _ROOM, rules.high[loose] + _ROOM),
        weights=np.append(profiles.sizes, np.ones(len(loose))),
        arguments=count,
    )
    start = profiles.chances(panels, np.full(len(panels), 1 / len(panels)))
    point = np.append(start, (seats @ start)[loose])
    point = minimise(objective, region, point, first_gap=30.0, last_gap=gap, run=run)
    chances = np.minimum(point[:count], 1.0)

    prices, threshold = _prices(profiles, objective, chances)
    scale = 1e3 / (np.abs(prices).max() + 1e-12)
    solution = relaxation_of(rules, gains=prices * scale).solve(run)
    if solution is None:
        return chances, -np.inf
    most_worth = float((prices * solution.values).sum())
    return chances, objective.value(chances) - (most_worth - threshold)


def generate_minimum(
    oracle: PricingOracle,
    objective: Objective,
    start: Mixture,
    cover: IntArray,
    bound: float,
    tracker: GapTracker,
) -> Mixture:
    """Return the mixture of valid panels that minimises the objective, by column generation.

    Parameters
    ----------
    oracle : PricingOracle
        The source of columns.
    objective : Objective
        The function f of the profiles' chances.
    start : Mixture
        Where to start.
    cover : ndarray of int
        Valid panels that between them seat every profile. They are never dropped.
    bound : float
        A value below which f is already known not to go.
    tracker : GapTracker
        Has the gap that is wanted, and gets the one that is proved.

    Notes
    -----
    Each round finds the best shares of the known panels, with chances π, and prices the seats by
    minus the gradient there. Since f is convex, every distribution's value is at least::

        f(π) - (the most that any valid panel is worth - the worth of π)

    which is the bound of the Frank-Wolfe method. The gap is f(π) less the best such bound, in the
    objective's unit.
    """
    profiles = oracle.profiles
    run = oracle.run
    panels = np.vstack([cover, start.panels])
    shares = np.append(np.zeros(len(cover)), start.shares)
    gap = 0.05
    for _ in range(_MOST_ROUNDS):
        # The barrier method must start where every panel has a share.
        uniform_share = min(gap / 20, 0.1)
        shares = (1 - uniform_share) * shares / shares.sum() + uniform_share / len(shares)
        last_gap = max(gap / 30, tracker.wanted / 20)
        shares = _best_shares(profiles, objective, Mixture(panels, shares), gap, last_gap, run)
        mixture = Mixture(panels, shares).trimmed(1e-9)
        chances = profiles.chances(mixture.panels, mixture.shares)
        value = objective.value(chances)
        unit = objective.unit(value)
        prices, threshold = _prices(profiles, objective, chances)
        if tracker.report((value - bound) / unit):
            return mixture
        priced = oracle.find_columns(prices, mixture, threshold, 0.99 * tracker.wanted * unit)
        proved = value - (priced.bound - threshold)
        if proved > bound:
            bound = proved
            tracker.witness = chances
        if tracker.report((value - bound) / unit):
            return mixture
        best = float(profiles.worth(priced.panels, prices).max(initial=threshold))
        gap = max(min((best - threshold) / unit, (value - bound) / unit, gap), tracker.wanted)
        kept = np.argsort(-shares, kind="stable")[: 2 * profiles.count + 100]
        kept = np.union1d(kept, np.arange(len(cover)))
        panels = np.vstack([panels[kept], priced.panels])
        shares = np.append(shares[kept], np.zeros(len(priced.panels)))
    raise UndecidedError(Message("undecided.stalled", gap=tracker.gap))


def _prices(
    profiles: Profiles, objective: Objective, chances: FloatArray
) -> tuple[FloatArray, float]:
    """What a seat for each profile takes off the objective, and the worth of these chances."""
    gradient = objective.derivatives(np.maximum(chances, LEAST_TANGENT)).gradient
    return -gradient / profiles.sizes, -float((gradient * chances).sum())


def _best_shares(
    profiles: Profiles,
    objective: Objective,
    start: Mixture,
    first_gap: float,
    last_gap: float,
    run: Run,
) -> FloatArray:
    """The best shares of these panels. The variables are the chances, then the shares."""
    from scipy import sparse

    count = profiles.count
    columns = len(start.panels)
    matrix = profiles.seat_matrix(start.panels)
    entries = matrix.seats / profiles.sizes[matrix.rows]
    chance_matrix = sparse.csr_array((entries, (matrix.rows, matrix.columns)), (count, columns))
    blocks = [
        [-sparse.eye_array(count), chance_matrix],
        [None, sparse.csr_array(np.ones((1, columns)))],
    ]
    region = Region(
        matrix=sparse.block_array(blocks, format="csr"),
        right=np.append(np.zeros(count), 1.0),
        low=np.zeros(count + columns),
        high=np.full(count + columns, np.inf),
        weights=np.ones(count + columns),
        arguments=count,
    )
    point = np.append(chance_matrix @ start.shares, start.shares)
    return minimise(objective, region, point, first_gap, last_gap, run)[count:]
