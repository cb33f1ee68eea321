"""Choose each stage's floor: as high as it can be while the rare branches stay rare."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.progress import Run
from bylot.planning.tries.tilt import round_to_bits
from bylot.procedure.tries.branches import MainBranch, Proposal, RareBranch, build_rares
from bylot.procedure.tries.cells import VARIANCE_UNITS, Cells, cells_before
from bylot.procedure.tries.engine import Engine
from bylot.procedure.tries.limits import MOST_STAGES, RARE_ROOM, LimitError
from bylot.procedure.tries.plan import Plan, Stage

_RARE_SHARE = 0.3  # The weight of all rare branches, as a share of the main one's.
_LEAST_GAIN = 1.12
_LARGEST_EXPONENT = 499.0  # Of λ·F, which keeps floors and decays within their limits.
_RATES = np.array([0.1, 0.25, 0.5, 1, 1.5, 2.2, 3, 4, 5.5, 7, 9, 12, 16])  # Candidates for λ.


def add_stages(
    proposal: Proposal, plan: Plan, values: list[int], entries: float, run: Run
) -> Engine:
    """An engine that splits on those of `values` that pay, with rare tables of about `entries`."""
    values = values[:MOST_STAGES]
    while True:
        try:
            return _staged(proposal, plan, values, entries, run)
        except LimitError:  # An engine without stages passes no limit that its trunk kept.
            values = values[: len(values) // 2]


def _staged(proposal: Proposal, plan: Plan, values: list[int], entries: float, run: Run) -> Engine:
    coded = proposal.coded
    while True:
        main = MainBranch(proposal, values)
        if not values:
            return Engine(plan, main, [])
        plan = replace(plan, rare_axes=_rare_axes(main, plan, entries))
        # The rare tables hold quotas of their own, which lightens them by about this much.
        probe = replace(plan, stages=(Stage(values[0], 0, 1.0),))
        lighter = RareBranch(main, probe, 0, RARE_ROOM, run).table.log_total
        curves = [_tail(main.cells, stage, coded.size) + lighter for stage in range(len(values))]
        ceilings = [main.ceiling(stage).at for stage in range(len(values))]
        rates = np.tile(_RATES, (len(values), 1))
        floors, picks = _balance(np.array(curves), rates, ceilings, proposal.table.log_total)
        gains = [
            ceiling(0) / ceiling(floor) for ceiling, floor in zip(ceilings, floors, strict=True)
        ]
        if min(gains) >= _LEAST_GAIN:
            break
        values = [value for value, gain in zip(values, gains, strict=True) if gain >= _LEAST_GAIN]

    decays = [round_to_bits(math.exp(-rate / VARIANCE_UNITS), 16) for rate in _RATES[picks]]
    plan = replace(plan, stages=tuple(map(Stage, values, floors.tolist(), decays)))
    rares = build_rares(main, plan, run)
    totals = np.array([[rare.table.log_total] for rare in rares])
    rates = -np.log(decays)[:, None] * VARIANCE_UNITS
    floors, _ = _balance(totals, rates, ceilings, proposal.table.log_total)
    plan = replace(plan, stages=tuple(map(Stage, values, floors.tolist(), decays)))
    return Engine(plan, main, rares)


def _rare_axes(main: MainBranch, plan: Plan, entries: float) -> int:
    """How many axes fit in the rare tables, all together."""
    coded = main.proposal.coded
    stages = len(main.stages.value)
    layers = sum(len(cells_before(main.cells, stage)) for stage in range(stages))
    size = layers * main.proposal.table.layers.rows.mean() * (plan.seats_modulus or coded.size + 1)
    size *= main.proposal.factors.lanes.states
    lengths = [float(axis.modulus or coded.high[axis.value] + 1) for axis in plan.axes]
    return int((1.3 * size * np.cumprod(lengths) <= entries).sum())


def _tail(cells: Cells, stage: int, size: int) -> FloatArray:
    """For each λ, about the logarithm of the mean of exp(−λ·V) over sets of `size` people."""
    chosen = cells_before(cells, stage)
    lengths = np.diff(cells.offset)[chosen]
    starts = np.cumsum(lengths) - lengths
    seats = np.arange(lengths.sum()) - np.repeat(starts, lengths)
    places = np.repeat(cells.offset[chosen], lengths) + seats
    variance = cells.variance[places] * np.repeat(cells.divides[chosen] == stage, lengths)
    logs = np.log(cells.law[places] + 1e-300) - _RATES[:, None] * (variance / VARIANCE_UNITS)
    # A saddle point in the number of seats stands in for the exact coefficient.
    shift = np.zeros((len(_RATES), 1))
    for _ in range(5):
        tilted = logs + shift * seats
        peaks = np.maximum.reduceat(tilted, starts, axis=1)
        terms = np.exp(tilted - np.repeat(peaks, lengths, axis=1))
        total, first, second = (np.add.reduceat(terms * seats**n, starts, axis=1) for n in range(3))
        tail: FloatArray = (peaks + np.log(total)).sum(axis=1) - shift[:, 0] * size
        spread = (second / total - (first / total) ** 2).sum(axis=1) + 1e-9
        shift += np.clip((size - (first / total).sum(axis=1)) / spread, -1, 1)[:, None]
    return tail


def _balance(
    log_totals: FloatArray,
    rates: FloatArray,
    ceilings: Sequence[Callable[[int], float]],
    log_table: float,
) -> tuple[IntArray, IntArray]:
    """The floors at which the rare branches have their share, and which λ gives each."""
    stages = len(ceilings)

    def floors_for(log_main: float) -> tuple[IntArray, IntArray]:
        room = log_main + math.log(_RARE_SHARE / stages) - log_totals
        heights = np.minimum(room, _LARGEST_EXPONENT) / rates * VARIANCE_UNITS
        return np.maximum(heights.max(axis=1), 0).astype(np.int64), heights.argmax(axis=1)

    # A lighter main branch lowers the floors, which makes it heavier: bisect for the balance.
    low = log_table - 4.0 * stages - 1
    high = log_table
    while high - low > 0.15:
        middle = (low + high) / 2
        floors = floors_for(middle)[0].tolist()
        reached = log_table + sum(math.log(at(n)) for at, n in zip(ceilings, floors, strict=True))
        low, high = (middle, high) if reached > middle else (low, middle)
    return floors_for(low)
