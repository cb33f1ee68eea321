"""Choose each stage's variance threshold: as high as it can be while the rare branches stay rare.

Notes
-----
A higher threshold F lowers the stage's H, and so the main branch's mass, total × Π H. It raises the
mass of the stage's rare branch, which is its total × exp(λ × F) for the decay d = exp(−λ). That is
a Chernoff bound on the weight of the sets with V < F, so the best λ is the one that allows the
highest F. Here λ is for a whole unit of variance.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.progress import Run
from bylot.planning.tries.importance import log_total
from bylot.planning.tries.tilt import round_to_bits
from bylot.procedure.tries.branches import MainBranch, Proposal, RareBranch, build_rares
from bylot.procedure.tries.cells import VARIANCE_UNITS, Cells, cells_before
from bylot.procedure.tries.engine import Engine
from bylot.procedure.tries.limits import MOST_STAGES, RARE_ROOM, LimitError
from bylot.procedure.tries.plan import Stage, TriesPlan

_RARE_SHARE = 0.3  # The weight of all rare branches, as a share of the main one's.
_LEAST_GAIN = 1.12  # A stage is dropped unless its threshold lowers its H by this factor.
_LARGEST_EXPONENT = 499.0  # Of λ·F, which keeps thresholds and decays within their limits.
_RATES = np.array([0.1, 0.25, 0.5, 1, 1.5, 2.2, 3, 4, 5.5, 7, 9, 12, 16])  # Candidates for λ.
_DECAY_BITS = 16  # Few enough that machines whose `exp` differs nearly always agree on the plan.
_TABLE_GROWTH = 1.3  # About how much larger rare tables are than a count of their cells suggests.
_SADDLE_STEPS = 5
_LARGEST_LOG_GAIN = 4.0  # Of one stage, as far as the bisection looks.
_TOLERANCE = 0.15  # In the logarithm of the main mass.


def add_stages(
    proposal: Proposal, plan: TriesPlan, values: list[int], entries: float, run: Run
) -> Engine:
    """An engine that splits on those of `values` that pay, with rare tables of about `entries`."""
    values = values[:MOST_STAGES]
    while True:
        try:
            return _staged(proposal, plan, values, entries, run)
        except LimitError:  # An engine without stages passes no limit that its proposal kept.
            values = values[: len(values) // 2]


def _staged(
    proposal: Proposal, plan: TriesPlan, values: list[int], entries: float, run: Run
) -> Engine:
    """Drop stages and choose decays by estimated totals, then set thresholds by the true ones."""
    coded = proposal.coded
    while True:
        main = MainBranch(proposal, values)
        if not values:
            return Engine(plan, main, [])
        plan = replace(plan, rare_axes=_rare_axes(main, plan, entries))
        # The rare tables hold quotas of their own, which lightens them by about this much.
        probe = replace(plan, stages=(Stage(values[0], 0, 1.0),))
        lighter = log_total(RareBranch(main, probe, 0, RARE_ROOM, run).table)
        curves = [
            _log_laplace(main.cells, stage, coded.size) + lighter for stage in range(len(values))
        ]
        bounds = [main.bound(stage).at for stage in range(len(values))]
        rates = np.tile(_RATES, (len(values), 1))
        thresholds, chosen_rates = _balance(
            np.array(curves), rates, bounds, log_total(proposal.table)
        )
        gains = [
            bound(0) / bound(threshold) for bound, threshold in zip(bounds, thresholds, strict=True)
        ]
        if min(gains) >= _LEAST_GAIN:
            break
        values = [value for value, gain in zip(values, gains, strict=True) if gain >= _LEAST_GAIN]

    decays = [
        round_to_bits(math.exp(-rate / VARIANCE_UNITS), _DECAY_BITS)
        for rate in _RATES[chosen_rates]
    ]
    plan = replace(plan, stages=tuple(map(Stage, values, thresholds.tolist(), decays)))
    rares = build_rares(main, plan, run)
    totals = np.array([[log_total(rare.table)] for rare in rares])
    rates = -np.log(decays)[:, None] * VARIANCE_UNITS
    thresholds, _ = _balance(totals, rates, bounds, log_total(proposal.table))
    plan = replace(plan, stages=tuple(map(Stage, values, thresholds.tolist(), decays)))
    return Engine(plan, main, rares)


def _rare_axes(main: MainBranch, plan: TriesPlan, entries: float) -> int:
    """How many axes fit in the rare tables, all together."""
    coded = main.proposal.coded
    stages = len(main.stages.value)
    layers = sum(len(cells_before(main.cells, stage)) for stage in range(stages))
    size = layers * main.proposal.table.layers.rows.mean() * (plan.seats_modulus or coded.size + 1)
    size *= main.proposal.factors.household_bits.states
    lengths = [float(axis.modulus or coded.high[axis.value] + 1) for axis in plan.axes]
    return int((_TABLE_GROWTH * size * np.cumprod(lengths) <= entries).sum())


def _log_laplace(cells: Cells, stage: int, size: int) -> FloatArray:
    """For each λ, about the logarithm of the mean of exp(−λ·V) over sets of `size` people."""
    chosen = cells_before(cells, stage)
    lengths = np.diff(cells.offset)[chosen]
    starts = np.cumsum(lengths) - lengths
    seats = np.arange(lengths.sum()) - np.repeat(starts, lengths)
    places = np.repeat(cells.offset[chosen], lengths) + seats
    variance = cells.variance[places] * np.repeat(cells.divided_by[chosen] == stage, lengths)
    logs = np.log(cells.weight[places] + 1e-300) - _RATES[:, None] * (variance / VARIANCE_UNITS)
    # A saddle point in the number of seats stands in for the exact coefficient.
    shift = np.zeros((len(_RATES), 1))
    for _ in range(_SADDLE_STEPS):
        tilted = logs + shift * seats
        peaks = np.maximum.reduceat(tilted, starts, axis=1)
        terms = np.exp(tilted - np.repeat(peaks, lengths, axis=1))
        total = np.add.reduceat(terms, starts, axis=1)
        mean = np.add.reduceat(terms * seats, starts, axis=1) / total
        mean_square = np.add.reduceat(terms * seats**2, starts, axis=1) / total
        transform: FloatArray = (peaks + np.log(total)).sum(axis=1) - shift.ravel() * size
        seats_variance = (mean_square - mean**2).sum(axis=1) + 1e-9
        shift += np.clip((size - mean.sum(axis=1)) / seats_variance, -1, 1)[:, None]
    return transform


def _balance(
    log_totals: FloatArray,
    rates: FloatArray,
    bounds: Sequence[Callable[[int], float]],
    log_table: float,
) -> tuple[IntArray, IntArray]:
    """The thresholds at which the rare branches have their share, and which λ gives each.

    Parameters
    ----------
    log_totals, rates : FloatArray
        By stage and candidate: the logarithm of the rare table's total, and λ.
    bounds : sequence of callable
        H of each stage, as a function of its threshold.
    log_table : float
        The logarithm of the main table's total.
    """
    stages = len(bounds)

    def thresholds_for(log_main: float) -> tuple[IntArray, IntArray]:
        room = log_main + math.log(_RARE_SHARE / stages) - log_totals
        highest = np.minimum(room, _LARGEST_EXPONENT) / rates * VARIANCE_UNITS
        return np.maximum(highest.max(axis=1), 0).astype(np.int64), highest.argmax(axis=1)

    # A lighter main branch lowers the thresholds, which makes it heavier: bisect for the balance.
    low = log_table - _LARGEST_LOG_GAIN * stages - 1
    high = log_table
    while high - low > _TOLERANCE:
        middle = (low + high) / 2
        thresholds, _ = thresholds_for(middle)
        pairs = zip(bounds, thresholds.tolist(), strict=True)
        if log_table + sum(math.log(bound(threshold)) for bound, threshold in pairs) > middle:
            low = middle
        else:
            high = middle
    return thresholds_for(low)
