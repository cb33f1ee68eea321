"""Minimise a smooth objective: first on the relaxation, then over mixtures of whole panels."""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.planning.targets.barrier import Region, minimise
from bylot.planning.targets.columns import Mixture, Profiles
from bylot.planning.targets.gap import Record
from bylot.planning.targets.objectives import Objective
from bylot.planning.targets.pricing_oracle import PricingOracle
from bylot.solver.highs import UndecidedError
from bylot.solver.linear import LinearProgram

_ROOM = 1e-8  # Bounds are widened by this, so that any mixture is strictly inside them.
_MOST_ROUNDS = 3000


def relaxed_minimum(
    profiles: Profiles, objective: Objective, panels: IntArray, gap: float, run: Run
) -> tuple[FloatArray, float]:
    """The best chances when quotas need only be met on average, and a bound below any value."""
    from scipy import sparse

    rules = profiles.model.program
    count = profiles.count
    entries = profiles.sizes[rules.columns].astype(np.float64), (rules.rows, rules.columns)
    seats = sparse.csr_array(entries, shape=(len(rules.low), count))
    loose = np.flatnonzero(rules.low < rules.high)
    slack = sparse.eye_array(len(rules.low), format="csc")[:, loose]
    region = Region(
        sparse.hstack([seats, -slack], format="csr"),
        np.where(rules.low < rules.high, 0.0, rules.low),
        np.append(np.zeros(count), rules.low[loose] - _ROOM),
        np.append(rules.most / profiles.sizes + _ROOM, rules.high[loose] + _ROOM),
        np.append(profiles.sizes, np.ones(len(loose))),
        count,
    )
    start = profiles.chances(panels, np.full(len(panels), 1 / len(panels)))
    point = minimise(objective, region, np.append(start, (seats @ start)[loose]), 30.0, gap, run)
    chances = np.minimum(point[:count], 1.0)

    prices, par = _prices(profiles, objective, chances)
    scale = 1e3 / (np.abs(prices).max() + 1e-12)
    program = LinearProgram(rules.low.astype(np.float64), rules.high.astype(np.float64))
    matrix = rules.rows, rules.columns, np.ones(len(rules.rows))
    program.add_columns(prices * scale, rules.most.astype(np.float64), matrix)
    if (solution := program.solve(run)) is None:
        return chances, -np.inf
    return chances, objective.value(chances) - (float((prices * solution[0]).sum()) - par)


def generate_minimum(
    market: PricingOracle,
    objective: Objective,
    start: Mixture,
    cover: IntArray,
    bound: float,
    record: Record,
) -> Mixture:
    """Column generation from a mixture. `cover` seats everyone, and `bound` is below any value."""
    profiles = market.profiles
    run = market.run
    panels = np.vstack([cover, start.panels])
    shares = np.append(np.zeros(len(cover)), start.shares)
    gap = 0.05
    for _ in range(_MOST_ROUNDS):
        stir = min(gap / 20, 0.1)
        shares = (1 - stir) * shares / shares.sum() + stir / len(shares)
        aim = max(gap / 30, record.wanted / 20)
        shares = _best_shares(profiles, objective, Mixture(panels, shares), gap, aim, run)
        mixture = Mixture(panels, shares).trimmed(1e-9)
        chances = profiles.chances(mixture.panels, mixture.shares)
        value = objective.value(chances)
        unit = objective.unit(value)
        prices, par = _prices(profiles, objective, chances)
        if record.report((value - bound) / unit):
            return mixture
        offer = market.offer(prices, mixture, par, 0.99 * record.wanted * unit)
        bound = max(bound, value - (offer.bound - par))
        if record.report((value - bound) / unit):
            return mixture
        best = float(profiles.worth(offer.panels, prices).max(initial=par))
        gap = max(min((best - par) / unit, (value - bound) / unit, gap), record.wanted)
        kept = np.argsort(-shares, kind="stable")[: 2 * profiles.count + 100]
        kept = np.union1d(kept, np.arange(len(cover)))
        panels = np.vstack([panels[kept], offer.panels])
        shares = np.append(shares[kept], np.zeros(len(offer.panels)))
    raise UndecidedError(Message("undecided.stalled", gap=record.gap))


def _prices(
    profiles: Profiles, objective: Objective, chances: FloatArray
) -> tuple[FloatArray, float]:
    """What a seat for each profile takes off the objective, and the worth of these chances."""
    slope = objective.shape(np.maximum(chances, 1e-100)).slope
    return -slope / profiles.sizes, -float((slope * chances).sum())


def _best_shares(
    profiles: Profiles, objective: Objective, start: Mixture, first: float, last: float, run: Run
) -> FloatArray:
    from scipy import sparse

    count = profiles.count
    columns = len(start.panels)
    rows, places, seats = profiles.entries(start.panels)
    gives = sparse.csr_array((seats / profiles.sizes[rows], (rows, places)), shape=(count, columns))
    blocks = [[-sparse.eye_array(count), gives], [None, sparse.csr_array(np.ones((1, columns)))]]
    region = Region(
        sparse.block_array(blocks, format="csr"),
        np.append(np.zeros(count), 1.0),
        np.zeros(count + columns),
        np.full(count + columns, np.inf),
        np.ones(count + columns),
        count,
    )
    point = np.append(gives @ start.shares, start.shares)
    return minimise(objective, region, point, first, last, run)[count:]
