"""Lay out the table of an exact count, and reckon its cost without building it.

The table counts the ways to fill seats from the layers so far, with an axis for each *open* value:
one that has people both in those layers and in later ones. An axis spans only the seats that can
be reached and can still lead to a valid panel.

When a value closes, its axis is added into its feature's *subtotal*, an axis for the seats of all
its closed values. The layers are sorted by one feature, so that its values close early, and its
subtotal must end at the number of seats. In each other feature one value then needs no axis: it
gets the seats that the subtotal leaves. If that value is free, no subtotal is needed either.
"""

import math
from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.counting.exact.layers import Binding, Layers, layers_of, most_panels

MOST_BYTES = 2**30
MOST_AXES = 60
"""NumPy allows 64 dimensions."""
MOST_PLANNING = 500_000
"""Layers × values, over all the schedules that are compared."""

# Seconds, measured on one core.
_LAYER = 120e-6
_SHIFT = 12e-6
_ENTRY_COPIED = 5e-9
_ENTRY_SHIFTED = 1.5e-9
_BIG_ENTRY = 60e-9
_BIG_ENTRY_BIT_PAIR = 1.5e-12


@dataclass(frozen=True, slots=True, eq=False)
class Schedule:
    """Everything that `count_by_table` will do."""

    problem: Binding
    layers: Layers
    tracked: BoolArray
    """The values that have an axis."""
    has_subtotal: BoolArray
    """The features that have a subtotal."""
    least: IntArray
    most: IntArray
    """`least[layer, value]` and `most[layer, value]` bound the seats after that layer."""
    last: IntArray
    """Each value's last layer."""
    work: FloatArray
    """Each layer's share of the time."""
    moduli: int
    modulus_bits: int
    """The passes in 64-bit words and the size of their moduli; no passes means Python integers."""
    seconds: float


def cheapest_schedule(problem: Binding) -> Schedule | None:
    """The best order of the layers among a few, or None if none fits in memory."""
    layers = layers_of(problem)
    affordable = MOST_PLANNING // (len(layers.households) * problem.values)
    if affordable == 0:
        return None
    # A feature with many wide axes gains most from closing them early.
    spans = [1] * problem.features
    for feature, high in zip(problem.feature_of.tolist(), problem.high.tolist(), strict=True):
        spans[feature] *= high + 1
    ranked = sorted(range(problem.features), key=lambda feature: -spans[feature])
    bits = most_panels(problem).bit_length()
    schedules = []
    for first in ranked[:affordable]:
        order = [first, *(feature for feature in ranked if feature != first)]
        with np.errstate(over="ignore"):
            schedules.append(schedule_for(problem, layers.sorted_by(order), first, bits))
    return min(filter(None, schedules), key=lambda schedule: schedule.seconds, default=None)


def schedule_for(problem: Binding, layers: Layers, sort_feature: int, bits: int) -> Schedule | None:
    """The schedule for layers in this order and a count below 2^bits, if it fits in memory."""
    supply = np.zeros((len(layers.households), problem.values), np.int64)
    supply[layers.layer_of[:, None], layers.codes] = layers.households[layers.layer_of, None]
    least, most = _windows(problem, supply)
    last = len(supply) - 1 - np.argmax(supply[::-1] > 0, axis=0)
    tracked, has_subtotal = _axes(problem, sort_feature)

    step = np.arange(len(supply))[:, None]
    is_open = tracked & (step <= last)
    if (is_open & (np.cumsum(supply, axis=0) > 0)).sum(axis=1).max() > MOST_AXES:
        return None
    widths = np.maximum(most - least + 1, 1)
    subtotals = _subtotal_widths(problem, tracked & ~is_open)[:, has_subtotal]
    after = np.where(is_open, widths, 1).prod(axis=1, dtype=float)
    after *= subtotals.prod(axis=1, dtype=float)
    # The old table, its rearranged copy, the new table and one product are alive at once.
    words = 4 * after.max()
    if 8 * words > MOST_BYTES:
        return None

    closing = np.where(tracked & (step == last), widths, 0)
    earlier = np.vstack([np.ones_like(widths[:1]), widths[:-1]])
    room = np.where(tracked & (supply > 0), earlier + widths - 1, problem.size + 1)
    parts = np.bincount(layers.layer_of)
    shifts = np.where(parts > 1, parts + 1, np.minimum(layers.households + 1, room.min(axis=1)))
    before = np.append(1.0, after[:-1] / np.maximum(closing[:-1].max(axis=1), 1))
    copied = after * np.where(closing.any(axis=1), 2, 1)
    shifted = shifts * np.minimum(before, after)
    overhead = _LAYER * (1 + (closing > 0).sum(axis=1)) + _SHIFT * (shifts + closing.sum(axis=1))

    work = overhead + _ENTRY_COPIED * copied + _ENTRY_SHIFTED * shifted
    moduli, modulus_bits = _moduli(problem.size, layers, bits)
    seconds = moduli * math.fsum(work)
    if words * (48 + bits / 7) <= MOST_BYTES:
        big_work = overhead + (_BIG_ENTRY + _BIG_ENTRY_BIT_PAIR * bits**2 / 4) * (copied + shifted)
        if math.fsum(big_work) < seconds:
            work = big_work
            moduli = 0
            seconds = math.fsum(big_work)
    return Schedule(
        problem=problem,
        layers=layers,
        tracked=tracked,
        has_subtotal=has_subtotal,
        least=least,
        most=most,
        last=last,
        work=work / math.fsum(work),
        moduli=moduli,
        modulus_bits=modulus_bits,
        seconds=seconds,
    )


def _axes(problem: Binding, sort_feature: int) -> tuple[BoolArray, BoolArray]:
    """Which values have an axis, and which features a subtotal."""
    tracked = np.ones(problem.values, np.bool_)
    has_subtotal = np.ones(problem.features, np.bool_)
    for feature in range(problem.features):
        if feature != sort_feature:
            values = np.flatnonzero(problem.feature_of == feature)
            implied = max(values, key=lambda value: (problem.free[value], problem.high[value]))
            tracked[implied] = False
            has_subtotal[feature] = not problem.free[implied]
    return tracked, has_subtotal


def _windows(problem: Binding, supply: IntArray) -> tuple[IntArray, IntArray]:
    """Bounds on each value's seats after each layer, given its households in each layer."""
    so_far = np.cumsum(supply, axis=0)
    least = np.maximum(problem.low - (so_far[-1] - so_far), 0)
    most = np.minimum(problem.high, so_far)

    # Every feature accounts for the same number of filled seats.
    all_least = _by_feature(problem, least)
    all_most = _by_feature(problem, most)
    fewest_filled = all_least.max(axis=1, keepdims=True)
    most_filled = np.minimum(all_most.min(axis=1, keepdims=True), problem.size)
    others_least = all_least[:, problem.feature_of] - least
    others_most = all_most[:, problem.feature_of] - most
    least = np.maximum(least, fewest_filled - others_most)
    least = np.maximum(least, problem.low - (problem.size - fewest_filled))
    most = np.minimum(most, most_filled - others_least)
    return least, most


def _subtotal_widths(problem: Binding, closed: BoolArray) -> IntArray:
    """The length of each feature's subtotal axis, when each row's values are closed."""
    closed_low = _by_feature(problem, np.where(closed, problem.low, 0))
    closed_high = _by_feature(problem, np.where(closed, problem.high, 0))
    others_low = _by_feature(problem, np.where(closed, 0, problem.low))
    others_high = _by_feature(problem, np.where(closed, 0, problem.high))
    least = np.maximum(closed_low, problem.size - others_high)
    most = np.minimum(closed_high, problem.size - others_low)
    widths: IntArray = np.maximum(most - least + 1, 1)
    return widths


def _by_feature(problem: Binding, seats: IntArray) -> IntArray:
    """Each row summed over the values of each feature."""
    starts = np.flatnonzero(np.diff(problem.feature_of, prepend=-1))
    return np.add.reduceat(seats, starts, axis=1)


def _moduli(size: int, layers: Layers, bits: int) -> tuple[int, int]:
    """How many moduli hold 2^bits, and the most bits at which no step overflows a word.

    The first modulus is 2^64 itself. The others are just under 2^modulus_bits.
    """
    people = np.bincount(layers.layer_of, layers.members).astype(np.int64)
    # One step multiplies the largest entry by at most the sum of its factors. That is at most
    # (1 + people)^households, and at most `terms` times the modulus.
    terms = max(size + 1, int(np.bincount(layers.layer_of).max()) + 1).bit_length()
    _, people_bits = np.frexp(people)
    growth = max(terms, int((people_bits * layers.households).max()))
    modulus_bits = max(64 - growth, (64 - terms) // 2)
    return 1 + max(0, math.ceil((bits - 64) / (modulus_bits - 1))), modulus_bits
