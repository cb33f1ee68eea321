"""Choose the axes of a slow table by measuring them on the tries of smaller tables.

Among few people the counts are far from normal, so the model of `layout` misjudges axes, moduli and
tilts. That matters little to a quick draw, and measuring would take longer than the draw does.
"""

import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from bylot.core.arrays import FloatArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.planning.tries.measured_tilt import refit_tilt
from bylot.planning.tries.table_sample import Counts, TableSample, WeightedSets, taken_count
from bylot.procedure.tries.branches import build_proposal
from bylot.procedure.tries.cells import root_labels
from bylot.procedure.tries.factors import Factors, last_value, tilt_factors
from bylot.procedure.tries.plan import Axis, TriesPlan

_FRESH_SAMPLE_SIZE = 1500  # A smaller effective size calls for tries of the present table.
_LEAST_SAMPLE_SIZE = 50  # With less even then, no axis can be judged.
_SIZE_PRICES = (0.7, 0.9, 0.5)  # The least log-gain that is worth a unit of log-growth.
_LEAST_GAIN = 0.05
_LENGTHS = 10  # The most that are tried for one value, from the shortest that its quota allows.
_LAST_TWO = 40  # With room to grow by less than this, the last two axes are chosen together.


class _Grown(NamedTuple):
    plan: TriesPlan
    log_mass: float


class _Candidate(NamedTuple):
    """An axis that the table might gain."""

    axis: Axis
    growth: float
    """How many times more entries the table would have."""
    factors: FloatArray
    """By which the axis would multiply each set's weight."""
    gain: float
    """By which it would lower the logarithm of the mass."""


def measure_axes(
    coded: Coded, plan: TriesPlan, entries: float, run: Run, *, thorough: bool = False
) -> TriesPlan:
    """Return the plan with new axes and a new tilt, for a table of up to so many `entries`.

    The plan must have a sorting feature and no stages. A `thorough` search tries several prices
    for the table's size.
    """
    bare = replace(plan, axes=())
    # BLAS's last digits depend on its threads, and the choice of axes might on those digits.
    with threadpool_limits(1):
        sample = TableSample(bare, build_proposal(coded, bare, run))
        prices = _SIZE_PRICES if thorough else _SIZE_PRICES[:1]
        found = [_grow(coded, bare, sample, entries, price, run) for price in prices]
    return min(found, key=lambda one: one.log_mass).plan


def _grow(
    coded: Coded, plan: TriesPlan, sample: TableSample, entries: float, price: float, run: Run
) -> _Grown:
    """Add axes for as long as there is room, and refit the tilt on each new sample."""
    plan = refit_tilt(coded, plan, sample.under(plan))
    sets = sample.under(plan)
    while sets.effective_size >= _LEAST_SAMPLE_SIZE:
        run.report("planning")
        factors = tilt_factors(coded, plan)
        room = entries / _entries(coded, plan, factors, ())
        candidates = _candidates(coded, plan, factors, sets, room)
        if not candidates:
            break
        if room < _LAST_TWO:
            choices = _by_gain(coded, candidates, sets.shares, room)
            chosen = next(one for one in choices if _entries(coded, plan, factors, one) <= entries)
        else:
            chosen = (_best_for_its_growth(candidates, price),)
        plan = replace(plan, axes=plan.axes + chosen)
        sets = sample.under(plan)
        # A table that is nearly full would take about as long to sample as to use.
        if sets.effective_size < _FRESH_SAMPLE_SIZE and room >= _LAST_TWO:
            sample = TableSample(plan, build_proposal(coded, plan, run))
            plan = refit_tilt(coded, plan, sample.under(plan))
            sets = sample.under(plan)
    plan = refit_tilt(coded, plan, sets)
    sets = sample.under(plan)
    return _Grown(plan, sets.log_mass if len(sets.shares) else math.inf)


def _entries(coded: Coded, plan: TriesPlan, factors: Factors, more: tuple[Axis, ...]) -> float:
    """About the entries of the plan's table with `more` axes."""
    axes = plan.axes + more
    roots = root_labels(coded, factors, [axis.value for axis in axes])
    _, people, sizes = np.unique(roots, return_index=True, return_counts=True)
    sorting_value = coded.codes[people, plan.sort_feature]
    before = np.cumsum(sizes) - sizes
    before -= np.maximum.accumulate(before * (np.diff(sorting_value, prepend=-1) != 0))
    rows = np.minimum(before, coded.high[sorting_value]).sum() + len(sizes) + 1
    places = math.prod(axis.modulus or float(coded.high[axis.value] + 1) for axis in axes)
    seats = plan.seats_modulus or coded.size + 1
    return float(rows) * places * seats * factors.household_bits.states


def _candidates(
    coded: Coded, plan: TriesPlan, factors: Factors, sets: WeightedSets, room: float
) -> list[_Candidate]:
    """Each value that is not settled, with each length that fits and gains something."""
    entries = _entries(coded, plan, factors, ())

    def factors_of(value: int, counts: Counts) -> FloatArray:
        # The last column stands for any impossible count.
        row: FloatArray = factors.acceptance_factors[value]
        return row[np.clip(counts, -1, coded.size + 1)]

    found = []
    for value in np.flatnonzero(~sets.settled).tolist():
        feature = coded.feature_of[value]
        implied = last_value(coded, feature, sets.settled | (np.arange(coded.values) == value))
        left = coded.size - sets.taken[sets.settled & (coded.feature_of == feature)].sum(axis=0)
        more_rows = _entries(coded, plan, factors, (Axis(value, 1),)) / entries
        whole = int(coded.high[value]) + 1
        shortest = max(2, whole - int(coded.low[value]))
        longest = min(whole, int(room / more_rows * (1 - 1e-9)))
        for length in range(shortest, longest + 1)[:_LENGTHS]:
            axis = Axis(value, length % whole)
            taken = taken_count(coded, axis, sets.counts[value])
            own = factors_of(value, taken)
            if implied is not None:
                own *= factors_of(implied, left - taken)
            kept = float(own @ sets.shares)
            if 0 < kept < math.exp(-_LEAST_GAIN):
                found.append(_Candidate(axis, length * more_rows, own, -math.log(kept)))
    return found


def _best_for_its_growth(candidates: list[_Candidate], price: float) -> Axis:
    """The price chooses each value's length, and then the rate of gain chooses the value."""
    lengths = [
        max(group, key=lambda one: one.gain - price * math.log(one.growth))
        for _, group in itertools.groupby(candidates, key=lambda one: one.axis.value)
    ]
    return max(lengths, key=lambda one: one.gain / math.log(one.growth)).axis


def _by_gain(
    coded: Coded, candidates: list[_Candidate], shares: FloatArray, room: float
) -> list[tuple[Axis, ...]]:
    """The axes, and the pairs of different features that may fit, in falling order of gain."""
    factors = np.array([one.factors for one in candidates])
    kept = (factors * shares) @ factors.T
    choices: list[tuple[float, tuple[Axis, ...]]] = [(-one.gain, (one.axis,)) for one in candidates]
    for (row, one), (column, other) in itertools.combinations(enumerate(candidates), 2):
        apart = coded.feature_of[one.axis.value] != coded.feature_of[other.axis.value]
        if one.growth * other.growth <= room and apart and kept[row, column] > 0:
            choices.append((math.log(kept[row, column]), (one.axis, other.axis)))
    return [axes for _, axes in sorted(choices)]
